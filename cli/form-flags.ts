// The flags that say which canonical form is wanted. The main command and `compare` share them.
import { XmlError } from "../base/error.ts";
import { canonicalize } from "../canon/canonicalize.ts";
import type { CanonicalizeOptions, Name, QNameAware } from "../canon/options.ts";
import { settle } from "../canon/rules.ts";
import { parse } from "../tree/parse.ts";
import { DEFAULT_XPATH_LIMITS } from "../xpath/limits.ts";
import { usageError } from "./failure.ts";
import {
  ALGORITHM,
  MANY,
  type Namespaces,
  ONE,
  readLimits,
  readName,
  readPairs,
  readSelector,
  SWITCH,
  type Values,
} from "./flag-values.ts";
import { ExternalFiles } from "./io/external-files.ts";

export const FORM_FLAGS = {
  "algorithm": ALGORITHM,
  "comments": SWITCH,
  "inclusive-prefixes": ONE,
  "trim-text": SWITCH,
  "prefix-rewrite": ONE,
  "qname-element": MANY,
  "qname-xpath-element": MANY,
  "qname-attribute": MANY,
  "qname-unqualified-attribute": MANY,
  "allow-relative-namespaces": SWITCH,
  "id": MANY,
  "id-attribute": MANY,
  "include": MANY,
  "exclude": MANY,
  "xpath": MANY,
  "ns": MANY,
  "encoding": ONE,
  "doctype": ONE,
  "load-external": SWITCH,
  "base-uri": ONE,
  "limit": MANY,
} as const;

type FormFlags = Values<typeof FORM_FLAGS>;

/** The canonical form that the flags ask for, of one file. */
export class Form {
  readonly options: CanonicalizeOptions;
  readonly externalFiles: ExternalFiles;
  readonly xpath: string | undefined;
  readonly #namespaces: Namespaces;
  readonly #xpathLimits: Record<string, number>;

  constructor(flags: FormFlags, path: string) {
    const namespaces = this.#namespaces = readPairs("--ns", flags.ns);
    const limits = Object.entries(readLimits(flags.limit));
    const include = [...flags.id?.map((id) => `#${id}`) ?? [], ...flags.include ?? []];
    if (flags.xpath && flags.xpath.length > 1) throw usageError('Give --xpath once, and join the expressions with "|"');
    this.xpath = flags.xpath?.[0];
    this.#xpathLimits = Object.fromEntries(limits.filter(([name]) => name in DEFAULT_XPATH_LIMITS));
    this.externalFiles = new ExternalFiles(path, flags["load-external"], flags["base-uri"]);
    // The library checks the values of its options.
    this.options = {
      ...this.externalFiles.options,
      algorithm: flags.algorithm as CanonicalizeOptions["algorithm"],
      comments: flags.comments,
      inclusivePrefixes: flags["inclusive-prefixes"],
      trimText: flags["trim-text"],
      prefixRewrite: flags["prefix-rewrite"] as CanonicalizeOptions["prefixRewrite"],
      qnameAware: readQNameAware(flags, namespaces),
      allowRelativeNamespaces: flags["allow-relative-namespaces"],
      include: include.length > 0 ? include.map((text) => readSelector(text, namespaces)) : undefined,
      exclude: flags.exclude?.map((text) =>
        text.startsWith("@") ? { attribute: readName(text.slice(1), namespaces) } : readSelector(text, namespaces)
      ),
      idAttributes: flags["id-attribute"]?.map((text) => readName(text, namespaces)),
      encoding: flags.encoding,
      doctype: flags.doctype as CanonicalizeOptions["doctype"],
      limits: Object.fromEntries(limits.filter(([name]) => !(name in DEFAULT_XPATH_LIMITS))),
    };
    const { method } = settle(this.options);
    if (
      this.xpath !== undefined && (method === "c14n2" || include.length > 0 || flags.exclude || flags["id-attribute"])
    ) {
      throw usageError("--xpath does not go with --id, --id-attribute, --include, --exclude or the algorithm c14n2");
    }
  }

  async of(source: Uint8Array): Promise<Uint8Array> {
    if (this.xpath === undefined) return canonicalize(source, this.options);
    const { select } = await import("../xpath/mod.ts");
    const { encoding, doctype, limits, baseUri, resolveEntity } = this.options;
    const document = parse(source, { encoding, doctype, limits, baseUri, resolveEntity });
    const namespaces = Object.fromEntries(this.#namespaces);
    const nodes = select(document, this.xpath, { namespaces, limits: this.#xpathLimits });
    if (nodes.length === 0) throw new XmlError("selection", "The expression of --xpath selects no node");
    return canonicalize(document, { ...this.options, nodes });
  }
}

function readQNameAware(flags: FormFlags, namespaces: Namespaces): QNameAware | undefined {
  const names = (texts: string[] | undefined): Name[] | undefined => texts?.map((text) => readName(text, namespaces));
  const listed = {
    elements: names(flags["qname-element"]),
    xpathElements: names(flags["qname-xpath-element"]),
    attributes: names(flags["qname-attribute"]),
    unqualifiedAttributes: flags["qname-unqualified-attribute"]?.map((text) => {
      const [, parent, localName] = /^(.+?)\/?@([^@]+)$/.exec(text) ?? [];
      if (!parent) throw usageError(`--qname-unqualified-attribute takes ELEMENT@ATTRIBUTE, not "${text}"`);
      return { localName, parent: readName(parent, namespaces) };
    }),
  };
  return Object.values(listed).some(Boolean) ? listed : undefined;
}
