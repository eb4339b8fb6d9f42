import { parseArgs } from "node:util";
import { readCertificates } from "../../dsig/keys/certificate.ts";
import { readPrivateKey } from "../../dsig/keys/private-key.ts";
import { sign, type SignOptions } from "../../dsig/mod.ts";
import { about, usageError } from "../failure.ts";
import { ALGORITHM, MANY, ONE, OUTPUT, readLimits, readList, readPairs, readSelector } from "../flag-values.ts";
import { displayName, onlyFile, readWhole } from "../io/input.ts";
import { writeOutput } from "../io/output.ts";

const FLAGS = {
  "key": ONE,
  "hmac-key": ONE,
  "certificate": ONE,
  "id": MANY,
  "after": ONE,
  "before": ONE,
  "first-in": ONE,
  "last-in": ONE,
  "ns": MANY,
  "algorithm": ALGORITHM,
  "inclusive-prefixes": ONE,
  "digest": ONE,
  "padding": ONE,
  "allow": MANY,
  "output": OUTPUT,
  "limit": MANY,
} as const;

export async function signCommand(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const path = onlyFile(positionals), namespaces = readPairs("--ns", flags.ns);
  if (!flags.key === !flags["hmac-key"]) throw usageError("sign needs one of --key KEY and --hmac-key FILE");
  const { after, before, "first-in": firstIn, "last-in": lastIn } = flags;
  const places = Object.entries({ after, before, firstIn, lastIn })
    .flatMap(([relation, anchor]) => anchor === undefined ? [] : [{ [relation]: readSelector(anchor, namespaces) }]);
  if (places.length > 1) throw usageError("Give only one of --after, --before, --first-in and --last-in");

  const [key, hmacKey, certificate] = await Promise.all(
    [flags.key, flags["hmac-key"], flags.certificate].map((file) => file ? readWhole(file) : undefined),
  );
  if (key) await about(flags.key!, () => readPrivateKey(key));
  if (certificate) await about(flags.certificate!, () => readCertificates(certificate));
  // The library checks the values of its options.
  const options = {
    key,
    hmacKey,
    certificate,
    ids: flags.id,
    place: places.at(0),
    canonicalization: flags.algorithm,
    inclusivePrefixes: flags["inclusive-prefixes"],
    digest: flags.digest?.toUpperCase().replace(/^SHA-?/, "SHA-"),
    padding: flags.padding,
    allow: readList(flags.allow),
    limits: readLimits(flags.limit),
  } as SignOptions;
  const signed = await about(displayName(path), async () => sign(await readWhole(path), options));
  await writeOutput(flags.output, (write) => write(signed));
}
