// Only one shape of signature can be verified as its document passes by.
import { XmlError } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import type { Policy } from "../policy.ts";

/** The document may be sound, but only `verify` can tell. */
export class ShapeError extends XmlError {}

export function shapeError(found: string): ShapeError {
  return new ShapeError("signature", shapeMessage(found));
}

export function shapeMessage(found: string): string {
  const shape = "one Signature, with one reference to the root and any others into the Signature";
  return `verifyStream takes ${shape}, but ${found}; use verify for this document`;
}

export function tooMuchToHold(what: string, { limits }: Policy, remedy: string): ShapeError {
  return new ShapeError("limit", `${limitError(what, limits, "heldBytes").message}${remedy}`);
}
