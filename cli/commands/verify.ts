import { parseArgs } from "node:util";
import { excerpt, quote } from "../../base/error.ts";
import { readPublicKeys } from "../../dsig/keys/public-keys.ts";
import { type Allowance, DigestError, type VerifiedSignature, verify, XmlError } from "../../dsig/mod.ts";
import { about, BAD_INPUT, describeFailure, NEGATIVE, usageError } from "../failure.ts";
import { MANY, ONE, OUTPUT, readLimits, readList, readPairs } from "../flag-values.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { print, warn, writeOutput } from "../io/output.ts";

const FLAGS = {
  "key": MANY,
  "hmac-key": ONE,
  "allow": MANY,
  "resource": MANY,
  "signature": ONE,
  "reference": ONE,
  "output": OUTPUT,
  "untrusted": ONE,
  "limit": MANY,
} as const;

/** The faults that mean "not verified". The others mean that the input could not be read. */
const REFUSALS = ["signature", "digest", "policy", "selection"];

export async function verifyCommand(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const { key: keyPaths = [], "hmac-key": secretPath } = flags, path = onlyFile(positionals);
  if (keyPaths.length === 0 && !secretPath) throw usageError("verify needs --key CERT or --hmac-key FILE");
  if (flags.reference && flags.output === undefined) {
    throw usageError("--reference chooses what -o writes, and needs it");
  }
  const resources = readPairs("--resource", flags.resource, "last");
  const onlySignature = readOrdinal("--signature", flags.signature),
    reference = readOrdinal("--reference", flags.reference);

  const signatures = await verify(await readWhole(path), {
    keys: await Promise.all(keyPaths.map(readKeyFile)),
    hmacKey: secretPath ? await readWhole(secretPath) : undefined,
    allow: readList(flags.allow) as Allowance[] | undefined,
    resolveReference: (uri) => resources.has(uri) ? readWhole(resources.get(uri)!) : undefined,
    signatures: (_, index) => (onlySignature ?? index + 1) === index + 1,
    limits: readLimits(flags.limit),
  }).catch(async (error: unknown) => {
    if (!(error instanceof XmlError)) throw error;
    if (error instanceof DigestError && flags.untrusted) {
      // Whatever becomes of these bytes, the answer is "not verified".
      await writeOutput(flags.untrusted, (write) => write(error.untrustedBytes)).catch((failure: Error) =>
        warn(failure.message)
      );
    }
    throw describeFailure(error, displayName(path), REFUSALS.includes(error.code) ? NEGATIVE : BAD_INPUT);
  });

  if (flags.output !== undefined) await writeOutput(flags.output, (write) => write(signedBytes(signatures, reference)));
  const report = describe(signatures, onlySignature ?? 1, keyPaths, secretPath);
  if (flags.output === "-") warn(report, "");
  else await print(report);
}

/** Reads the key at once, so that a damaged file is bad input under its own name, and not a signature that fails. */
async function readKeyFile(path: string): Promise<Uint8Array> {
  const bytes = await readWhole(path);
  await about(path, () => readPublicKeys(bytes));
  return bytes;
}

function readOrdinal(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) throw usageError(`${flag} takes a number from 1, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

function signedBytes(signatures: VerifiedSignature[], ordinal: number | undefined): Uint8Array {
  const references = signatures.flatMap(({ references }) => references);
  const chosen = ordinal === undefined && references.length > 1 ? undefined : references.at((ordinal ?? 1) - 1);
  if (!chosen) throw usageError(`-o writes one reference; choose it with --reference, from 1 to ${references.length}`);
  return chosen.bytes;
}

function describe(signatures: VerifiedSignature[], first: number, keyPaths: string[], secretPath?: string): string {
  let report = "", count = 0;
  for (const [index, { references, keyIndex, algorithm }] of signatures.entries()) {
    const key = keyIndex === undefined ? secretPath : keyPaths[keyIndex];
    report += `Signature ${first + index} is verified with ${key} (${algorithm.split("#")[1]}). It covers:\n`;
    for (const { uri, bytes, element } of references) {
      const content = element ? `<${excerpt(element.name)}>, ` : "";
      report += `  ${++count}. ${uri === "" ? "the document" : quote(uri)}: ${content}${bytes.length} bytes\n`;
    }
  }
  return report;
}
