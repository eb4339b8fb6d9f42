// The flags that say how signatures are found and their references are read. `sign` and `verify` share them.
import { checkOptions } from "../../base/arguments.ts";
import type { Allowance, ReferenceOptions } from "../../dsig/mod.ts";
import { REFERENCE_RULES } from "../../dsig/options.ts";
import { SHA_224 } from "../../dsig/policy.ts";
import { MANY, ONE, readLimits, readList, readName, readPairs, readSelector, type Values } from "../flag-values.ts";
import { readWhole } from "../io/input.ts";
import { sha224 } from "./node-crypto.ts";

export const REFERENCE_FLAGS = {
  "allow": MANY,
  "resource": MANY,
  "id-attribute": MANY,
  "omitted-uri": ONE,
  "signature-name": ONE,
  "ns": MANY,
  "limit": MANY,
} as const;

/** `files` has further resources: their paths by their URIs. */
export function readReferenceOptions(
  flags: Values<typeof REFERENCE_FLAGS>,
  files: Iterable<readonly [string, string]> = [],
): ReferenceOptions {
  const { "omitted-uri": omitted, "signature-name": signatureName } = flags;
  const namespaces = readPairs("--ns", flags.ns);
  const paths = new Map([...files, ...readPairs("--resource", flags.resource, "last")]);
  // A pipe can be read only once, and a diagnosis asks again.
  const contents = new Map<string, Promise<Uint8Array>>();

  const options = {
    allow: readList(flags.allow) as Allowance[] | undefined,
    limits: readLimits(flags.limit),
    idAttributes: flags["id-attribute"]?.map((text) => readName(text, namespaces)),
    omittedUri: omitted === undefined || omitted === "document" ? omitted : readSelector(omitted, namespaces),
    signatureName: signatureName === undefined ? undefined : readName(signatureName, namespaces),
    resolveReference(uri: string): Promise<Uint8Array> | undefined {
      if (paths.has(uri) && !contents.has(uri)) contents.set(uri, readWhole(paths.get(uri)!));
      return contents.get(uri);
    },
  } as const;
  checkOptions<ReferenceOptions>(options, REFERENCE_RULES);
  return Object.assign(options, { [SHA_224]: sha224 });
}
