// The verdict on each signature, the marked document, and the bytes that were digested.
import { DigestError } from "../../../dsig/mod.ts";
import { type Name, type XmlElement, XmlError } from "../../../mod.ts";
import type { Note, Report, Settings, Sheet } from "../../messages.ts";
import type { Source } from "../input/source.ts";
import { Names } from "../nodes.ts";
import { Painted } from "../text/painted.ts";
import { singleSheet } from "../text/sheet.ts";
import { type Check, checkEach, signaturesOf } from "./checks.ts";
import { MarkedDocument } from "./marked-document.ts";
import { verdictOn } from "./verdict.ts";

const MOST_SHEETS = 12;

const NEEDS_KEY: Note = {
  tone: "plain",
  title: "Which key should have signed this?",
  text:
    "Paste the signer’s certificate, or choose the one in the document to see whether the document agrees with itself.",
};

export async function* verifyReports(source: Source, settings: Settings): AsyncGenerator<Report> {
  let signatures: XmlElement[];
  let idAttributes: Name[];
  try {
    signatures = signaturesOf(source.document);
    idAttributes = new Names(source.document).readAll(settings.idAttributes);
  } catch (error) {
    return yield source.fault(error);
  }
  if (signatures.length > 0 && settings.trust === "pasted" && !settings.certificate.trim()) {
    return yield { notes: [NEEDS_KEY], sheets: [singleSheet(new Painted("Document", source.text), [])] };
  }

  const checks = await checkEach(source.xml, signatures, settings, idAttributes);
  // What the library refuses to parse, it refuses for every signature.
  const refusal = checks.at(0)?.error;
  if (refusal instanceof XmlError && refusal.code === "policy" && refusal.line) return yield source.fault(refusal);

  const marked = new MarkedDocument(source, checks, settings.trust === "pasted" ? "signed" : "untrusted", idAttributes);
  const subjectOf = (index: number): string =>
    checks.length > 1 ? `Signature ${index + 1} of ${checks.length}` : "The signature";
  const verdicts = await Promise.all(
    checks.map((check, at) => verdictOn(check, subjectOf(at), marked.targetsOf(check))),
  );
  if (checks.length === 0) verdicts.push(noSignature(source));

  const warnings = marked.warnings();
  const opensAt = warnings.find(({ places }) => places)?.places?.[1][0].offset;
  yield { notes: [...verdicts, ...warnings], sheets: [{ ...marked.sheet(), opensAt }, ...digestedSheets(checks)] };
}

function noSignature({ reading }: Source): Note {
  const text = reading.steps.includes("deflated")
    ? "SAML’s redirect binding signs the query of the URL instead, which this page does not check."
    : "It has no Signature element of XML Signature. One inside encrypted content cannot be seen.";
  return { tone: "bad", title: "The document is not signed", text };
}

function digestedSheets(checks: Check[]): Sheet[] {
  const digested = checks.flatMap(({ verified, error }, index) => {
    const owner = checks.length > 1 ? `, signature ${index + 1}` : "";
    const named = (what: string, uri: string): string => `${what} of ${uri || "the whole document"}${owner}`;
    if (error instanceof DigestError) {
      return [{ title: named("Mismatched bytes", error.uri), bytes: error.untrustedBytes }];
    }
    return verified?.references.map(({ uri, bytes }) => ({ title: named("Signed bytes", uri), bytes })) ?? [];
  });
  return digested.slice(0, MOST_SHEETS).map(({ title, bytes }) =>
    singleSheet(new Painted(title, new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes)), [])
  );
}
