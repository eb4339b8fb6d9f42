import { parseArgs } from "node:util";
import { type ReferenceOptions, sign, type SignOptions, signTemplate } from "../../dsig/mod.ts";
import { Policy } from "../../dsig/policy.ts";
import { findSignatures } from "../../dsig/syntax/signature.ts";
import { isSigned } from "../../dsig/template/earlier-signatures.ts";
import { about, usageError } from "../failure.ts";
import { OUTPUT, readPairs, SWITCH } from "../flag-values.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { writeOutput } from "../io/output.ts";
import { readReferenceOptions, REFERENCE_FLAGS } from "../signatures/reference-flags.ts";
import { readContent, readShape, SHAPE_FLAGS } from "../signatures/shape-flags.ts";
import { KEY_FLAGS, readSigningKey, type SigningKey } from "../signatures/signing-key.ts";
import { methodOf } from "../signatures/trusted-keys.ts";

const FLAGS = { ...KEY_FLAGS, ...REFERENCE_FLAGS, ...SHAPE_FLAGS, template: SWITCH, output: OUTPUT } as const;

/** The Id of the Object that holds the file of --enveloping. */
const ENVELOPE_ID = "object";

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

  const path = flags.detached ? undefined : onlyFile(positionals);
  const files = new Map(flags.detached ? positionals.map((file) => [uriOfFile(file), file]) : []);
  const options = readReferenceOptions(flags, files);
  const key = await readSigningKey(flags);
  const shape = await readShape(flags, tokens.filter((token) => token.kind === "option"), readPairs("--ns", flags.ns));

  const signed = await about(path === undefined ? "c14n" : displayName(path), async () => {
    if (path === undefined) return signWith(undefined, key, { ...options, ...withFiles(shape, [...files.keys()]) });
    if (flags.template) return fillTemplate(await readWhole(path), key, options);
    if (!flags.enveloping) return signWith(await readWhole(path), key, { ...options, ...shape });

    const objects = [{ id: ENVELOPE_ID, content: await readContent(path) }, ...shape.objects ?? []];
    return signWith(undefined, key, { ...options, ...shape, objects });
  });
  await writeOutput(flags.output, (write) => write(signed));
}

function signWith(source: Uint8Array | undefined, key: SigningKey, options: SignOptions): Promise<Uint8Array> {
  const { digest, padding } = options;
  const signing = key({ digest, padding }, new Policy(options));
  return sign(source, { ...options, ...signing, padding: signing.signer ? undefined : padding });
}

function fillTemplate(template: Uint8Array, key: SigningKey, options: ReferenceOptions): Promise<Uint8Array> {
  const policy = new Policy(options);
  const unsigned = findSignatures(policy.parse(template), options.signatureName).find((each) => !isSigned(each));
  return signTemplate(template, { ...options, ...key({ uri: unsigned && methodOf(unsigned) }, policy) });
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
