// What a diagnosis says.
import { quote } from "../../base/error.ts";

/** Why a signature fails. */
export interface Finding {
  /**
   * An accident is named only if the signature or digest holds once it is undone. Failing that, the cause is
   * `"content-changed"` or `"signed-info-changed"`. `"refused"` is any other `XmlError` of `verify`.
   */
  cause:
    | "white-space"
    | "line-ends"
    | "envelope"
    | "encoding"
    | "other-method"
    | "wrong-key"
    | "signed-info-changed"
    | "content-changed"
    | "refused";
  /** What happened, and who has to change what. */
  message: string;
  /** The index of the Signature in the document, from 0. */
  signature?: number;
  /** The URI of the reference that fails. Of several with one cause, it is the first. */
  uri?: string;
  /** The DigestValue of that reference, in base64. */
  expectedDigest?: string;
  /** The digest of what that reference gives now, in base64. */
  computedDigest?: string;
}

export type Accident = keyof typeof STORIES;

/** An accident, and the undoing that showed it, as words that go on from "it holds". */
export interface Proof {
  readonly cause: Accident;
  readonly undoing: string;
}

export type Digests = Required<Pick<Finding, "uri" | "expectedDigest" | "computedDigest">>;

const STORIES = {
  "white-space": [
    "White space changed after signing",
    "White space is signed too, so whatever formats, minifies or copies the document must pass it on as it is",
  ],
  "line-ends": [
    "Line ends or tabs changed after signing",
    "Whoever writes the document must keep a CR in text as &#xD;, and a tab or line feed in a value as &#x9; or " +
    "&#xA;, and nothing on the way may convert line ends",
  ],
  "envelope": [
    "The signed part was put into an envelope after signing",
    "Verify the part as it was before, or have the signer sign it in its place, or by its ID with Exclusive C14N",
  ],
  "encoding": [
    "The document was read in the wrong encoding",
    "Each party must pass on the bytes as they are, under a declaration that names their true encoding; give verify " +
    "bytes, not a string",
  ],
  "other-method": [
    "The signer used another method than the signature names",
    "If the document is as it was sent, the signer has to mend that, since no conforming verifier will accept it",
  ],
} as const;

const MOST_PLACES = 4;

export function searched(wasCutShort: boolean): string {
  return wasCutShort
    ? "The search for a cause stopped at its budget, so one of the usual accidents may still be to blame."
    : "None of the usual accidents explains it.";
}

export function contentChanged(digests: Digests, wasCutShort: boolean, hasLostCharacters: boolean): Finding {
  const fact = `SignedInfo is authentic, but what ${placeOf(digests)} covers is not what was signed.`;
  const hint = hasLostCharacters ? " It holds U+FFFD, which a reader puts for bytes that are not UTF-8." : "";
  const advice = "Do not trust the content. Ask the sender for the document as it was signed, and compare the two.";
  return { cause: "content-changed", message: `${fact} ${searched(wasCutShort)}${hint} ${advice}`, ...digests };
}

/** The proofs for one signature, by their accident. One change that breaks several places is one finding. */
export class Accidents {
  readonly #byCause = new Map<Accident, { digests?: Digests; places: Map<string, string[]> }>();

  /** Without `digests`, the proof is for SignedInfo. */
  add({ cause, undoing }: Proof, digests?: Digests, place: string = placeOf(digests)): void {
    const entry = this.#byCause.get(cause) ?? { places: new Map<string, string[]>() };
    entry.digests ??= digests;
    entry.places.set(undoing, [...entry.places.get(undoing) ?? [], place].slice(0, MOST_PLACES));
    this.#byCause.set(cause, entry);
  }

  get findings(): Finding[] {
    return Array.from(this.#byCause, ([cause, { digests, places }]) => {
      const [what, advice] = STORIES[cause];
      const proofs = [...places].slice(0, MOST_PLACES).map(([undoing, named]) =>
        `${named.join(" and ")} ${named.length > 1 ? "hold" : "holds"} ${undoing}`
      );
      return { cause, message: `${what}: ${proofs.join("; ")}. ${advice}.`, ...digests };
    });
  }
}

function placeOf(digests: Digests | undefined): string {
  return digests ? `the reference ${quote(digests.uri)}` : "SignedInfo";
}
