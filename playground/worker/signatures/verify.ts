// The verdict on each signature, the marked document, and the bytes that were digested.
import { DigestError } from "../../../dsig/mod.ts";
import { type Name, type XmlElement, XmlError } from "../../../mod.ts";
import type { Note, Report, Settings, Sheet } from "../../messages.ts";
import type { Source } from "../input/source.ts";
import { Names } from "../nodes.ts";
import { Painted } from "../text/painted.ts";
import { singleSheet } from "../text/sheet.ts";
import { type Check, checkEach, optionsOf, signaturesOf } from "./checks.ts";
import { MarkedDocument } from "./marked-document.ts";
import { diagnosisOf, findingsOn, verdictOn } from "./verdict.ts";

const MOST_SHEETS = 12;

const NEEDS_KEY: Note = {
  tone: "plain",
  title: "Which key should have signed this?",
  text:
    "Paste the signer’s certificate, or choose the one in the document to see whether the document agrees with itself.",
};

/** The verdicts come first, and the causes of failures after them, since those take many verifications to find. */
export async function* verifyReports(source: Source, settings: Settings): AsyncGenerator<Report> {
  let signatures: XmlElement[];
  let idAttributes: Name[];
  try {
    signatures = signaturesOf(source.document);
    idAttributes = new Names(source.document).readAll(settings.idAttributes);
  } catch (error) {
    return yield* unreadable(source, error, settings);
  }
  if (signatures.length > 0 && lacksKey(settings)) {
    return yield { notes: [NEEDS_KEY], sheets: [singleSheet(new Painted("Document", source.text), [])] };
  }

  const checks = await checkEach(source.xml, signatures, { ...optionsOf(settings), idAttributes });
  // What the library refuses to parse, it refuses for every signature.
  const refusal = checks.at(0)?.error;
  if (refusal instanceof XmlError && refusal.code === "policy" && refusal.line) return yield source.fault(refusal);

  const marked = new MarkedDocument(source, checks, settings.trust === "pasted" ? "signed" : "untrusted", idAttributes);
  const subjects = checks.map((_, at) =>
    checks.length > 1 ? `Signature ${at + 1} of ${checks.length}` : "The signature"
  );
  const verdicts = await Promise.all(
    checks.map((check, at) => verdictOn(check, subjects[at], marked.targetsOf(check))),
  );
  const warnings = checks.length > 0 ? marked.warnings() : [noSignature(source)];
  const opensAt = warnings.find(({ places }) => places)?.places?.[1][0].offset;
  const sheets = [{ ...marked.sheet(), opensAt }, ...digestedSheets(checks)];
  const unfinished = checks.some(({ verified }) => !verified);
  yield { notes: [...verdicts, ...warnings], sheets, unfinished };
  if (!unfinished) return;

  const notes: Note[] = [];
  for (const [at, check] of checks.entries()) {
    notes.push(...check.verified ? [verdicts[at]] : await diagnosisOf(source.xml, check, subjects[at]));
  }
  yield { notes: [...notes, ...warnings], sheets: [] };
}

function lacksKey({ trust, certificate }: Settings): boolean {
  return trust === "pasted" && !certificate.trim();
}

/** A document that does not parse may verify in another encoding. */
async function* unreadable(source: Source, error: unknown, settings: Settings): AsyncGenerator<Report> {
  const fault = source.fault(error);
  const unfinished = error instanceof XmlError && !lacksKey(settings);
  yield { ...fault, unfinished };
  if (!unfinished) return;

  yield { notes: [...fault.notes, ...await findingsOn(source.xml, optionsOf(settings), "The signature")], sheets: [] };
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
