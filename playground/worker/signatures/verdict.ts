// What the page says of one signature.
import { diagnose, type Finding, type VerifyOptions } from "../../../dsig/mod.ts";
import type { Input, Note, Place } from "../../messages.ts";
import { digestOf } from "../digests.ts";
import { messageOf } from "../input/source.ts";
import type { Check } from "./checks.ts";

const TRUSTED = "It was made with the key that you gave. Chains, dates and the rules of SAML are not checked.";
const UNTRUSTED = "Anyone can sign a document and put their own certificate in it. This says nothing of who signed, " +
  "unless you know the fingerprint from somewhere else.";
const NONE_EMBEDDED = "It comes with no certificate that can be read. Paste the signer’s certificate instead.";
/** A finding's message has these words before each clue. */
const CLUE = "A clue, not a cause";

const CAUSES: Record<Finding["cause"], string> = {
  "white-space": "fails because of white space",
  "line-ends": "fails because of line ends",
  "envelope": "fails because of an envelope",
  "namespaces": "fails because of namespaces",
  "added-signature": "fails because of a later signature",
  "encoding": "fails because of the encoding",
  "other-method": "fails because of the signer’s method",
  "wrong-key": "was made with another key",
  "signed-info-changed": "fails in SignedInfo",
  "content-changed": "fails because the content has changed",
  "refused": "cannot be checked",
};

/** What is known at once. `subject` names the signature, and `targets` are the places that its references name. */
export async function verdictOn({ verified, embedded }: Check, subject: string, targets: Place[]): Promise<Note> {
  if (!verified) return { tone: "bad", title: `${subject} does not verify`, text: "Looking for the cause…" };

  const facts: Note["facts"] = [["Method", verified.algorithm.replace(/.*#/, "")]];
  const places: Note["places"] = targets.length > 0 ? ["Refers to", targets] : undefined;
  if (!embedded) return { tone: "good", title: `${subject} is valid`, text: TRUSTED, facts, places };

  const { hex } = await digestOf("SHA-256", embedded[verified.keyIndex!]);
  facts.push(["SHA-256 fingerprint", hex.toUpperCase().replace(/..\B/g, "$&:")]);
  const title = `${subject} fits the embedded certificate, which is untrusted`;
  return { tone: "warning", title, text: UNTRUSTED, facts, places };
}

/** For a signature that has failed. */
export async function diagnosisOf(xml: Input, { options, embedded, error }: Check, subject: string): Promise<Note[]> {
  const refusal = (text: string): Note => ({ tone: "bad", title: `${subject} ${CAUSES.refused}`, text });
  if (embedded?.length === 0) return [refusal(NONE_EMBEDDED)];

  const notes = await findingsOn(xml, options, subject);
  return notes.length > 0 ? notes : [refusal(messageOf(error))];
}

/** Leaves out refusals, which only repeat the error of `verify`. */
export async function findingsOn(xml: Input, options: VerifyOptions, subject: string): Promise<Note[]> {
  const findings = await diagnose(xml, options).catch(() => []);
  return findings.filter(({ cause }) => cause !== "refused").map(
    ({ cause, message, expectedDigest, computedDigest }) => {
      const [text, ...clues] = message.split(` ${CLUE}: `);
      const facts: Note["facts"] = clues.map((clue) => [CLUE, clue]);
      if (expectedDigest && computedDigest) {
        facts.push(["Signed digest", expectedDigest], ["Digest now", computedDigest]);
      }
      if (options.findKeys) facts.push(["Key", "the embedded certificate, which is untrusted"]);
      return { tone: "bad", title: `${subject} ${CAUSES[cause]}`, text, facts };
    },
  );
}
