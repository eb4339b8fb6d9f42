// Signs chosen relationships of an Office file with the RelationshipTransform (ECMA-376, part 2), which the option
// `transforms` supplies. RELS is a part such as _rels/.rels from the unzipped file. Office itself demands more of a
// signature: a Manifest of all signed parts, with their content types, and a SignatureTime.
// Usage: deno run --allow-read examples/office.ts KEY CERTIFICATE RELS ID...
import { parse, type XmlElement } from "@canonxml/c14n";
import { sign } from "@canonxml/c14n/dsig";
import { markup } from "./markup.ts";

const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = `${PACKAGE}/relationships`;
const PARAMETERS = `${PACKAGE}/digital-signature`;
const RELATIONSHIP_TRANSFORM = `${PACKAGE}/RelationshipTransform`;

/** Pass this to `verify` too. */
export const transforms = { [RELATIONSHIP_TRANSFORM]: chosenRelationships };

/** Keeps the relationships that the parameters name by Id or by Type, sorts them by Id, and gives each a TargetMode. */
function chosenRelationships(part: Uint8Array, transform: XmlElement): Uint8Array {
  const parameters = (name: string, attribute: string) =>
    transform.elements(name, PARAMETERS).map((parameter) => parameter.getAttribute(attribute));
  const ids = parameters("RelationshipReference", "SourceId");
  const types = parameters("RelationshipsGroupReference", "SourceType");

  const chosen = parse(part, { doctype: "reject" }).root.elements("Relationship", RELATIONSHIPS)
    .map((element) => ({
      id: element.getAttribute("Id") ?? "",
      type: element.getAttribute("Type") ?? "",
      target: element.getAttribute("Target") ?? "",
      mode: element.getAttribute("TargetMode") ?? "Internal",
    }))
    .filter(({ id, type }) => ids.includes(id) || types.includes(type))
    .sort((a, b) => a.id < b.id ? -1 : 1)
    .map(({ id, type, target, mode }) =>
      markup`<Relationship Id="${id}" Type="${type}" Target="${target}" TargetMode="${mode}"/>`
    );
  return new TextEncoder().encode(`<Relationships xmlns="${RELATIONSHIPS}">${chosen.join("")}</Relationships>`);
}

if (import.meta.main) {
  const [keyPath, certificatePath, path, ...ids] = Deno.args;
  const content = ids.map((id) => markup`<m:RelationshipReference xmlns:m="${PARAMETERS}" SourceId="${id}"/>`).join("");

  const signature = await sign(undefined, {
    key: Deno.readTextFileSync(keyPath),
    certificate: Deno.readTextFileSync(certificatePath),
    prefix: "",
    canonicalization: "c14n",
    references: [{ uri: path, transforms: [{ algorithm: RELATIONSHIP_TRANSFORM, content }, "c14n"] }],
    resolveReference: () => Deno.readFileSync(path),
    transforms,
  });
  console.log(new TextDecoder().decode(signature));
}
