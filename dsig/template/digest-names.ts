import { type DigestName, digestUri, HASH_NAMES } from "../../keys/algorithms.ts";
import type { Policy } from "../policy.ts";

/** The hashes that a call can use. Only the command has SHA-224. */
export function digestNames({ sha224 }: Pick<Policy, "sha224">): DigestName[] {
  return sha224 ? [...HASH_NAMES, "SHA-224"] : HASH_NAMES;
}

/** The hash that has this name, or this URI. */
export function digestNamed(text: unknown, policy: Pick<Policy, "sha224">): DigestName | undefined {
  return digestNames(policy).find((name) => text === name || text === digestUri(name));
}
