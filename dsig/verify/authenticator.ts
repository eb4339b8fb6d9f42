// Signature validation (XML Signature 1.1, 3.2.2): is SignedInfo what one of the caller's keys signed?
import type { ElementNode } from "../../tree/nodes.ts";
import type { ReferenceProcessor } from "../references/processor.ts";
import { subtree } from "../references/selection.ts";
import {
  partsOfSignature,
  partsOfSignedInfo,
  readSignatureValue,
  readSignedInfo,
  type SignatureParts,
  type SignedInfo,
} from "../syntax/signature.ts";
import { certificatesOf } from "./key-info.ts";
import { VERIFY_RULES, type VerifyOptions } from "./options.ts";
import { Trust, type TrustedKey } from "./trust.ts";

export interface Authenticated {
  readonly signature: ElementNode;
  /** SignedInfo as it stands in the document, and as it is read from the bytes that were signed. */
  readonly placed: SignedInfo;
  readonly signed: SignedInfo;
  readonly signer: { readonly algorithm: string; readonly keyIndex?: number; readonly key?: TrustedKey };
}

export class Authenticator {
  readonly #options: VerifyOptions;
  readonly #fixed: Trust | undefined;

  constructor(options: VerifyOptions) {
    this.#options = options;
    this.#fixed = options.findKeys ? undefined : new Trust(options.keys ?? [], options.hmacKey);
  }

  async authenticate(signature: ElementNode, processor: ReferenceProcessor): Promise<Authenticated> {
    const { policy, budget } = processor;
    const parts = budget.meter(() => partsOfSignature(signature));
    const placed = budget.meter(() => readSignedInfo(parts, policy));
    const value = budget.meter(() => readSignatureValue(parts));
    const bytes = processor.canonicalize(subtree(parts.signedInfo, true), placed.canonicalization);

    const trust = this.trustIn(await this.keysFor(parts, processor));
    const { keyIndex, key } = await trust.authenticate(placed.method, value, bytes, policy);
    const signed = readSignedInfo(partsOfSignedInfo(policy.parse(bytes).root), policy);
    return { signature, placed, signed, signer: { keyIndex, ...key && { key }, algorithm: signed.method.uri } };
  }

  /** `keys` is what `keysFor` gave. */
  trustIn(keys: readonly TrustedKey[]): Trust {
    return this.#fixed ?? new Trust(keys, this.#options.hmacKey, "findKeys");
  }

  async keysFor({ signature, keyInfo }: SignatureParts, processor: ReferenceProcessor): Promise<readonly TrustedKey[]> {
    const options = this.#options;
    if (!options.findKeys) return options.keys ?? [];
    const keys = await options.findKeys({ signature, certificates: certificatesOf(keyInfo, processor) });

    const [accepts, description] = VERIFY_RULES.keys;
    if (!accepts(keys)) throw new TypeError(`The result of findKeys must be ${description}`);
    return keys;
  }
}
