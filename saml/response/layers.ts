// From a Response to its signed assertion. Each layer is verified before what it holds is decrypted.
import { quote, tagOf, XmlError } from "../../base/error.ts";
import { XMLENC } from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { Decrypter, type Sealed, type Surroundings } from "../../xenc/decrypter.ts";
import { decryptionFailed } from "../../xenc/errors.ts";
import { canDecrypt } from "../../xenc/options.ts";
import { SamlError } from "../errors.ts";
import { checkIssuer, checkProvider, type Provider } from "../parties.ts";
import type { SamlPolicy } from "../policy.ts";
import { ASSERTION, issuerOf, optionalChild, requiredChild, requireName, wrongCount } from "../syntax.ts";
import { bindingsOf, checkNamespaces, childrenOf, type Covered } from "./covered.ts";
import type { VerifyResponseOptions } from "./options.ts";
import { SignatureChecker, signatureOf } from "./signatures.ts";

export class Layers {
  readonly #root: ElementNode;
  readonly #options: VerifyResponseOptions;
  readonly #policy: SamlPolicy;
  readonly #verified = new Map<ElementNode, Promise<Covered | undefined>>();
  #checker: SignatureChecker | undefined;
  #knownDecrypter: Decrypter | undefined;

  constructor(root: ElementNode, options: VerifyResponseOptions, policy: SamlPolicy) {
    this.#root = root;
    this.#options = options;
    this.#policy = policy;
  }

  /** Whose keys have checked the signatures. It is known once `assertion` has returned. */
  get provider(): Provider {
    return this.#checker!.provider;
  }

  /** The Response, if it is signed. */
  async response(): Promise<Covered | undefined> {
    const root = this.#root;
    if (!signatureOf(root)) return undefined;
    await this.#checkerFor(root);

    // Half of a check is waiting for WebCrypto, so a plain assertion is checked meanwhile. Its verdict is read later.
    const holders = [root, ...root.elements("Assertion", ASSERTION).slice(0, 1)];
    await Promise.allSettled(holders.map((holder) => this.#verify(holder)));
    return await this.#verify(root);
  }

  /** The Response's one assertion, from its own signed bytes, or else from those of the Response. */
  async assertion(response: Covered | undefined): Promise<Covered> {
    const child = assertionIn(this.#root);
    const isEncrypted = child.localName === "EncryptedAssertion";
    if (!response) return isEncrypted ? await this.#openUnsigned(child) : await this.#requireSignature(child);

    const [covered] = childrenOf(response, child.localName);
    const assertion = isEncrypted ? await this.#open(covered, "Assertion") : covered;
    return await this.#verify(assertion.placed) ?? withSignedNamespaces(assertion);
  }

  /** The element that an EncryptedID or EncryptedAttribute holds. */
  async decrypt(encrypted: Covered, localName: string): Promise<ElementNode> {
    return withSignedNamespaces(await this.#open(encrypted, localName)).signed;
  }

  #verify(holder: ElementNode): Promise<Covered | undefined> {
    if (!this.#verified.has(holder)) this.#verified.set(holder, this.#checkSignatureOf(holder));
    return this.#verified.get(holder)!;
  }

  async #checkSignatureOf(holder: ElementNode): Promise<Covered | undefined> {
    const signature = signatureOf(holder);
    return signature && await (await this.#checkerFor(holder)).check(signature);
  }

  async #requireSignature(assertion: ElementNode): Promise<Covered> {
    const covered = await this.#verify(assertion);
    if (!covered) throw signatureError("Neither the Response nor its assertion is signed");
    return covered;
  }

  async #open(encrypted: Covered, localName: string): Promise<Covered> {
    const { bindings, borrowed } = bindingsOf(encrypted, (element) => this.#decrypter.bindingsIn(element));
    const sealed = await this.#examine(encrypted.signed, { bindings, isSigned: true });
    const element = await this.#elementIn(sealed, localName);
    return { signed: element, placed: element, borrowed };
  }

  /** A stranger may have changed this ciphertext. If the cipher cannot tell, only the signature inside can. */
  async #openUnsigned(encrypted: ElementNode): Promise<Covered> {
    const bindings = this.#decrypter.bindingsIn(encrypted);
    const sealed = await this.#examine(encrypted, { bindings, isSigned: false });
    // A fault of the provider or its keys is named if it can be found before decrypting.
    if (typeof this.#options.provider !== "function" || issuerOf(this.#root)) await this.#checkerFor(this.#root);

    try {
      return await this.#requireSignature(await this.#elementIn(sealed, "Assertion"));
    } catch (error) {
      throw sealed.isMalleable ? decryptionFailed() : error;
    }
  }

  #examine(encrypted: ElementNode, surroundings: Surroundings): Promise<Sealed> {
    return this.#decrypter.examine(requiredChild(encrypted, "EncryptedData", XMLENC), surroundings);
  }

  /** The plaintext is one element, whatever Type it claims (SAML Core, 2.2.4). */
  async #elementIn(sealed: Sealed, localName: string): Promise<ElementNode> {
    const { holder } = await this.#decrypter.open({ ...sealed, isElement: true });
    const [element] = holder.elements();
    requireName(element, localName, ASSERTION);
    return element;
  }

  get #decrypter(): Decrypter {
    const { service } = this.#options;
    if (!canDecrypt(service)) {
      throw new XmlError("decryption", "The response is encrypted, and the service has neither keys nor decryptKey");
    }
    return this.#knownDecrypter ??= new Decrypter(this.#root.document, service, this.#policy);
  }

  /** The Issuer is only a claim here. It is compared again once it has been read from signed bytes. */
  async #checkerFor(holder: ElementNode): Promise<SignatureChecker> {
    if (this.#checker) return this.#checker;
    const assertion = holder === this.#root ? optionalChild(holder, "Assertion") : holder;
    const claimed = issuerOf(this.#root) ?? (assertion && issuerOf(assertion));

    const provider = await findProvider(this.#options, claimed, holder);
    if (claimed !== undefined) checkIssuer("the response", claimed, provider);
    return this.#checker = new SignatureChecker(provider, this.#policy);
  }
}

function assertionIn(response: ElementNode): ElementNode {
  const assertions = ["Assertion", "EncryptedAssertion"].flatMap((name) => response.elements(name, ASSERTION));
  if (assertions.length !== 1) throw wrongCount(response, "Assertion or EncryptedAssertion", assertions.length);
  return assertions[0];
}

function withSignedNamespaces(covered: Covered): Covered {
  checkNamespaces(covered);
  return covered;
}

async function findProvider(
  { provider }: VerifyResponseOptions,
  issuer: string | undefined,
  holder: ElementNode,
): Promise<Provider> {
  if (typeof provider !== "function") return provider;
  if (issuer === undefined) {
    throw new SamlError("issuer", `${tagOf(holder)} has no Issuer by which to find its provider`);
  }

  const found = await provider(issuer);
  if (!found) throw new SamlError("issuer", `The Issuer ${quote(issuer)} is none of your providers`);
  checkProvider(found);
  return found;
}
