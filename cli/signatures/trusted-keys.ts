import { isString } from "../../base/arguments.ts";
import type { KeyHint, TrustedKey } from "../../dsig/mod.ts";
import type { Policy } from "../../dsig/policy.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { Key } from "../../keys/key.ts";
import { textOrDer } from "../../keys/pem.ts";
import { readPublicKeys } from "../../keys/public-keys.ts";
import type { XmlElement } from "../../tree/types.ts";
import { about } from "../failure.ts";
import { readWhole } from "../io/input.ts";
import { needsNode, NODE_METHODS, NodeCryptoKey, type NodeMethod } from "./node-crypto.ts";

interface KeyFile {
  readonly path: string;
  /** As a string, which the library reads once for all signatures. */
  readonly text: string;
  readonly keys: readonly Key[];
}

/** The files of --key. For each signature they are offered as they are, or through node:crypto where that is needed. */
export class TrustedKeys {
  readonly #files: readonly KeyFile[];
  readonly #policy: Policy;
  readonly #paths = new Map<TrustedKey, string>();
  #offered: TrustedKey[] = [];

  private constructor(files: readonly KeyFile[], policy: Policy) {
    this.#files = files;
    this.#policy = policy;
    for (const { text, path } of files.toReversed()) this.#paths.set(text, path);
  }

  /** Reads the keys at once, so that a damaged file is bad input under its own name, and not a signature that fails. */
  static async read(paths: readonly string[], policy: Policy): Promise<TrustedKeys> {
    const files: KeyFile[] = [];
    for (const path of paths) {
      const content = textOrDer(await readWhole(path));
      const text = isString(content) ? content : encodeBase64(content);
      files.push({ path, text, keys: await about(path, () => readPublicKeys(text, paths.length)) });
    }
    return new TrustedKeys(files, policy);
  }

  readonly find = ({ signature }: KeyHint): TrustedKey[] => {
    const named = methodOf(signature);
    const method = NODE_METHODS.find(({ uri }) => uri === named);
    return this.#offered = this.#files.flatMap((file) => method ? this.#entriesOf(file, method) : [file.text]);
  };

  pathOf(key: TrustedKey): string {
    return this.#paths.get(key)!;
  }

  /** Puts the names of files in a message that has the library's numbers of keys. */
  withPaths(message: string): string {
    return message.replace(/findKeys\[(\d+)\]/g, (_, index) => this.pathOf(this.#offered[index]));
  }

  #entriesOf({ path, text, keys }: KeyFile, method: NodeMethod): TrustedKey[] {
    const verifiers = keys.filter((key) => needsNode(key, method)).flatMap((key): TrustedKey[] => {
      const own = NodeCryptoKey.of(key, "public");
      if (!own) return [];
      return [{ verifySignature: ({ data, signature }) => own.verify(method, data, signature, this.#policy) }];
    });

    for (const verifier of verifiers) this.#paths.set(verifier, path);
    return verifiers.length === keys.length ? verifiers : [text, ...verifiers];
  }
}

export function methodOf(signature: XmlElement): string | undefined {
  return signature.elements("SignedInfo", DSIG).at(0)?.elements("SignatureMethod", DSIG).at(0)?.getAttribute(
    "Algorithm",
  );
}
