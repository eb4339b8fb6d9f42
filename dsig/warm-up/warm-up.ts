import { encodeUtf8 } from "../../base/utf8.ts";
import { verify } from "../verify/verify.ts";
import { CERTIFICATE, DOCUMENT } from "./sample.ts";

/** The first round has the code compiled, and the others let V8 learn its types. More gain little. */
const ROUNDS = 12;

/**
 * Verifies a built-in sample a few times, so that the first real `verify` is fast. Await it at the top of a Worker's
 * module: that moves the cost of compiling from the first request to start-up, which has a budget of its own.
 *
 * It uses no randomness, timer or I/O, and changes nothing of whom you trust.
 *
 * @example
 * ```ts
 * import { warmUp } from "@canonxml/c14n/dsig";
 *
 * await warmUp();
 * ```
 */
export async function warmUp(): Promise<void> {
  // A key that comes as bytes is not remembered, so each round reads it anew.
  const keys = [encodeUtf8(CERTIFICATE)];
  for (let round = 0; round < ROUNDS; round++) {
    const [{ references }] = await verify(round % 2 ? DOCUMENT : encodeUtf8(DOCUMENT), { keys });
    references[0].element!.elements("item");
  }
}
