// The small notations that flags use for their values.
import type { parseArgs, ParseArgsConfig } from "node:util";
import { isNcName } from "../base/characters.ts";
import type { Name } from "../canon/options.ts";
import { XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { usageError } from "./failure.ts";

export const SWITCH = { type: "boolean" } as const;
export const ONE = { type: "string" } as const;
export const MANY = { type: "string", multiple: true } as const;
export const OUTPUT = { type: "string", short: "o" } as const;
export const ALGORITHM = { type: "string", short: "a" } as const;

/** What `parseArgs` gives for a set of flags. */
export type Values<Flags extends ParseArgsConfig["options"]> = ReturnType<
  typeof parseArgs<{ options: Flags }>
>["values"];

export type Namespaces = ReadonlyMap<string, string>;

/** Reads `KEY=VALUE` pairs. A URI may hold "=", so `splitAt` says which one divides. */
export function readPairs(
  flag: string,
  pairs: string[] = [],
  splitAt: "first" | "last" = "first",
): Map<string, string> {
  return new Map(pairs.map((pair) => {
    const at = splitAt === "first" ? pair.indexOf("=") : pair.lastIndexOf("=");
    if (at <= 0) throw usageError(`${flag} takes two parts joined by "=", not "${pair}"`);
    return [pair.slice(0, at), pair.slice(at + 1)];
  }));
}

/** A list may be given by repeating its flag, or with commas. */
export function readList(values: string[] | undefined): string[] | undefined {
  return values?.flatMap((list) => list.split(","));
}

export function readLimits(pairs: string[] | undefined): Record<string, number> {
  return Object.fromEntries([...readPairs("--limit", pairs)].map(([name, value]) => [name, Number(value || NaN)]));
}

/** Reads `local` in any namespace, `prefix:local` with a prefix of --ns, or `{uri}local`. */
export function readName(text: string, namespaces: Namespaces): Name {
  const [, uri, prefix, localName] = /^(?:\{(.*)\}|([^:]+):)?(.*)$/s.exec(text)!;
  if (!isNcName(localName)) throw usageError(`"${text}" is no name; write local, prefix:local or {uri}local`);
  if (prefix === undefined) return { localName, namespace: uri };
  const namespace = prefix === "xml" ? XML_NAMESPACE : namespaces.get(prefix);
  if (namespace === undefined) throw usageError(`The prefix in "${text}" is not bound; add --ns ${prefix}=URI`);
  return { localName, namespace };
}

/** Reads a name, or `#id`. */
export function readSelector(text: string, namespaces: Namespaces): Name | { id: string } {
  return text.startsWith("#") ? { id: text.slice(1) } : readName(text, namespaces);
}

export function readOrdinal(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) throw usageError(`${flag} takes a number from 1, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}
