// A Signature without a prefix declares a default namespace, into which the caller's content must not fall.
import { splitAtSpace } from "../../base/characters.ts";
import { joinBytes } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { tagOffsets } from "../../tree/offsets.ts";

/** The elements of XML Signature that content can begin with, also within XAdES or a SecurityTokenReference. */
const SIGNATURE_ELEMENTS = `KeyInfo KeyName KeyValue RetrievalMethod PGPData SPKIData MgmtData X509Data X509Certificate
  X509IssuerSerial X509IssuerName X509SerialNumber Manifest SignatureProperties SignatureProperty
  CanonicalizationMethod DigestMethod DigestValue Transforms XPath`;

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
  const ownNames = keepsSignatureElements ? splitAtSpace(SIGNATURE_ELEMENTS) : [];
  const stray: ElementNode[] = [];
  const kept = new Set<unknown>();
  const pending = new Set(holder.elements());

  for (const element of pending) {
    if (element.declarations.some(({ prefix }) => prefix === "")) continue;

    if (element.prefix === "") {
      const isOwn = kept.has(element.parent) || ownNames.includes(element.localName);
      if (!isOwn) {
        stray.push(element);
        continue;
      }
      if (element.localName !== "SignatureProperty") kept.add(element);
    }
    for (const child of element.elements()) pending.add(child);
  }
  return stray.sort((a, b) => a.order - b.order);
}
