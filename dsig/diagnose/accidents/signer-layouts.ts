// The white space that well-known signers always write within a Signature.
import { isAlone } from "../forms/formatters.ts";
import type { Gap } from "../forms/gaps.ts";

export interface SignerLayout {
  readonly signer: string;
  /** The white space of a gap in an element that holds no text. */
  spaceAt(gap: Gap): string;
}

/**
 * xmlseclibs parses a template that has only SignedInfo and SignatureMethod, each on a line, and adds the other
 * elements without white space. Copies of it that were indented anew have other margins.
 */
function xmlseclibs(outer: string, inner: string): SignerLayout {
  return {
    signer: "xmlseclibs",
    spaceAt({ previous, next }) {
      if (next?.name === "SignedInfo" || previous?.name === "SignatureMethod") return `\n${outer}`;
      if (next?.name === "SignatureMethod") return `\n${inner}`;
      return previous?.name === "SignatureValue" ? "\n" : "";
    },
  };
}

/** A line for each tag, except in the gaps that `isTight` chooses. */
function lines(signer: string, isTight: (gap: Gap) => boolean): SignerLayout {
  return { signer, spaceAt: (gap) => isTight(gap) ? "" : "\n" };
}

function isInSantuarioLine(gap: Gap): boolean {
  return isAlone(gap) || [gap.previous?.name, gap.next?.name].includes("InclusiveNamespaces");
}

function isInOrAfterKeyInfo({ parent, previous }: Gap): boolean {
  return previous?.name === "KeyInfo" || /^(KeyInfo|X509Data|KeyValue|RSAKeyValue)$/.test(parent.name);
}

export const SIGNER_LAYOUTS: readonly SignerLayout[] = [
  /* @__PURE__ */ xmlseclibs("  ", "    "),
  /* @__PURE__ */ lines("Apache Santuario", isInSantuarioLine),
  /* @__PURE__ */ lines("OpenSAML", (gap) => isInSantuarioLine(gap) || isInOrAfterKeyInfo(gap)),
  /* @__PURE__ */ lines("DigiDoc", () => false),
  /* @__PURE__ */ lines(
    "DigiDoc",
    ({ parent, closesParent, previous }) =>
      closesParent && /^(Cert|SigningCertificate)$/.test(parent.name) && !!previous,
  ),
  /* @__PURE__ */ lines(
    "DigiDoc",
    ({ parent, closesParent }) =>
      closesParent && /^(Cert|SigningCertificate|IssuerSerial|SignedSignatureProperties)$/.test(parent.name),
  ),
];

/** These are rare, and tried for SignedInfo only. */
export const RARE_SIGNER_LAYOUTS: readonly SignerLayout[] = [
  /* @__PURE__ */ xmlseclibs("    ", "        "),
  /* @__PURE__ */ xmlseclibs("\t", "\t\t"),
  /* @__PURE__ */ xmlseclibs("   ", "     "),
  /* @__PURE__ */ xmlseclibs("      ", "        "),
  /* @__PURE__ */ xmlseclibs("", ""),
  /* @__PURE__ */ lines("DigiDoc", (gap) => isAlone(gap) && !gap.parent.name.endsWith("Method")),
];
