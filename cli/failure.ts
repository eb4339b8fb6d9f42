import { XmlError } from "../base/error.ts";
import { KeyError } from "../keys/errors.ts";
import { withFlagNames } from "./flag-names.ts";

export const DONE = 0;
/** The documents differ, the signature does not hold, or the data cannot be decrypted. */
export const NEGATIVE = 1;
export const BAD_INPUT = 2;

/** An error whose message is ready for the terminal. */
export class Failure extends Error {
  readonly status: number;

  constructor(message: string, status: number = BAD_INPUT) {
    super(message);
    this.status = status;
  }
}

const REFUSALS = ["signature", "digest", "policy", "selection", "decryption"];

/** Tells a document that is refused from a document or key that cannot be read. */
export function statusOf(error: XmlError): number {
  return REFUSALS.includes(error.code) && !(error instanceof KeyError) ? NEGATIVE : BAD_INPUT;
}

export function usageError(problem: string): Failure {
  return new Failure(`c14n: ${problem}\nTry "c14n --help".`);
}

const SYSTEM_ERRORS: Partial<Record<string, string>> = {
  ENOENT: "No such file or folder",
  EISDIR: "This is a folder, not a file",
  ENOTDIR: "A part of the path is not a folder",
  EROFS: "The file system is read-only",
  EACCES: "Permission denied",
  ENOSPC: "No space left on the device",
};

export function systemCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** On Windows, the end of a pipe is the error EOF, for the reader and the writer. */
export function isClosedPipe(error: unknown): boolean {
  return systemCode(error) === "EPIPE" || systemCode(error) === "EOF";
}

export function describeFailure(error: unknown, file = "c14n", status: number = BAD_INPUT): Failure {
  const message = withFlagNames(error instanceof Error ? error.message : String(error));
  if (error instanceof TypeError) return usageError(message);
  if (!(error instanceof XmlError)) return new Failure(`${file}: ${SYSTEM_ERRORS[systemCode(error)] ?? message}`);
  // The position of an XPath error is in the expression, and its message has it.
  const place = error.line === undefined || error.code === "xpath" ? file : `${file}:${error.line}:${error.column}`;
  return new Failure(`${place}: ${message}`, status);
}

/** Runs some work, and lays any error at the door of the file. */
export async function about<Result>(file: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Failure || isClosedPipe(error) ? error : describeFailure(error, file);
  }
}
