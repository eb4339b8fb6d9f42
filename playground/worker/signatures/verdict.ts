// What the page says of one signature.
import { XmlError } from "../../../mod.ts";
import type { Note, Place } from "../../messages.ts";
import { digestOf } from "../digests.ts";
import { messageOf } from "../input/source.ts";
import type { Check } from "./checks.ts";

const TRUSTED = "It was made with the key that you gave. Chains, dates and the rules of SAML are not checked.";
const UNTRUSTED = "Anyone can sign a document and put their own certificate in it. This says nothing of who signed, " +
  "unless you know the fingerprint from somewhere else.";
const NONE_EMBEDDED = "It comes with no certificate that can be read. Paste the signer’s certificate instead.";

/** `subject` names the signature, and `targets` are the places that its references name. */
export async function verdictOn(check: Check, subject: string, targets: Place[]): Promise<Note> {
  const { verified, embedded, error } = check;
  if (embedded?.length === 0) return { tone: "bad", title: `${subject} cannot be checked`, text: NONE_EMBEDDED };
  if (!verified) {
    const isRefused = error instanceof XmlError && (error.code === "policy" || error.code === "limit");
    return { tone: "bad", title: `${subject} ${isRefused ? "is refused" : "does not verify"}`, text: messageOf(error) };
  }

  const facts: Note["facts"] = [["Method", verified.algorithm.replace(/.*#/, "")]];
  const places: Note["places"] = targets.length > 0 ? ["Refers to", targets] : undefined;
  if (!embedded) return { tone: "good", title: `${subject} is valid`, text: TRUSTED, facts, places };

  const { hex } = await digestOf("SHA-256", embedded[verified.keyIndex!]);
  facts.push(["SHA-256 fingerprint", hex.toUpperCase().replace(/..\B/g, "$&:")]);
  const title = `${subject} fits the embedded certificate, which is untrusted`;
  return { tone: "warning", title, text: UNTRUSTED, facts, places };
}
