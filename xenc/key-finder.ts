// Finding the EncryptedKeys of an EncryptedData (XML Encryption 1.1, 3.5; SAML Core, 2.2.4).
import { quote, tagOf, XmlError } from "../base/error.ts";
import { limitError } from "../base/limits.ts";
import type { Octets } from "../base/octets.ts";
import { ambiguousIdError, idTest } from "../canon/subset/ids.ts";
import { DSIG, XMLENC } from "../keys/algorithms.ts";
import { KeyError } from "../keys/errors.ts";
import { type IdIndex, indexIds } from "../tree/id-index.ts";
import { type DocumentNode, ElementNode, isElementNamed } from "../tree/nodes.ts";
import { readEncryptedKey } from "./encrypted-key.ts";
import { malformed } from "./errors.ts";
import type { DecryptionPolicy, KeyOptions } from "./options.ts";
import { optionalChild } from "./syntax.ts";
import { type Attempt, Unwrapper } from "./unwrapper.ts";

/** What some EncryptedKeys offer. One that cannot be used may be another recipient's, so its fault is only noted. */
interface Offer {
  readonly attempts: readonly Attempt[];
  readonly fault?: XmlError;
}

/** Each EncryptedKey is read once and decrypted once, however much data shares it. */
export class KeyFinder {
  readonly #policy: DecryptionPolicy;
  readonly #unwrapper: Unwrapper;
  // These are weak, since each layer of nested data has a tree of its own.
  readonly #byKey = new WeakMap<ElementNode, Offer>();
  readonly #byParent = new WeakMap<ElementNode, Offer>();
  readonly #ids = new WeakMap<DocumentNode, IdIndex>();
  #operations = 0;

  constructor(options: KeyOptions, policy: DecryptionPolicy) {
    this.#policy = policy;
    this.#unwrapper = new Unwrapper(options, policy);
  }

  /** The ways to the AES key, the likeliest first. None of them has been tried. */
  async attemptsFor(data: ElementNode): Promise<Attempt[]> {
    const keyInfo = optionalChild(data, "KeyInfo", DSIG);
    const named = await this.#offerOf(keyInfo?.elements().flatMap((child) => this.#keyNamedBy(child) ?? []) ?? []);
    const beside = await this.#offerBeside(data);

    const attempts = [...new Set([...named.attempts, ...beside.attempts])];
    if (attempts.length > 0) return attempts;
    throw named.fault ?? beside.fault ??
      malformed(
        `${tagOf(data)} has no EncryptedKey: none in its KeyInfo, none by a RetrievalMethod and none beside it`,
      );
  }

  #keyNamedBy(child: ElementNode): ElementNode | undefined {
    if (isElementNamed(child, "EncryptedKey", XMLENC)) return child;
    if (!isElementNamed(child, "RetrievalMethod", DSIG)) return undefined;
    return this.#retrieve(child);
  }

  #retrieve(method: ElementNode): ElementNode | undefined {
    const uri = method.getAttribute("URI") ?? "";
    if (!uri.startsWith("#") || method.elements().length > 0) {
      const rule = 'nothing is fetched or transformed, so it must be a plain "#id"';
      throw new XmlError("policy", `The RetrievalMethod ${quote(uri)} is refused: ${rule}`);
    }

    const { document } = method;
    if (!this.#ids.has(document)) this.#ids.set(document, indexIds(document, idTest()));
    const bearers = this.#ids.get(document)!.get(uri.slice(1)) ?? [];
    if (bearers.length > 1) throw ambiguousIdError(uri.slice(1));
    return bearers.find((bearer) => isElementNamed(bearer, "EncryptedKey", XMLENC));
  }

  async #offerBeside({ parent }: ElementNode): Promise<Offer> {
    if (!(parent instanceof ElementNode)) return { attempts: [] };
    if (!this.#byParent.has(parent)) {
      this.#byParent.set(parent, await this.#offerOf(parent.elements("EncryptedKey", XMLENC)));
    }
    return this.#byParent.get(parent)!;
  }

  async #offerOf(keys: readonly ElementNode[]): Promise<Offer> {
    const offers: Offer[] = [];
    for (const key of new Set(keys)) {
      if (!this.#byKey.has(key)) this.#byKey.set(key, await this.#read(key));
      offers.push(this.#byKey.get(key)!);
    }
    return { attempts: offers.flatMap(({ attempts }) => attempts), fault: offers.find(({ fault }) => fault)?.fault };
  }

  /** Every operation that could be needed is counted, so that the limit tells nothing of which ones succeed. */
  async #read(key: ElementNode): Promise<Offer> {
    let offer: Offer;
    try {
      offer = { attempts: (await this.#unwrapper.attemptsOn(readEncryptedKey(key))).map(once) };
    } catch (error) {
      if (!(error instanceof XmlError) || error instanceof KeyError) throw error;
      offer = { attempts: [], fault: error };
    }

    const { limits } = this.#policy;
    this.#operations += Math.max(offer.attempts.length, 1);
    if (this.#operations <= limits.encryptedKeys) return offer;
    throw limitError("The number of EncryptedKeys, times that of your keys,", limits, "encryptedKeys");
  }
}

function once(attempt: Attempt): Attempt {
  let result: Promise<Octets | undefined> | undefined;
  return () => result ??= attempt();
}
