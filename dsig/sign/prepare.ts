import { checkOptions, type Rules } from "../../base/arguments.ts";
import type { Octets } from "../../base/octets.ts";
import type { ForeignMethod, SignatureMethod } from "../../keys/algorithms.ts";
import type { XmlSource } from "../../parser/options.ts";
import { Policy } from "../policy.ts";
import { isUri } from "../template/external-signer.ts";
import { Signer } from "../template/signer.ts";
import { checkSignOptions, SIGN_RULES, type SignOptions } from "./options.ts";
import { signWith } from "./sign.ts";

/** The options of `sign`, with an algorithm in place of the key. */
export interface PrepareOptions extends Omit<SignOptions<string>, "key" | "hmacKey" | "signer" | "padding"> {
  /** The URI of the SignatureMethod. */
  algorithm: string;
}

/** A signature that lacks only its value. */
export interface PreparedSignature {
  /** The document with its new Signature, whose SignatureValue is empty. Keep it, and pass it to `signTemplate`. */
  readonly template: Uint8Array<ArrayBuffer>;
  /** The canonical SignedInfo, which the key is to hash and sign. */
  readonly data: Uint8Array<ArrayBuffer>;
}

/**
 * Does all that `sign` does but use the key, for a key that answers in a later request, such as a smart card in a
 * browser. `signTemplate` puts the value in, and checks it against the certificate.
 *
 * @example
 * ```ts
 * import { prepareSignature, signTemplate, verify } from "@canonxml/c14n/dsig";
 *
 * const algorithm = "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256";
 * const { template, data } = await prepareSignature("<order>7</order>", { algorithm });
 *
 * const card = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign", "verify"]);
 * const value = await crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, card.privateKey, data);
 *
 * const signed = await signTemplate(template, { signer: { algorithm, sign: () => value } });
 * await verify(signed, { keys: [card.publicKey] });
 * ```
 *
 * @throws {XmlError} As `sign` does.
 */
export async function prepareSignature(
  source: XmlSource | undefined,
  options: PrepareOptions,
): Promise<PreparedSignature> {
  const { key: _key, hmacKey: _hmacKey, signer: _signer, padding: _padding, ...shared } = SIGN_RULES;
  const rules: Rules<PrepareOptions> = { algorithm: [isUri, "the URI of a SignatureMethod"], ...shared };
  checkOptions(options, rules);

  const { algorithm, ...signOptions } = options;
  if (algorithm === undefined) throw new TypeError('The option "algorithm" is missing');
  checkSignOptions(signOptions, source !== undefined);

  const policy = new Policy(options);
  const signer = new AbsentSigner(options, policy);
  const template = await signWith(signer, source, signOptions, policy);
  return { template, data: signer.data };
}

/** Makes the checks that need no signature, notes what is to be signed, and leaves the value empty. */
class AbsentSigner extends Signer {
  data: Octets = new Uint8Array();

  constructor({ algorithm, certificate }: PrepareOptions, policy: Policy) {
    super({ signer: { algorithm, sign: () => new Uint8Array() }, certificate }, policy);
  }

  override async prepare(method: SignatureMethod | ForeignMethod): Promise<(data: Octets) => Promise<Uint8Array>> {
    await super.prepare(method);
    return (data) => {
      this.data = data.slice();
      return Promise.resolve(new Uint8Array());
    };
  }
}
