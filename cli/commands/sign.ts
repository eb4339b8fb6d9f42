import { parseArgs } from "node:util";
import { sign, type SignOptions, signTemplate, type TemplateOptions } from "../../dsig/mod.ts";
import { Policy } from "../../dsig/policy.ts";
import { findSignatures } from "../../dsig/syntax/signature.ts";
import { isSigned } from "../../dsig/template/earlier-signatures.ts";
import { hollowElements } from "../../dsig/template/key-info.ts";
import { signaturesToFill } from "../../dsig/template/sign-template.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { about, usageError } from "../failure.ts";
import { ONE, OUTPUT, readOrdinal, readPairs, SWITCH } from "../flag-values.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { warn, writeOutput } from "../io/output.ts";
import { readEnveloped } from "../signatures/content-files.ts";
import { readReferenceOptions, REFERENCE_FLAGS } from "../signatures/reference-flags.ts";
import { readShape, SHAPE_FLAGS } from "../signatures/shape-flags.ts";
import { KEY_FLAGS, readSigningKey, type SigningKey } from "../signatures/signing-key.ts";
import { methodOf } from "../signatures/trusted-keys.ts";

const FLAGS = {
  ...KEY_FLAGS,
  ...REFERENCE_FLAGS,
  ...SHAPE_FLAGS,
  template: SWITCH,
  signature: ONE,
  output: OUTPUT,
} as const;

/** The Id of the Object that holds the file of --enveloping. */
const ENVELOPE_ID = "object";

/** What it takes to fill an element of KeyInfo, where any certificate will not do. */
const MEANS: Partial<Record<string, string>> = {
  KeyValue: "a --certificate with the type of key and the curve that it describes",
  X509CRL: "a CRL to be written into it beforehand",
  X509SKI: "a --certificate that has a subject key identifier",
  X509Digest: "--certificate, and the Algorithm of a hash that is supported",
};

export async function signCommand(args: string[]): Promise<void> {
  const { values: flags, positionals, tokens } = parseArgs({
    args,
    options: FLAGS,
    allowPositionals: true,
    tokens: true,
  });
  const shaping = Object.keys(flags).find((flag) => flag in SHAPE_FLAGS);
  if (flags.template && shaping) throw usageError(`--${shaping} does not go with --template, which has its own shape`);
  if (flags.enveloping && flags.detached) throw usageError("Give only one of --enveloping and --detached");

  const ordinal = readOrdinal("--signature", flags.signature);
  if (ordinal && !flags.template) throw usageError("--signature chooses what --template fills, and needs it");
  const signatures = ordinal ? (_: unknown, index: number) => index + 1 === ordinal : undefined;

  const path = flags.detached ? undefined : onlyFile(positionals);
  const files = new Map(flags.detached ? positionals.map((file) => [uriOfFile(file), file]) : []);
  const options = readReferenceOptions(flags, files);
  const key = await readSigningKey(flags);
  const shape = await readShape(flags, tokens.filter((token) => token.kind === "option"), readPairs("--ns", flags.ns));

  const name = path === undefined ? "c14n" : displayName(path);
  const signed = await about(name, async () => {
    if (path === undefined) return signWith(undefined, key, { ...options, ...withFiles(shape, [...files.keys()]) });
    if (flags.template) return fillTemplate(path, key, { ...options, signatures });
    if (!flags.enveloping) return signWith(await readWhole(path), key, { ...options, ...shape });

    const objects = [
      { id: ENVELOPE_ID, content: await readEnveloped(path, { ...options, ...shape }) },
      ...shape.objects ?? [],
    ];
    return signWith(undefined, key, { ...options, ...shape, objects });
  });
  if (shape.keyInfo?.content) {
    warnOfHollow(name, findSignatures(new Policy(options).parse(signed), options.signatureName).filter(isSigned));
  }
  await writeOutput(flags.output, (write) => write(signed));
}

function signWith(source: Uint8Array | undefined, key: SigningKey, options: SignOptions): Promise<Uint8Array> {
  const { digest, padding } = options;
  const signing = key({ digest, padding }, new Policy(options));
  return sign(source, { ...options, ...signing, padding: signing.signer ? undefined : padding });
}

async function fillTemplate(path: string, key: SigningKey, options: TemplateOptions): Promise<Uint8Array> {
  const template = await readWhole(path);
  const policy = new Policy(options);
  const document = policy.parse(template);
  const unsigned = signaturesToFill(document, options);
  const signed = await signTemplate(template, { ...options, ...key({ uri: methodOf(unsigned[0]) }, policy) });

  const before = findSignatures(document, options.signatureName);
  const after = findSignatures(policy.parse(signed), options.signatureName);
  warnOfHollow(displayName(path), unsigned.map((signature) => after[before.indexOf(signature)]));
  return signed;
}

function warnOfHollow(file: string, signatures: readonly ElementNode[]): void {
  for (const name of new Set(signatures.flatMap(hollowElements).map(({ localName }) => localName))) {
    const means = MEANS[name] ?? "--certificate";
    warn(`${file}: warning: ${name} stays empty, which some verifiers refuse; it needs ${means}`);
  }
}

/** Gives each file of --detached a reference, unless --reference has described one for it. */
function withFiles(shape: SignOptions, uris: string[]): SignOptions {
  const { references = [] } = shape;
  const missing = uris.filter((uri) => !references.some((reference) => reference.uri === uri));
  return missing.length === 0 ? shape : { ...shape, references: [...missing.map((uri) => ({ uri })), ...references] };
}

function uriOfFile(path: string): string {
  if (path === "-") throw usageError("Standard input has no URI; give it one with --reference URI --resource URI=-");
  return path.split("/").map(encodeURIComponent).join("/");
}
