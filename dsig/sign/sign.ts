import { XmlError } from "../../base/error.ts";
import { settle } from "../../canon/rules.ts";
import { missingIdError } from "../../canon/subset/ids.ts";
import { isId } from "../../canon/subset/names.ts";
import { EditableDocument } from "../../edit/editable-document.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { DocumentNode, ElementNode, Parent } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import { Policy } from "../policy.ts";
import { Targets } from "../references/targets.ts";
import { targetOf, uriFor } from "../references/uris.ts";
import { everySignature } from "../template/earlier-signatures.ts";
import { fill } from "../template/fill.ts";
import { Signer } from "../template/signer.ts";
import { checkNewIds, contentWriter, enclosedOriginals } from "./content.ts";
import { canonicalizationOf, checkSignOptions, hashOf, type NewReference, type SignOptions } from "./options.ts";
import { Placement } from "./placement.ts";
import { skeleton } from "./skeleton.ts";
import { isEnveloped } from "./transforms.ts";

/**
 * Adds a signature over the document, over elements by their IDs, or with any references. For input in UTF-8, every
 * other byte stays as it was. Other input is returned in UTF-8, unless `keepEncoding` is set. With `source` undefined,
 * the Signature is the document: it envelops its `objects`, or is detached from what it signs.
 *
 * @example
 * ```ts
 * import { sign } from "@canonxml/c14n/dsig";
 *
 * const { privateKey } = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
 * const assertion = '<Assertion ID="a"><Issuer>https://idp.example.org</Issuer><Subject/></Assertion>';
 * const signed = await sign(assertion, { key: privateKey, ids: ["a"], place: { after: { localName: "Issuer" } } });
 * ```
 *
 * @throws {XmlError} If the document, key or content is at fault, or an ID or the place is missing or ambiguous.
 */
export async function sign(
  source: XmlSource | undefined,
  options: SignOptions<string & Record<never, never>>,
): Promise<Uint8Array<ArrayBuffer>> {
  checkSignOptions(options, source !== undefined);
  const policy = new Policy(options);
  return await signWith(new Signer(options, policy), source, options, policy);
}

/** The options have been checked. */
export async function signWith(
  signer: Signer,
  source: XmlSource | undefined,
  options: SignOptions<string>,
  policy: Policy,
): Promise<Uint8Array<ArrayBuffer>> {
  const hash = hashOf(options, policy);
  const method = signer.preferredMethod(hash, options.padding).uri;

  const host = source === undefined ? undefined : openHost(checkSource(source).slice(), options, policy);
  const markup = skeleton(options, {
    method,
    hash,
    references: options.references ?? referencesOfIds(options, host),
    certificates: signer.certificates,
    publicKey: options.keyInfo?.keyValue ? await publicKeyFor(signer, options) : undefined,
    writeContent: contentWriter(options, host?.placement.parent, policy),
  });

  const document = new EditableDocument(host?.document.with([{ ...host.placement, markup }]) ?? markup, policy, true);
  const signature = host ? document.tree.nodeAt(host.placement.order) as ElementNode : document.tree.root;
  checkNewIds(signature, options);

  const all = everySignature(document.tree);
  const originals: (ElementNode | undefined)[] = host ? everySignature(host.document.tree) : [];
  const added = enclosedOriginals(signature, all.filter((each) => signature.contains(each)), document.utf8, policy);
  const aligned = [...originals.slice(0, all.indexOf(signature)), ...added, ...originals.slice(all.indexOf(signature))];
  return await fill({ document, unsigned: [signature], originals: aligned, isCallers: false }, signer, policy, options);
}

function publicKeyFor(signer: Signer, { hmacKey }: SignOptions<string>): Promise<Uint8Array> {
  if (hmacKey) throw new TypeError('The option "keyInfo.keyValue" needs a public key, and "hmacKey" has none');

  const info = signer.publicKeyInfo();
  if (!info) throw new TypeError('The option "keyInfo.keyValue" needs "certificate", unless the key can be exported');
  return info;
}

/** The document that takes the Signature. */
interface Host {
  readonly document: EditableDocument;
  readonly targets: Targets;
  readonly placement: Placement;
}

function openHost(source: string | Uint8Array, options: SignOptions<string>, policy: Policy): Host {
  const document = new EditableDocument(source, policy, options.keepEncoding ?? false);
  if (document.encoding?.isMultiByte) {
    throw new XmlError("encoding", 'The option "keepEncoding" is for UTF-16 and single-byte encodings only');
  }

  const targets = new Targets(document.tree, options.idAttributes);
  return {
    document,
    targets,
    placement: new Placement(options.place, homeOf(options, document.tree, targets), targets),
  };
}

/** The first signed element of the document. Unless it can envelop the Signature, the default place is in the root. */
function homeOf(options: SignOptions<string>, { root }: DocumentNode, targets: Targets): ElementNode {
  const { ids = [], references, place } = options;
  const candidates = references?.filter(({ transforms }) => place || transforms?.some(isEnveloped));

  for (const top of candidates?.map(({ uri }) => targetOf(uri, options)?.top) ?? ids.map((id) => ({ id }))) {
    if (top === "document") return root;
    const element = isId(top)
      ? targets.find(top.id)
      : top && findElements(root.document, top.localName, top.namespace)[0];
    if (element) return element;
  }
  return root;
}

function referencesOfIds(options: SignOptions<string>, host: Host | undefined): NewReference[] {
  const method = canonicalizationOf(options);
  const { comments } = settle(method);

  return (options.ids ?? (host ? [undefined] : options.objects!.map(({ id }) => id))).map((id) => {
    if (id?.startsWith("#") && host?.targets.bearersOf(id).length === 0) {
      throw new XmlError("selection", `${missingIdError(id).message}; give the ID without the "#"`);
    }
    const top: Parent | undefined = id === undefined ? host?.document.tree : host?.targets.find(id);
    const holdsSignature = top?.contains(host!.placement.parent);
    return { uri: uriFor(id, comments), transforms: holdsSignature ? ["enveloped", method] : [method] };
  });
}
