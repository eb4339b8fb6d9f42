// What a diagnosis says.
import { quote, type XmlError } from "../../base/error.ts";
import { KeyError } from "../../keys/errors.ts";
import type { Subject } from "./subject.ts";

/** Why a signature fails. */
export interface Finding {
  /**
   * An accident is named only if the signature or digest holds once it is undone. Failing that, the cause is
   * `"content-changed"` or `"signed-info-changed"`. `"refused"` is any other `XmlError` of `verify`. Later
   * releases may add causes.
   */
  cause:
    | "white-space"
    | "line-ends"
    | "envelope"
    | "namespaces"
    | "added-signature"
    | "encoding"
    | "other-method"
    | "wrong-key"
    | "signed-info-changed"
    | "content-changed"
    | "refused";
  /**
   * What happened, and who has to change what. If no accident is proved, it may end in clues, each of which starts with
   * "A clue, not a cause: ".
   */
  message: string;
  /** The index of the Signature in the document, from 0. */
  signature?: number;
  /** The URI of the reference that fails. Of several with one cause, it is the first. */
  uri?: string;
  /** The DigestValue of that reference, in base64. */
  expectedDigest?: string;
  /** The digest of what that reference gives now, in base64. */
  computedDigest?: string;
  /** It is there if `verify` throws a `KeyError`: the fault lies with your own key, and not with the document. */
  isKeyError?: true;
}

export type Accident = keyof typeof STORIES;

/** An accident, and the undoing that showed it. */
export interface Proof {
  readonly cause: Accident;
  /** Words that go on from "it holds". */
  readonly undoing: string;
  /** A sentence on what has happened, if the cause and the undoing do not say it. */
  readonly inference?: string;
  /** Another accident that had to be undone as well. */
  readonly next?: Proof;
  /** Of several accidents that give the same bytes, the one with the highest odds is named. The default is 0. */
  readonly odds?: number;
  /** Whether a part of the same signature, which holds as it is, would have been broken by this accident too. */
  isRefutedBy?(witness: Subject): boolean | Promise<boolean>;
}

export type Digests = Required<Pick<Finding, "uri" | "expectedDigest" | "computedDigest">>;

export const STORIES = {
  "white-space": {
    what: "White space changed after signing",
    advice: "White space is signed too, so whatever formats, minifies or copies the document must pass it on as it is",
  },
  "line-ends": {
    what: "Line ends or tabs changed after signing",
    advice: "Whoever writes the document must keep a CR in text as &#xD;, and a tab or line feed in a value as &#x9; " +
      "or &#xA;, and nothing on the way may convert line ends",
  },
  "envelope": {
    what: "The signed part was put into an envelope after signing",
    advice:
      "Verify the part as it was before, or have the signer sign it in its place, or by its ID with Exclusive C14N",
  },
  "namespaces": {
    what: "Namespace declarations or prefixes changed after signing",
    advice: "Declarations and prefixes are signed too, so pass the document on as bytes, and do not parse it and " +
      "write it again",
  },
  "added-signature": {
    what: "A Signature was added to content that was signed already",
    advice: "The enveloped transform leaves out only its own Signature, so sign inner parts first, and put a later " +
      "Signature outside what an earlier one covers",
  },
  "encoding": {
    what: "The document was read in the wrong encoding",
    advice: "Each party must pass on the bytes as they are, under a declaration that names their true encoding; give " +
      "verify bytes, not a string",
  },
  "other-method": {
    what: "The signer used another method than the signature names",
    advice:
      "If the document is as it was sent, the signer has to mend that, since no conforming verifier will accept it",
  },
} as const;

/** Starts each clue in a message. */
export const CLUE = "A clue, not a cause: ";

export function refused(error: XmlError, place = ""): Finding {
  if (!(error instanceof KeyError)) return { cause: "refused", message: error.message + place };
  const message = `${error.message}. That is a fault of your own key, and says nothing about the document.`;
  return { cause: "refused", message, isKeyError: true };
}

/** What was not explained, how far the search got, what to do, and what can be seen. */
export function unexplained(fact: string, advice: string, { wasCutShort, clues }: Leads): string {
  const searched = wasCutShort
    ? "The search for a cause stopped at its budget, so one of the usual accidents may still be to blame."
    : "None of the usual accidents explains it.";
  return [fact, searched, advice, ...clues.map((clue) => `${CLUE}${clue}.`)].join(" ");
}

export interface Leads {
  readonly wasCutShort: boolean;
  readonly clues: readonly string[];
}

export function contentChanged(digests: Digests, leads: Leads): Finding {
  const fact = `SignedInfo is authentic, but what ${placeOf(digests)} covers is not what was signed.`;
  const advice = "Do not trust the content. Ask the sender for the document as it was signed, and compare the two.";
  return { cause: "content-changed", message: unexplained(fact, advice, leads), ...digests };
}

export function placeOf(digests: Digests | undefined): string {
  return digests ? `the reference ${quote(digests.uri)}` : "SignedInfo";
}
