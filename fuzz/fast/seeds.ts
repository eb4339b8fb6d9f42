// The documents from which the fast mode starts.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { parse } from "../../mod.ts";
import { UsageError } from "../command-line.ts";
import { models } from "../generators/models.ts";
import { spell, spellings } from "../generators/spelling.ts";

export interface Seed {
  readonly bytes: Uint8Array;
  /** The external DTDs and entities, by URI. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export const LARGEST_SEED = 1024 * 1024;

const GENERATED_SEEDS = 3000;
const BYTE_ORDER_MARKS = [0xef, 0xfe, 0xff];

export function sizeOf({ bytes, files }: Seed): number {
  return files.values().reduce((size, file) => size + file.length, bytes.length);
}

export function generatedSeeds(seed: number): Seed[] {
  return fc.sample(fc.tuple(models, spellings), { seed, numRuns: GENERATED_SEEDS }).map(([model, spelling]) => {
    const { bytes, files } = spell(model, spelling);
    return { bytes, files: new Map(Object.entries(files).map(([uri, text]) => [uri, new TextEncoder().encode(text)])) };
  });
}

/** Each file at any depth that is named or starts like a document, with the files of that folder that it refers to. */
export function seedsIn(folder: string): Seed[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)).sort();
  const contents = new Map(paths.filter(isSmallFile).map((path) => [path, new Uint8Array(readFileSync(path))]));

  const seeds = [...contents]
    .filter(([path, bytes]) => path.endsWith(".xml") || (!/\.(dtd|ent)$/.test(path) && startsLikeXml(bytes)))
    .map(([path, bytes]) => withFiles(bytes, (uri) => contents.get(join(dirname(path), uri))));
  if (seeds.length === 0) throw new UsageError(`${folder} has no XML file of at most 1 MiB`);
  return seeds;
}

function isSmallFile(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && stats.isFile() && stats.size <= LARGEST_SEED;
}

function startsLikeXml(bytes: Uint8Array): boolean {
  return BYTE_ORDER_MARKS.includes(bytes[0]) || /^\s*</.test(String.fromCharCode(...bytes.subarray(0, 100)));
}

function withFiles(bytes: Uint8Array, read: (uri: string) => Uint8Array | undefined): Seed {
  const files = new Map<string, Uint8Array>();
  try {
    parse(bytes, {
      resolveEntity({ uri }) {
        const file = read(uri);
        if (file) files.set(uri, file);
        return file;
      },
    });
  } catch {
    // A malformed seed is as good as any. If this is a fault of the library, the first cases show it.
  }
  return { bytes, files };
}
