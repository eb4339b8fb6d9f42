// A Signature without a prefix declares a default namespace, into which the caller's content must not fall.
import { isBlank, splitAtSpace } from "../../base/characters.ts";
import { joinBytes } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import { DSIG } from "../../keys/algorithms.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { tagOffsets } from "../../tree/offsets.ts";
import { takesAnyContent } from "./placement.ts";

/** The elements of XML Signature that content can begin with, also within XAdES or a SecurityTokenReference. */
const TEXT_HOLDERS = /* @__PURE__ */ splitAtSpace(
  `KeyName MgmtData X509Certificate X509IssuerName X509SerialNumber X509SubjectName X509SKI X509CRL
  DigestValue XPath`,
);
const ELEMENT_HOLDERS = /* @__PURE__ */ splitAtSpace(
  `KeyInfo KeyValue RetrievalMethod PGPData SPKIData X509Data X509IssuerSerial Manifest
  SignatureProperties SignatureProperty CanonicalizationMethod DigestMethod Transforms`,
);
/** The others count only inside one of its elements, since any vocabulary may have a Reference or an Object. */
const INNER_ELEMENTS = /* @__PURE__ */ splitAtSpace(
  `Signature SignedInfo SignatureMethod HMACOutputLength SignatureValue Object Reference Transform
  RSAKeyValue Modulus Exponent DSAKeyValue P Q G Y J Seed PgenCounter PGPKeyID PGPKeyPacket SPKISexp`,
);
const ATTRIBUTES = /* @__PURE__ */ splitAtSpace("Id Algorithm URI Type Target");

/**
 * The content of `holder`, which is the root of `utf8`, with `xmlns=""` on the outermost elements that would take the
 * default namespace from outside. With `keepsSignatureElements`, those of XML Signature take it, as is meant.
 */
export function withoutOuterDefault(holder: ElementNode, utf8: Uint8Array, keepsSignatureElements: boolean): string {
  const { firstIn, lastIn } = tagOffsets(holder)!;
  const pieces: Uint8Array[] = [];
  let copied = firstIn;
  for (const element of strayElements(holder, keepsSignatureElements)) {
    const afterName = tagOffsets(element)!.before + encodeUtf8(`<${element.name}`).length;
    pieces.push(utf8.subarray(copied, afterName), encodeUtf8(' xmlns=""'));
    copied = afterName;
  }
  return decodeUtf8(joinBytes([...pieces, utf8.subarray(copied, lastIn)]));
}

function strayElements(holder: ElementNode, keepsSignatureElements: boolean): ElementNode[] {
  const stray: ElementNode[] = [];
  const pending = new Set(holder.elements());

  for (const element of pending) {
    if (declaresDefault(element)) continue;

    const isKept = element.prefix !== "" || (keepsSignatureElements && isSignatureElement(element, holder));
    if (isKept) element.elements().forEach((child) => pending.add(child));
    else stray.push(element);
  }
  return stray.sort((a, b) => a.order - b.order);
}

function declaresDefault({ declarations }: ElementNode): boolean {
  return declarations.some(({ prefix }) => prefix === "");
}

function isSignatureElement(element: ElementNode, holder: ElementNode): boolean {
  const parent = element.parent as ElementNode;
  const isInner = parent !== holder && parent.namespace === DSIG && !takesAnyContent(parent);
  return isInner ? hasSignatureName(element) : hasSignatureShape(element);
}

/** A name alone proves little: a ship has a Manifest too. What the element holds must fit as well. */
function hasSignatureShape(element: ElementNode): boolean {
  const { localName, attributes } = element;
  const children = element.elements();
  if (attributes.some(({ name, namespace }) => !namespace && !ATTRIBUTES.includes(name))) return false;

  if (localName === "Signature") return element.elements("SignedInfo").length > 0;
  if (localName === "SignatureProperty") return true;
  if (TEXT_HOLDERS.includes(localName)) return children.length === 0;
  if (!ELEMENT_HOLDERS.includes(localName)) return false;
  if (children.length === 0) return isBlank(element.textContent);

  const bare = children.filter((child) => child.prefix === "" && !declaresDefault(child));
  return bare.length === 0 || bare.some(hasSignatureName);
}

function hasSignatureName({ localName }: ElementNode): boolean {
  return [TEXT_HOLDERS, ELEMENT_HOLDERS, INNER_ELEMENTS].some((names) => names.includes(localName));
}
