import { encodeUtf8 } from "../../base/utf8.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { VerifyResponseOptions } from "../response/options.ts";
import { verifyResponse } from "../response/verify-response.ts";
import { CERTIFICATE, DOCUMENT } from "./sample.ts";

/** The first round has the code compiled, and the others let V8 learn its types. More gain little. */
const ROUNDS = 8;

/**
 * Checks a built-in response a few times, so that the first real `verifyResponse` is fast. Await it at the top of a
 * Worker's module: that moves the cost of compiling from the first request to start-up, which has a budget of its own.
 * It covers signatures and decryption, so the `warmUp` of `/dsig` is not needed beside it.
 *
 * It uses no randomness, timer or I/O, and changes nothing of whom you trust.
 *
 * @example
 * ```ts
 * import { warmUp } from "@canonxml/c14n/saml";
 *
 * await warmUp();
 * ```
 */
export async function warmUpLogin(): Promise<void> {
  const options: VerifyResponseOptions = {
    service: {
      entityId: "https://app.example.org",
      consumerUrl: "https://app.example.org/acs",
      // The sample's AES key is all zeros, so that no private key is needed.
      decryptKey: () => new Uint8Array(32),
    },
    provider: { entityId: "https://idp.example.org", keys: [encodeUtf8(CERTIFICATE)] },
    requestId: "_request",
    isFirstUse: () => true,
    now: new Date("2030-01-01T12:00:00Z"),
  };

  const posted = encodeBase64(encodeUtf8(DOCUMENT));
  for (let round = 0; round < ROUNDS; round++) await verifyResponse(posted, options);
}
