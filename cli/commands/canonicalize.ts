import { parseArgs } from "node:util";
import { encodeUtf8 } from "../../base/utf8.ts";
import { ChunkedCanonicalizer } from "../../canon/chunked.ts";
import { about, usageError } from "../failure.ts";
import { ONE, OUTPUT } from "../flag-values.ts";
import { Form, FORM_FLAGS } from "../form-flags.ts";
import { displayName, onlyFile, readChunks, readWhole } from "../io/input.ts";
import { type Write, writeOutput } from "../io/output.ts";
import { Progress } from "../io/progress.ts";

const FLAGS = { ...FORM_FLAGS, digest: ONE, output: OUTPUT } as const;

export async function canonicalizeCommand(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const path = onlyFile(positionals);
  const form = new Form(flags, path);
  const hashName = flags.digest?.toLowerCase().replace("-", "");
  if (hashName !== undefined && !/^sha(1|256|384|512)$/.test(hashName)) {
    throw usageError(`--digest must be sha256, sha384, sha512 or sha1, not "${flags.digest}"`);
  }

  // An XPath needs the whole tree. That comes before the output file is opened, while a signal still acts at once.
  const whole = form.xpath === undefined
    ? undefined
    : await about(displayName(path), async () => form.of(await readWhole(path)));
  const produce = (write: Write): Promise<void> =>
    whole ? write(whole) : about(displayName(path), () => stream(path, form, write));
  await writeOutput(flags.output, async (write) => {
    if (!hashName) return await produce(write);
    const hash = (await import("node:crypto")).createHash(hashName);
    await produce((bytes) => Promise.resolve(void hash.update(bytes)));
    await write(encodeUtf8(`${hash.digest("base64")}\n`));
  });
  form.externalFiles.warnIfSkipped();
}

async function stream(path: string, form: Form, write: Write): Promise<void> {
  const canonicalizer = new ChunkedCanonicalizer(form.options);
  const progress = new Progress();
  try {
    for await (const chunk of readChunks(path, progress)) {
      for (const piece of canonicalizer.push(chunk)) await write(piece);
    }
    for (const piece of canonicalizer.end()) await write(piece);
  } finally {
    progress.clear();
  }
}
