import { verify, type VerifyOptions } from "../../dsig/mod.ts";
import { decode } from "./expect.ts";
import { hmacKey } from "./templates.ts";

/** The text of all that the signatures cover, under the tests' secret. */
export async function covered(xml: string | Uint8Array, options: VerifyOptions = {}) {
  const signatures = await verify(xml, { hmacKey, ...options });
  return signatures.flatMap(({ references }) => references.map(({ bytes }) => decode(bytes)));
}
