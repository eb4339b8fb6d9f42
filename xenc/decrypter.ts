// Decryption (XML Encryption 1.1, 4.4) in two steps: all that anyone could do, and then what needs a private key.
import { Budget } from "../base/budget.ts";
import { equalBytes } from "../base/bytes.ts";
import { unlessRefused } from "../base/error.ts";
import { metered } from "../base/meter.ts";
import type { Octets } from "../base/octets.ts";
import { XMLENC } from "../keys/algorithms.ts";
import type { Binding } from "../parser/tags/namespaces.ts";
import { bindingsInScope } from "../tree/namespace-nodes.ts";
import { type DocumentNode, ElementNode, type Parent } from "../tree/nodes.ts";
import { type Cipher, decipher, readCipher } from "./ciphers.ts";
import { decryptionFailed } from "./errors.ts";
import { KeyFinder } from "./key-finder.ts";
import type { DecryptionPolicy, KeyOptions } from "./options.ts";
import { type Plaintext, readPlaintext, type Setting } from "./plaintext.ts";
import { ciphertextOf, requiredChild } from "./syntax.ts";
import type { Attempt } from "./unwrapper.ts";

const CAUSE = "the keys and context of encrypted data";
/** What parsing a declaration and trying an AES key cost, in bytes of text. */
const DECLARATION_COST = 200;
const TRIAL_COST = 1500;

/** An EncryptedData in which no fault can be seen from outside. */
export interface Sealed extends Setting {
  readonly element: ElementNode;
  /** Whether a stranger can change the ciphertext and still get a plaintext. */
  readonly isMalleable: boolean;
  readonly cipher: Cipher;
  readonly ciphertext: Octets;
  readonly attempts: readonly Attempt[];
}

/** Where an EncryptedData stands. */
export interface Surroundings {
  /** The bindings under which its plaintext is read. */
  readonly bindings: readonly Binding[];
  /** Whether a verified signature covers it. */
  readonly isSigned: boolean;
}

/** Decrypts the parts of one document, within one budget. */
export class Decrypter {
  readonly #policy: DecryptionPolicy;
  readonly #keys: KeyFinder;
  readonly #budget: Budget;

  constructor(document: DocumentNode, options: KeyOptions, policy: DecryptionPolicy) {
    this.#policy = policy;
    this.#keys = new KeyFinder(options, policy);
    this.#budget = new Budget(policy.limits);
    this.#budget.document = document;
  }

  /** The bindings in scope for the children of a node. */
  bindingsIn(parent: Parent): readonly Binding[] {
    if (!(parent instanceof ElementNode)) return [];

    // A budget charges the meter in turn, so it cannot be the meter.
    let work = 0;
    const bindings = metered((more) => work += more, () => bindingsInScope(parent));
    this.#budget.spend(work, CAUSE);
    return bindings;
  }

  /** Uses no private key, so its errors may name their cause. */
  async examine(element: ElementNode, { bindings, isSigned }: Surroundings): Promise<Sealed> {
    const cipher = await readCipher(requiredChild(element, "EncryptionMethod"));
    const ciphertext = ciphertextOf(element);
    const attempts = await this.#keys.attemptsFor(element);
    const isMalleable = cipher.name === "AES-CBC" && !isSigned;
    if (isMalleable) this.#policy.require("cbc", "AES-CBC, which does not detect a changed ciphertext,");

    const context = bindings.reduce((sum, { prefix, uri }) => sum + prefix.length + uri.length + DECLARATION_COST, 0);
    this.#budget.spend(attempts.length * (TRIAL_COST + context + ciphertext.length), CAUSE);
    const isElement = element.getAttribute("Type") === `${XMLENC}Element`;
    return { element, isMalleable, cipher, ciphertext, attempts, bindings, isElement };
  }

  /** Has one error for every failure. */
  async open(sealed: Sealed): Promise<Plaintext> {
    // With CBC, a key that is meant for other data turns one block into well-formed text about once in 160 times.
    const mustBeOnly = sealed.cipher.name === "AES-CBC" && !sealed.isElement;
    let found: Plaintext | undefined;

    for await (const secret of secretsOf(sealed.attempts)) {
      const bytes = await decipher(sealed.cipher, secret, sealed.ciphertext);
      const plaintext = bytes && unlessRefused(() => readPlaintext(bytes, sealed, this.#policy));
      if (!plaintext) continue;
      if (!mustBeOnly) return plaintext;
      if (found) throw decryptionFailed();
      found = plaintext;
    }
    if (!found) throw decryptionFailed();
    return found;
  }
}

/** Each AES key once, however many EncryptedKeys hold it. */
async function* secretsOf(attempts: readonly Attempt[]): AsyncGenerator<Octets> {
  const secrets: Octets[] = [];
  for (const attempt of attempts) {
    const secret = await attempt();
    if (!secret || secrets.some((earlier) => equalBytes(earlier, secret))) continue;
    secrets.push(secret);
    yield secret;
  }
}
