// The flags that give a new Signature its shape. A template has its own.
import { FILTER_OPERATIONS, XPATH_TRANSFORM } from "../../dsig/algorithms.ts";
import type { NewObject, NewReference, SignOptions, Transform } from "../../dsig/mod.ts";
import { digestNamed } from "../../dsig/template/digest-names.ts";
import { usageError } from "../failure.ts";
import { ALGORITHM, MANY, type Namespaces, ONE, readSelector, SWITCH, type Values } from "../flag-values.ts";
import { readContent } from "./content-files.ts";
import { sha224 } from "./node-crypto.ts";

export const SHAPE_FLAGS = {
  "id": MANY,
  "reference": MANY,
  "transform": MANY,
  "reference-id": MANY,
  "reference-type": MANY,
  "after": ONE,
  "before": ONE,
  "first-in": ONE,
  "last-in": ONE,
  "enveloping": SWITCH,
  "detached": SWITCH,
  "algorithm": ALGORITHM,
  "inclusive-prefixes": ONE,
  "digest": ONE,
  "padding": ONE,
  "prefix": ONE,
  "signature-id": ONE,
  "key-value": SWITCH,
  "key-info": ONE,
  "key-info-id": ONE,
  "object": MANY,
  "object-id": MANY,
  "object-mime-type": MANY,
  "keep-encoding": SWITCH,
} as const;

/** A flag where it stands on the command line. */
interface Token {
  readonly name?: string;
  readonly value?: string;
}

/** A flag's value, with the flags after it that belong to it. */
interface Group {
  readonly value: string;
  readonly details: Token[];
}

/** The library checks the values of its options. */
export async function readShape(
  flags: Values<typeof SHAPE_FLAGS>,
  tokens: readonly Token[],
  namespaces: Namespaces,
): Promise<SignOptions> {
  const { after, before, "first-in": firstIn, "last-in": lastIn, "key-info": keyInfoPath } = flags;
  const places = Object.entries({ after, before, firstIn, lastIn })
    .flatMap(([relation, anchor]) => anchor === undefined ? [] : [{ [relation]: readSelector(anchor, namespaces) }]);
  if (places.length > 1) throw usageError("Give only one of --after, --before, --first-in and --last-in");

  const references = groupsOf(tokens, "reference", ["transform", "reference-id", "reference-type"]);
  const objects = groupsOf(tokens, "object", ["object-id", "object-mime-type"]);
  const content = keyInfoPath === undefined ? undefined : await readContent(keyInfoPath);
  const keyInfo = { id: flags["key-info-id"], keyValue: flags["key-value"], content };
  return {
    ids: flags.id,
    references: flags.reference && references.map((group) => readReference(group, namespaces)),
    place: places.at(0),
    canonicalization: flags.algorithm,
    inclusivePrefixes: flags["inclusive-prefixes"],
    digest: flags.digest && readDigest(flags.digest),
    padding: flags.padding,
    prefix: flags.prefix,
    id: flags["signature-id"],
    keyInfo: Object.values(keyInfo).some((value) => value !== undefined) ? keyInfo : undefined,
    objects: await Promise.all(objects.map(readObject)),
    keepEncoding: flags["keep-encoding"],
  } as SignOptions;
}

/** A URI, or a name such as `sha256`. */
function readDigest(text: string): string {
  return digestNamed(text, { sha224 }) ?? text.toUpperCase().replace(/^SHA-?/, "SHA-");
}

function groupsOf(tokens: readonly Token[], head: string, details: readonly string[]): Group[] {
  const groups: Group[] = [];
  for (const token of tokens) {
    if (token.name === head) groups.push({ value: token.value!, details: [] });
    if (!details.includes(token.name!)) continue;
    if (groups.length === 0) throw usageError(`--${token.name} must follow the --${head} that it belongs to`);
    groups.at(-1)!.details.push(token);
  }
  return groups;
}

function valuesOf({ details }: Group, flag: string): string[] {
  return details.filter(({ name }) => name === flag).map(({ value }) => value!);
}

function onlyValue(group: Group, flag: string): string | undefined {
  const values = valuesOf(group, flag);
  if (values.length > 1) throw usageError(`--${flag} is given twice for "${group.value}"`);
  return values.at(0);
}

function readReference(group: Group, namespaces: Namespaces): NewReference {
  return {
    uri: group.value === "-" ? undefined : group.value,
    transforms: readTransforms(valuesOf(group, "transform"), Object.fromEntries(namespaces)),
    id: onlyValue(group, "reference-id"),
    type: onlyValue(group, "reference-type"),
  };
}

/** Operations of Filter 2.0 that follow one another make one transform. */
function readTransforms(texts: readonly string[], namespaces: Record<string, string>): Transform[] {
  const transforms: unknown[] = [];
  let filter: unknown[] | undefined;
  for (const text of texts) {
    const [, name, argument] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
    if (FILTER_OPERATIONS.includes(name)) {
      if (!filter) transforms.push({ filter: filter = [], namespaces });
      filter.push({ operation: name, xpath: argument });
      continue;
    }

    filter = undefined;
    if (argument === undefined) transforms.push(name);
    else if (name === "xpath" || name === XPATH_TRANSFORM) transforms.push({ xpath: argument, namespaces });
    else transforms.push({ algorithm: name, inclusivePrefixes: argument });
  }
  return transforms as Transform[];
}

async function readObject(group: Group): Promise<NewObject> {
  const id = onlyValue(group, "object-id");
  return { id, mimeType: onlyValue(group, "object-mime-type"), content: await readContent(group.value) };
}
