import assert from "node:assert/strict";
import { type CanonicalizeOptions, canonicalizeToString } from "../../../mod.ts";

const COMMENT_OR_INSTRUCTION = /<!--[^]*?-->|<\?[^]*?\?>/g;

/** Rewriting binds a prefix to no namespace, as the W3C test cases do, and that cannot be parsed. */
export function isUnparsable(form: string, method: CanonicalizeOptions): boolean {
  return method.prefixRewrite === "sequential" && / xmlns:n\d+=""/.test(form);
}

/** Checks that the form of a whole document is its own form. It names the two cases in which the standards say no. */
export function checkIdempotent(form: string, method: CanonicalizeOptions): string | undefined {
  if (isUnparsable(form, method)) return "unparsable by design";

  // An entity can put a CR into a comment or an instruction, where it has no escape and is read back as a line end.
  const expected = form.replace(COMMENT_OR_INSTRUCTION, (markup) => markup.replace(/\r\n?/g, "\n"));
  assert.equal(canonicalizeToString(form, method), expected);
  return expected === form ? undefined : "CR without an escape";
}
