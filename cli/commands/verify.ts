import { parseArgs } from "node:util";
import { XmlError } from "../../base/error.ts";
import type { TrustedKey, VerifyOptions } from "../../dsig/mod.ts";
import { Policy } from "../../dsig/policy.ts";
import { about, describeFailure, Failure, statusOf, usageError } from "../failure.ts";
import { MANY, ONE, OUTPUT, readOrdinal, SWITCH } from "../flag-values.ts";
import { openDocument } from "../io/document.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { print, warn } from "../io/output.ts";
import { readReferenceOptions, REFERENCE_FLAGS } from "../signatures/reference-flags.ts";
import { explanations, report, warnings } from "../signatures/report.ts";
import { TrustedKeys } from "../signatures/trusted-keys.ts";
import { ORDINARY_SIZE, Verification } from "../signatures/verification.ts";

const FLAGS = {
  ...REFERENCE_FLAGS,
  "key": MANY,
  "hmac-key": ONE,
  "manifests": SWITCH,
  "signature": ONE,
  "reference": ONE,
  "output": OUTPUT,
  "untrusted": ONE,
} as const;

export async function verifyCommand(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const { key: keyPaths = [], "hmac-key": secretPath, output, untrusted } = flags;
  const path = onlyFile(positionals);
  const name = displayName(path);
  if (keyPaths.length === 0 && !secretPath) throw usageError("verify needs --key CERT or --hmac-key FILE");
  if (flags.reference && output === undefined) throw usageError("--reference chooses what -o writes, and needs it");
  const signature = readOrdinal("--signature", flags.signature);
  const reference = readOrdinal("--reference", flags.reference);

  const shared = readReferenceOptions(flags);
  const keys = await TrustedKeys.read(keyPaths, new Policy(shared));
  const options: VerifyOptions = {
    ...shared,
    findKeys: keys.find,
    hmacKey: secretPath ? await readWhole(secretPath) : undefined,
    signatures: signature === undefined ? undefined : (_, index) => index + 1 === signature,
    manifests: flags.manifests,
  };

  const verification = new Verification(await openDocument(path, ORDINARY_SIZE), options, {
    output,
    reference,
    untrusted,
  });
  const verdicts = await about(name, () =>
    verification.run().catch(async (error) => {
      throw error instanceof XmlError ? await refusal(error, name, verification, keys) : error;
    }));

  const omitted = flags["omitted-uri"] ?? "document";
  const text = report(verdicts, {
    first: signature ?? 1,
    withoutUri: omitted === "document" ? "the document" : '"" or no URI',
    pathOf: (key: TrustedKey | undefined) => key === undefined ? secretPath! : keys.pathOf(key),
  });
  for (const warning of warnings(verdicts)) warn(`${name}: warning: ${warning}`);
  if (output === "-") warn(text, "");
  else await print(text);
}

async function refusal(error: XmlError, name: string, verification: Verification, keys: TrustedKeys): Promise<Failure> {
  const problem = keys.withPaths(describeFailure(error, name).message);
  // The answer stands, even if the search for its cause fails.
  const findings = await verification.findings().catch(() => []);
  return new Failure([problem, ...explanations(findings)].join("\n"), statusOf(error));
}
