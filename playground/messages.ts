// What the page asks of its worker, and what it gets back. Every string here is text, and never markup.
import type { Allowance } from "../dsig/mod.ts";
import type { AlgorithmName } from "../mod.ts";

export type Mode = "canonicalize" | "verify" | "compare";

/** A file stays bytes, so that its encoding and line ends reach the library as they are. */
export type Input = string | Uint8Array<ArrayBuffer>;

/** The controls of the page, by their names. */
export interface Settings {
  algorithm: AlgorithmName;
  comments: boolean;
  allowRelativeNamespaces: boolean;
  inclusivePrefixes: string;
  trimText: boolean;
  prefixRewrite: boolean;
  qnames: string;
  xpathElements: string;
  part: "document" | "id" | "name" | "subtrees" | "nodes";
  selector: string;
  exclude: string;
  idAttributes: string;
  trust: "pasted" | "embedded";
  certificate: string;
  allow: Allowance[];
}

export interface Job {
  mode: Mode;
  /** Two for a comparison, and otherwise one. */
  inputs: Input[];
  settings: Settings;
}

export interface Sample {
  mode: Mode;
  name: string;
  inputs: string[];
  settings?: Partial<Settings>;
}

/** What the low four bits of a character's paint say of it. */
export const MARKS = [
  "",
  "removed",
  "added",
  "outside",
  "signed",
  "untrusted",
  "unsigned",
  "unknown",
  "fault",
] as const;
export const MARK_BITS = 0x0f;
export type Mark = typeof MARKS[number];

/** What the high four bits say. */
export const SYNTAX = ["", "tag", "attribute", "value", "aside"] as const;
export const SYNTAX_SHIFT = 4;

export interface Column {
  title: string;
  text: string;
  /** One byte for each unit of the text. */
  paint: Uint8Array<ArrayBuffer>;
  /** The offset at which each row starts, and then the length of the text. */
  starts: Int32Array<ArrayBuffer>;
  /** The number of the line that each row begins, or 0 if it begins none. */
  lines: Int32Array<ArrayBuffer>;
}

/** One text, or two side by side with the same number of rows. No row is long. */
export interface Sheet {
  name: string;
  columns: Column[];
  legend: [Mark, string][];
  /** The offset in the first column that is shown first. */
  opensAt?: number;
}

/** A place in the first column of the first sheet. */
export interface Place {
  label: string;
  offset: number;
  /** The input in which the same offset can be edited, if the text is that input as it was typed. */
  input?: number;
}

export interface Note {
  tone: "good" | "bad" | "warning" | "plain";
  title: string;
  text?: string;
  facts?: [label: string, value: string][];
  /** Facts that are folded away, under a heading. */
  more?: [heading: string, facts: [label: string, value: string][]];
  places?: [label: string, places: Place[]];
}

/** How an input was read. */
export interface Reading {
  steps: string[];
  /** The XML that was found, if it is not the input itself and is short enough to edit. */
  editable?: string;
}

export interface Report {
  notes: Note[];
  sheets: Sheet[];
  readings?: Reading[];
  canonical?: Uint8Array<ArrayBuffer>;
  suggestions?: { id: string[]; name: string[] };
  /** Another report of the same job will follow, and replace the notes of this one. */
  unfinished?: boolean;
}

/** A textarea lays out all of its text, so a longer one is kept out of it. */
export const LONGEST_EDITABLE = 100_000;

/** The most bytes that a document may have, also once it is inflated. */
export const LARGEST_DOCUMENT = 32 * 1024 * 1024;
