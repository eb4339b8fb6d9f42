// Small messages of one kind have the same names and declarations, and learning those takes a quarter of a parse.
import type { Limits } from "../../base/limits.ts";
import { BindingTable } from "./binding-table.ts";
import { LONGEST_KEPT, NameTable } from "./name-table.ts";

/** The names and bindings that have been met. Each is found only by bytes that spell it, and holds copies of those. */
export interface Vocabulary {
  readonly names: NameTable;
  readonly bindings: BindingTable;
}

/** Left by the last parse that reached its end. It has one owner at a time, so a parse that fails takes it along. */
let spare: Vocabulary | undefined;

export function takeVocabulary({ nameBytes }: Limits): Vocabulary {
  // The length of a name is checked only when the name is new.
  const known = nameBytes >= LONGEST_KEPT ? spare : undefined;
  spare = undefined;
  return known ?? { names: new NameTable(), bindings: new BindingTable() };
}

export function leaveVocabulary(vocabulary: Vocabulary): void {
  if (vocabulary.names.suitsOtherDocuments) spare = vocabulary;
}
