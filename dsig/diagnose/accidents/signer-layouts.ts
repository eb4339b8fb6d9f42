// The white space that well-known signers always write within a Signature.
import { isAlone } from "../forms/formatters.ts";
import type { Gap } from "../forms/gaps.ts";
import type { Layout, Rule } from "../forms/layout.ts";

/** A gap, by the local names of the elements around it. A name is "" where there is no element. */
interface Spot {
  readonly parent: string;
  readonly previous: string;
  readonly next: string;
  readonly isAlone: boolean;
}

export interface SignerLayout {
  readonly signer: string;
  /** The white space at a spot in an element that holds no text. */
  spaceAt(spot: Spot): string;
  /** For what the signer writes outside its Signature. */
  readonly outside?: Rule;
}

export function spotOf(gap: Gap, layout: Layout): Spot {
  const [parent, previous, next] = [gap.parent, gap.previous, gap.next].map((element) => layout.nameOf(element));
  return { parent, previous, next, isAlone: isAlone(gap) };
}

/**
 * xmlseclibs parses a template that has only SignedInfo and SignatureMethod, each on a line, and adds the other
 * elements without white space. Copies of it that were indented anew have other margins.
 */
function xmlseclibs(outer: string, inner: string): SignerLayout {
  return {
    signer: "xmlseclibs",
    spaceAt({ previous, next }) {
      if (next === "SignedInfo" || previous === "SignatureMethod") return `\n${outer}`;
      if (next === "SignatureMethod") return `\n${inner}`;
      return previous === "SignatureValue" ? "\n" : "";
    },
    outside: inEncryptedData,
  };
}

/** Its template for EncryptedData is indented with three spaces, and has only CipherData and CipherValue. */
function inEncryptedData({ parent, next, closesParent }: Gap, layout: Layout): string | undefined {
  const name = layout.nameOf(parent);
  if (name === "EncryptedData" && closesParent) return "\n";
  if (name === "EncryptedData") return layout.nameOf(next) === "CipherData" ? "\n   " : "";
  if (name === "CipherData" && layout.nameOf(parent.outer) === "EncryptedData") {
    return closesParent ? "\n   " : "\n      ";
  }
}

/** A line for each tag, except at the spots that `isTight` chooses. */
function lines(signer: string, isTight: (spot: Spot) => boolean): SignerLayout {
  return { signer, spaceAt: (spot) => isTight(spot) ? "" : "\n" };
}

function isInSantuarioLine({ isAlone, previous, next }: Spot): boolean {
  return isAlone || previous === "InclusiveNamespaces" || next === "InclusiveNamespaces";
}

function isInOrAfterKeyInfo({ parent, previous }: Spot): boolean {
  return previous === "KeyInfo" || /^(KeyInfo|X509Data|KeyValue|RSAKeyValue)$/.test(parent);
}

/** DigiDoc has a line feed in each element that is always empty, but not in a field that was left blank. */
export function isFilledByDigiDoc({ isAlone, parent }: Spot): boolean {
  return isAlone && /(Method|Transform|Implied|Properties)$/.test(parent);
}

function isInDigiDocLine(spot: Spot): boolean {
  if (spot.isAlone) return !isFilledByDigiDoc(spot);
  return spot.next === "" && /^(IssuerSerial|Cert|SigningCertificate)$/.test(spot.previous);
}

export const SIGNER_LAYOUTS: readonly SignerLayout[] = [
  /* @__PURE__ */ xmlseclibs("  ", "    "),
  /* @__PURE__ */ lines("Apache Santuario", isInSantuarioLine),
  /* @__PURE__ */ lines("OpenSAML", (spot) => isInSantuarioLine(spot) || isInOrAfterKeyInfo(spot)),
  /* @__PURE__ */ lines("DigiDoc", isInDigiDocLine),
];

/** These are rare, and tried only for a part of the Signature itself. */
export const RARE_SIGNER_LAYOUTS: readonly SignerLayout[] = [
  /* @__PURE__ */ xmlseclibs("    ", "        "),
  /* @__PURE__ */ xmlseclibs("\t", "\t\t"),
  /* @__PURE__ */ xmlseclibs("   ", "     "),
  /* @__PURE__ */ xmlseclibs("      ", "        "),
  /* @__PURE__ */ xmlseclibs("", ""),
  /* @__PURE__ */ lines("DigiDoc", () => false),
  /* @__PURE__ */ lines("DigiDoc", ({ isAlone, parent }) => isAlone && !parent.endsWith("Method")),
  /* @__PURE__ */ lines("a signer that ends a line after each element", ({ previous }) => previous === ""),
];
