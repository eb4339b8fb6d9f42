import { parseArgs } from "node:util";
import { decrypt, type DecryptOptions, KeyError, XmlError } from "../../xenc/mod.ts";
import { about, describeFailure, Failure, statusOf, usageError } from "../failure.ts";
import { MANY, ONE, OUTPUT, readLimits, readList } from "../flag-values.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { readKeyFile } from "../io/key-file.ts";
import { writeOutput } from "../io/output.ts";

const FLAGS = { "key": MANY, "passphrase-file": ONE, "allow": MANY, "limit": MANY, "output": OUTPUT } as const;

export async function decryptCommand(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const { key: keyPaths = [] } = flags;
  if (keyPaths.length === 0) throw usageError("decrypt needs --key KEY");
  const path = onlyFile(positionals);
  const name = displayName(path);

  const keys: Uint8Array[] = [];
  for (const keyPath of keyPaths) keys.push(await readKeyFile(keyPath, flags["passphrase-file"]));
  const options = { keys, allow: readList(flags.allow) as DecryptOptions["allow"], limits: readLimits(flags.limit) };

  const source = await readWhole(path);
  const plain = await about(name, () =>
    decrypt(source, options).catch((error) => {
      if (error instanceof KeyError) throw new Failure(`c14n: ${withPaths(error.message, keyPaths)}`);
      throw error instanceof XmlError ? describeFailure(error, name, statusOf(error)) : error;
    }));
  await writeOutput(flags.output, (write) => write(plain));
}

function withPaths(message: string, keyPaths: readonly string[]): string {
  return message.replace(/keys\[(\d+)\]/, (_, index) => keyPaths[index]);
}
