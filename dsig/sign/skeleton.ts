// Writing a Signature with its values left empty. It declares its own prefix, and so means the same in any document.
import type { Name } from "../../canon/options.ts";
import { declarations, element, type ElementWriter, withPrefix } from "../../edit/markup.ts";
import { type DigestName, digestUri, DSIG } from "../../keys/algorithms.ts";
import { SIGNATURE_NAME } from "../syntax/signature.ts";
import { describeChain, describeKey, markupOf } from "../template/key-descriptions.ts";
import { canonicalizationOf, type NewReference, type SignOptions } from "./options.ts";
import { canonicalizationMarkup, type ContentWriter, transformMarkup } from "./transforms.ts";

/** What follows from the options, the key and the document. */
export interface Plan {
  readonly method: string;
  readonly hash: DigestName;
  readonly references: readonly NewReference[];
  readonly certificates: readonly Uint8Array[];
  /** A SubjectPublicKeyInfo, if the key itself is to be written. */
  readonly publicKey: Uint8Array | undefined;
  readonly writeContent: ContentWriter;
}

export function skeleton(options: SignOptions<string>, plan: Plan): string {
  const { prefix = "ds", keyInfo, objects = [] } = options;
  const [signature, child] = outerWriters(options.signatureName ?? SIGNATURE_NAME, prefix);

  const keys = keysMarkup(options, plan);
  const objectsMarkup = objects.map(({ id, mimeType, content }, i) =>
    child("Object", { Id: id, MimeType: mimeType }, plan.writeContent(content, `objects[${i}]`))
  );
  return signature(
    options.id,
    child("SignedInfo", {}, signedInfoMarkup(options, plan)) + child("SignatureValue", {}) +
      (keys && child("KeyInfo", { Id: keyInfo?.id }, keys)) + objectsMarkup.join(""),
  );
}

function signedInfoMarkup(options: SignOptions<string>, { method, hash, references, writeContent }: Plan): string {
  const { prefix = "ds" } = options;
  const ds = withPrefix(prefix);

  const referencesMarkup = references.map(({ uri, id, type, transforms = [] }) => {
    const steps = transforms.map((transform) => transformMarkup(transform, prefix, writeContent)).join("");
    const digest = ds("DigestMethod", { Algorithm: digestUri(hash) }) + ds("DigestValue", {});
    return ds("Reference", { Id: id, Type: type, URI: uri }, steps && ds("Transforms", {}, steps), digest);
  });
  return canonicalizationMarkup("CanonicalizationMethod", canonicalizationOf(options), ds) +
    ds("SignatureMethod", { Algorithm: method }) + referencesMarkup.join("");
}

function keysMarkup(
  { prefix = "ds", keyInfo }: SignOptions<string>,
  { certificates, publicKey, writeContent }: Plan,
): string {
  const parent = { prefix, namespace: DSIG };
  const chain = markupOf(describeChain(certificates), parent);

  return (chain && withPrefix(prefix)("X509Data", {}, chain)) +
    markupOf(publicKey ? [describeKey(publicKey)] : [], parent) +
    (keyInfo?.content ? writeContent(keyInfo.content, "keyInfo") : "");
}

/**
 * The writers of the Signature and of its children. One of another name has no prefix, and without a namespace of its
 * own it takes the default one of its place. Its children then declare theirs, if they have no prefix either.
 */
function outerWriters(
  { localName, namespace }: Name,
  prefix: string,
): [signature: (id: string | undefined, content: string) => string, child: ElementWriter] {
  const ds = withPrefix(prefix);
  const own = declarations([[prefix, DSIG]]);
  if (namespace === DSIG || (namespace === undefined && localName === SIGNATURE_NAME.localName)) {
    return [(id, content) => ds(localName, { ...own, Id: id }, content), ds];
  }

  return [
    (id, content) => element(localName, { xmlns: namespace, ...prefix ? own : {}, Id: id }, content),
    prefix ? ds : (name, attributes, ...content) => ds(name, { ...own, ...attributes }, ...content),
  ];
}
