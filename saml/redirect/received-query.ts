// The parameters of the HTTP-Redirect binding in a stranger's URL (SAML Bindings, 3.4.4.1).
import { unlessRefused } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { SamlError } from "../errors.ts";

const MESSAGES = ["SAMLRequest", "SAMLResponse"];
/** In the order in which they are signed. */
const SIGNED = [...MESSAGES, "RelayState", "SigAlg"];
/** These are decoded before anything is known to be genuine. */
const OF_SIGNATURE = ["SigAlg", "Signature"];
const LONGEST_OF_SIGNATURE = 65_536;
/** A parameter whose name could be one of ours. Any letter may be escaped, and the application would still see it. */
const PARAMETER = /&(((?:[a-z]|%[4-7][\da-f]){6,12})(?:=[^&]*)?)(?![^&])/gi;

export class ReceivedQuery {
  /** SAMLRequest or SAMLResponse. */
  readonly messageName: string;
  /** Each parameter with its name, as the query spells it. Signers differ in what they escape, and how. */
  readonly #spellings = new Map<string, string>();

  constructor(url: string) {
    const [query] = url.slice(url.indexOf("?") + 1).split("#", 1);
    for (const [, spelling, name] of `&${query}`.matchAll(PARAMETER)) this.#add(decodeURIComponent(name), spelling);

    const names = MESSAGES.filter((name) => this.has(name));
    if (names.length !== 1) {
      throw new SamlError("structure", `The query must have one SAMLRequest or SAMLResponse, but has ${names.length}`);
    }
    this.messageName = names[0];
  }

  has(name: string): boolean {
    return this.#spellings.has(name);
  }

  text(name: string): string | undefined {
    return new URLSearchParams(this.#spellings.get(name)).get(name) ?? undefined;
  }

  /** A "+" that the sender did not escape has become a space. */
  bytes(name: string): Octets {
    const bytes = unlessRefused(() => decodeBase64(this.text(name)!.replaceAll(" ", "+"), name));
    if (!bytes) throw new SamlError("structure", `The ${name} of the redirect must be base64, but is not`);
    return bytes;
  }

  signedBytes(): Octets {
    return encodeUtf8(SIGNED.flatMap((name) => this.#spellings.get(name) ?? []).join("&"));
  }

  #add(name: string, spelling: string): void {
    const isOfSignature = OF_SIGNATURE.includes(name);
    if (!isOfSignature && !SIGNED.includes(name)) return;

    if (this.has(name)) throw new SamlError("structure", `The query must have one ${name}, but repeats it`);
    if (isOfSignature && spelling.length > LONGEST_OF_SIGNATURE) {
      throw new SamlError("structure", `The ${name} of the redirect is over ${LONGEST_OF_SIGNATURE} characters long`);
    }
    this.#spellings.set(name, spelling);
  }
}
