// WebCrypto cannot digest in pieces, so each runtime's own way is used.
import { joinBytes } from "../../base/octets.ts";
import type { DigestName } from "../../keys/algorithms.ts";
import type { Policy } from "../policy.ts";

export interface Hasher {
  /** The bytes may change once this has settled. */
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array | Promise<Uint8Array>;
}

interface Runtime {
  readonly crypto: { DigestStream?: new (hash: string) => WritableStream & { digest: Promise<ArrayBuffer> } };
  readonly process?: { getBuiltinModule?(name: string): { createHash?(hash: string): Hasher } | undefined };
}

export function hasherFor(hash: DigestName, policy: Policy): Hasher {
  const { crypto: { DigestStream }, process } = globalThis as unknown as Runtime;
  if (DigestStream) {
    const stream = new DigestStream(hash);
    const writer = stream.getWriter();
    // A stream that is given up rejects its digest, for which nobody waits then.
    stream.digest.catch(() => {});
    return {
      update: (bytes) => writer.write(bytes),
      digest: () => writer.close().then(async () => new Uint8Array(await stream.digest)),
    };
  }

  const native = process?.getBuiltinModule?.("node:crypto")?.createHash?.(hash.replace("SHA-", "sha"));
  if (native) return native;

  const held: Uint8Array[] = [];
  return { update: (bytes) => held.push(bytes.slice()), digest: () => policy.digest(hash, joinBytes(held.splice(0))) };
}
