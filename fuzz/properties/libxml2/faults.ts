// Where libxml2 departs from the standards, or checks more than they ask. Each is an exception by name.
import { type CanonicalizeOptions, XmlError } from "../../../mod.ts";
import type { Feature } from "../../generators/features.ts";

/** The features that lead to most of the faults below. */
export const TROUBLES: readonly Feature[] = ["odd-uris", "empty-bases", "markup-in-entities", "returns-in-entities"];

export interface Disagreement {
  /** The document, as far as it can be read as UTF-8. */
  readonly text: string;
  readonly method: CanonicalizeOptions;
  readonly expression?: string;
  /** Each side's result, or its error. */
  readonly ours: string | Error;
  readonly theirs: string | Error;
}

interface Fault {
  readonly name: string;
  readonly reason: string;
  applies(disagreement: Disagreement): boolean;
  /** What the fault can change in a result. The rest must still agree. Without it, the fault excuses the whole case. */
  readonly trace?: RegExp;
}

const says = (result: string | Error, pattern: RegExp): boolean =>
  result instanceof Error && pattern.test(result.message);
const MARKUP_IN_ENTITY = /<!ENTITY [^>]*</;

/** Whether an error lies before the end of the internal subset. */
function isInDoctype(text: string, { line = 1, column = 1 }: XmlError): boolean {
  const lines = text.split(/\r\n?|\n/).slice(line - 1);
  const rest = [...lines.join("\n")].slice(column - 1).join("");
  return text.includes("<!DOCTYPE") && /(?<!\])\]\s*>/.test(rest);
}

const FAULTS: readonly Fault[] = [
  {
    name: "xml:id checked",
    reason: "Faults of xml:id and of DTD-typed IDs are not fatal to a parser that does not validate.",
    applies: ({ theirs }) => says(theirs, /ID .* already defined|xml:id/),
  },
  {
    name: "URI syntax checked",
    reason: "A parser need not check that a namespace name is a URI (Namespaces, 8). libxml2 refuses IRIs too, " +
      "and finds those that a DTD supplies only when it canonicalizes.",
    applies: ({ text, theirs }) =>
      says(theirs, /is not a valid URI/) ||
      (says(theirs, /Failed to canonicalize/) && /<!ATTLIST\s+\S+\s+xmlns/.test(text)),
  },
  {
    name: "fragment in a system identifier",
    reason: "That is an error from which a parser may recover (XML 1.0, 4.2.2), and here the entity is never read.",
    applies: ({ theirs }) => says(theirs, /Fragment not allowed/),
  },
  {
    name: "prefix in an entity",
    reason: "Replacement text is parsed in the scope of its reference (XML 1.0, 4.4.2). libxml2 parses it in none.",
    applies: ({ text, theirs }) => MARKUP_IN_ENTITY.test(text) && says(theirs, /Namespace prefix .* not defined/),
  },
  {
    name: "undeclared parameter entity",
    reason: "Unless the document is standalone, that is a fault of validity only (XML 1.0, 4.1).",
    applies: ({ text, theirs }) => text.includes(`%${/Entity '(.*)' not defined/.exec(String(theirs))?.[1]};`),
  },
  {
    name: "colons in a DTD",
    reason: "Names in declarations are QNames, or have no colon (Namespaces, 4 and 7). libxml2 checks few of them.",
    applies: ({ text, ours }) => ours instanceof XmlError && ours.code === "namespace" && isInDoctype(text, ours),
  },
  {
    name: 'version "1."',
    reason: "[26] VersionNum needs a digit after the point.",
    applies: ({ ours }) => says(ours, /version must be "1.0", not "1\."/),
  },
  {
    name: "long target without data",
    reason: "An instruction needs no data (XML 1.0, 2.6). After a long target, libxml2 now and then misses the ?>.",
    applies: ({ text, theirs }) =>
      text.includes(`<?${/ParsePI: PI (.{100,}) space expected/.exec(String(theirs))?.[1]}?>`),
  },
  {
    name: "preceding axis",
    reason: "From a node after the document element, libxml2 leaves out the document's first child (XPath 1.0, 2.2).",
    applies: ({ text, expression = "" }) => expression.includes("preceding::") && /(-->|\?>)$/.test(text),
  },
  {
    name: "bare & in a namespace",
    reason: "A namespace node is written as an attribute is (C14N 1.0, 2.3). libxml2 does not escape it.",
    applies: ({ expression }) => expression === undefined,
    trace: /(?<= xmlns[^=]*="[^"]*&)amp;/g,
  },
  {
    name: "empty xml:base",
    reason: "C14N 1.1 drops an empty xml:base only when it results from a join (2.4). libxml2 drops every one.",
    applies: ({ method }) => method.algorithm === "c14n11",
    trace: / xml:base=""/g,
  },
  {
    name: "xml:base join",
    reason:
      'Where a value has an empty path, starts with "./" or ends in "..", libxml2 does not join as C14N 1.1, Appendix A does.',
    applies: ({ text, method }) => method.algorithm === "c14n11" && /xml:base="(\?q|\.\.|\.\/[^"]*)?"/.test(text),
    trace: / xml:base="[^"]*"/g,
  },
  {
    name: "namespace in an entity",
    reason: "As for a prefix in an entity: libxml2 loses the default namespace there.",
    applies: ({ text }) => MARKUP_IN_ENTITY.test(text),
    trace: / xmlns[^=]*="[^"]*"/g,
  },
  {
    name: "CR in an entity",
    reason:
      "Only external entities have their line ends normalized (XML 1.0, 2.11). libxml2 does it to internal ones too.",
    applies: ({ text }) => /<!ENTITY\s[^"]*"[^"]*&#(38;#)?13;/.test(text),
    trace: /&#xD;|\n| (?= )/g,
  },
  {
    name: "CR LF in an entity value",
    reason:
      "Line ends are normalized before parsing (XML 1.0, 2.11). libxml2 gives an attribute two spaces for this one.",
    applies: ({ text }) => /<!ENTITY\s[^"]*"[^"]*\r\n/.test(text),
    trace: / (?= )/g,
  },
  {
    name: "leading U+FEFF",
    reason: "The JavaScript binding takes U+FEFF at the start of a string result for a byte order mark.",
    applies: ({ expression }) => expression !== undefined,
    trace: /^\uFEFF+/g,
  },
];

/** The name of the fault that accounts for a disagreement, or of the last of several that do so together. */
export function excuse(disagreement: Disagreement): string | undefined {
  let ours = String(disagreement.ours);
  let theirs = String(disagreement.theirs);
  for (const { name, applies, trace } of FAULTS) {
    if (!applies(disagreement)) continue;
    if (trace) [ours, theirs] = [ours.replace(trace, ""), theirs.replace(trace, "")];
    if (!trace || ours === theirs) return name;
  }
}
