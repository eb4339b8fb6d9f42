import assert from "node:assert/strict";
import { type CanonicalizeOptions, canonicalizeToString, parse, XmlError } from "../../mod.ts";
import { throughStream } from "./streams.ts";

export const encode = (text: string) => new TextEncoder().encode(text);
export const decode = (bytes: Uint8Array) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

/** The bytes of a string in which each character stands for one byte. */
export const latin1 = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));

function routes(input: string | Uint8Array, options: CanonicalizeOptions) {
  const bytes = typeof input === "string" ? encode(input) : input,
    { encoding, doctype, baseUri, resolveEntity, limits } = options;
  return Object.entries({
    "one call": () => canonicalizeToString(input, options),
    "tree": () => canonicalizeToString(parse(input, { encoding, doctype, baseUri, resolveEntity, limits }), options),
    "stream": () => throughStream(bytes, [bytes.length > 5000 ? 4093 : 1], options),
  });
}

/** Checks the canonical form through one call, the tree and the stream. */
export async function expectForm(input: string | Uint8Array, expected: string, options: CanonicalizeOptions = {}) {
  for (const [route, run] of routes(input, options)) {
    assert.deepEqual({ route, form: await run() }, { route, form: expected });
  }
}

export async function expectError(
  input: string | Uint8Array,
  code: string,
  message: RegExp,
  options: CanonicalizeOptions = {},
) {
  for (const [route, run] of routes(input, options)) {
    await expectFailure(run, code, message, `${route}: ${input.slice(0, 200)}`);
  }
}

export async function expectFailure(run: () => unknown, code: string, message: RegExp, what = "") {
  const error = await Promise.resolve().then(run).then(() => undefined, (error) => error);
  assert(error instanceof XmlError, `${what} gave ${error ?? "no error"}, not ${message}`);
  assert.match(`${error.code}: ${error.message}`, new RegExp(`^${code}: .*(${message.source})`, message.flags));
  return error;
}
