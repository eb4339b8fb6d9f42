// The verdict on each signature, the marked document, and the bytes that were digested.
import { DigestError } from "../../../dsig/mod.ts";
import { type Name, XmlError } from "../../../mod.ts";
import type { Note, Report, Settings, Sheet } from "../../messages.ts";
import { digestOf } from "../digests.ts";
import { messageOf, type Source } from "../input/source.ts";
import { Names } from "../nodes.ts";
import { Painted } from "../text/painted.ts";
import { singleSheet } from "../text/sheet.ts";
import { type Check, check, signaturesOf } from "./checks.ts";
import { targetOf } from "./covered.ts";
import { MarkedDocument } from "./marked-document.ts";

const MOST_SHEETS = 12;

const NEEDS_KEY: Note = {
  tone: "plain",
  title: "Which key should have signed this?",
  text:
    "Paste the signer’s certificate, or choose the one in the document to see whether the document agrees with itself.",
};

export async function* verifyReports(source: Source, settings: Settings): AsyncGenerator<Report> {
  const checks: Check[] = [];
  let idAttributes: Name[];
  try {
    const signatures = signaturesOf(source.document);
    if (signatures.length > 0 && settings.trust === "pasted" && !settings.certificate.trim()) {
      return yield { notes: [NEEDS_KEY], sheets: [singleSheet(new Painted("Document", source.text), [])] };
    }
    const names = new Names(source.document);
    idAttributes = names.readAll(settings.idAttributes);
    for (const [index, signature] of signatures.entries()) {
      checks.push(await check(source.xml, signature, index, settings));
    }
  } catch (error) {
    return yield source.fault(error);
  }

  // What the library refuses to parse, it refuses for every signature.
  const refusal = checks.at(0)?.error;
  if (refusal instanceof XmlError && refusal.code === "policy" && refusal.line) return yield source.fault(refusal);

  const mark = settings.trust === "embedded" ? "untrusted" : "signed";
  const marked = new MarkedDocument(source, checks, mark, idAttributes);
  const verdicts = await Promise.all(checks.map(async (check, index) => {
    const note = await verdictOn(
      check,
      checks.length > 1 ? `Signature ${index + 1} of ${checks.length}` : "The signature",
    );
    const targets = check.verified?.references.map(({ uri }) => targetOf(source.document, uri, idAttributes)) ?? [];
    const places = targets.slice(0, MOST_SHEETS).flatMap((target) => marked.placeOf(target));
    return places.length > 0 ? { ...note, places: [["Refers to", places]] } satisfies Note : note;
  }));
  if (checks.length === 0) verdicts.push(noSignature(source));

  yield { notes: [...verdicts, ...marked.warnings()], sheets: [marked.sheet(), ...digestedSheets(checks)] };
}

function noSignature({ reading }: Source): Note {
  const text = reading.steps.includes("deflated")
    ? "SAML’s redirect binding signs the query of the URL instead, which this page does not check."
    : "It has no Signature element of XML Signature. One inside encrypted content cannot be seen.";
  return { tone: "bad", title: "The document is not signed", text };
}

async function verdictOn({ verified, embedded, error }: Check, subject: string): Promise<Note> {
  if (!verified) return { tone: "bad", title: `${subject} does not verify`, text: messageOf(error) };

  const method: [string, string] = ["Method", verified.algorithm.replace(/.*#/, "")];
  if (embedded.length === 0) {
    const text = "It was made with the key that you gave. Chains, dates and the rules of SAML are not checked.";
    return { tone: "good", title: `${subject} is valid`, text, facts: [method] };
  }

  const { hex } = await digestOf("SHA-256", embedded[verified.keyIndex!]);
  return {
    tone: "warning",
    title: `${subject} fits the embedded certificate, which is untrusted`,
    text: "Anyone can sign a document and put their own certificate in it. This says nothing of who signed, unless " +
      "you know the fingerprint from somewhere else.",
    facts: [method, ["SHA-256 fingerprint", hex.toUpperCase().replace(/..\B/g, "$&:")]],
  };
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
