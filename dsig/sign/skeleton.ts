// Writing a Signature with its values left empty. It declares its own prefix, and so means the same in any document.
import type { Name } from "../../canon/options.ts";
import { declarations, element, type ElementWriter, withPrefix } from "../../edit/markup.ts";
import { type DigestName, digestUri, DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import { SIGNATURE_NAME } from "../syntax/signature.ts";
import type { NewReference, SignOptions } from "./options.ts";
import { canonicalizationMarkup, transformMarkup } from "./transforms.ts";

/** What follows from the options, the key and the document. */
export interface Plan {
  readonly method: string;
  readonly hash: DigestName;
  readonly references: readonly NewReference[];
  readonly certificates: readonly Uint8Array[];
  /** Markup, or "". */
  readonly keyValue: string;
}

export function skeleton(options: SignOptions, { method, hash, references, certificates, keyValue }: Plan): string {
  const { prefix = "ds", canonicalization: algorithm = "exc-c14n", inclusivePrefixes, keyInfo, objects = [] } = options;
  const ds = withPrefix(prefix);
  const [signature, child] = outerWriters(options.signatureName ?? SIGNATURE_NAME, prefix);

  const referenceMarkup = ({ uri, id, type, transforms = [] }: NewReference): string => {
    const steps = transforms.map((transform) => transformMarkup(transform, prefix, ds)).join("");
    const digest = ds("DigestMethod", { Algorithm: digestUri(hash) }) + ds("DigestValue", {});
    return ds("Reference", { Id: id, Type: type, URI: uri }, steps && ds("Transforms", {}, steps), digest);
  };
  const signedInfo = canonicalizationMarkup("CanonicalizationMethod", { algorithm, inclusivePrefixes }, ds) +
    ds("SignatureMethod", { Algorithm: method }) + references.map(referenceMarkup).join("");

  const chain = certificates.map((der) => ds("X509Certificate", {}, encodeBase64(der))).join("");
  const keys = (chain && ds("X509Data", {}, chain)) + keyValue + (keyInfo?.content ?? "");

  return signature(
    options.id,
    child("SignedInfo", {}, signedInfo) + child("SignatureValue", {}) +
      (keys && child("KeyInfo", { Id: keyInfo?.id }, keys)) +
      objects.map(({ id, mimeType, content }) => child("Object", { Id: id, MimeType: mimeType }, content)).join(""),
  );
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
