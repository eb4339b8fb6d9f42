import { createPrivateKey } from "node:crypto";
import { isString } from "../../base/arguments.ts";
import { CR, LF } from "../../base/ascii.ts";
import { XmlError } from "../../base/error.ts";
import { KeyError } from "../../keys/errors.ts";
import { encrypted, textOrDer } from "../../keys/pem.ts";
import { readPrivateKey } from "../../keys/private-key.ts";
import { about } from "../failure.ts";
import { readWhole } from "./input.ts";

/** A pipe can be read only once, and several keys may share a passphrase. */
const passphrases = new Map<string, Promise<Uint8Array>>();

/** The bytes of a private key, in a form that the library reads. */
export function readKeyFile(path: string, passphrasePath: string | undefined): Promise<Uint8Array> {
  return about(path, async () => {
    const bytes = await readWhole(path);
    try {
      readPrivateKey(bytes);
      return bytes;
    } catch (error) {
      if (!passphrasePath || !(error instanceof XmlError) || error.message !== encrypted().message) throw error;
    }

    if (!passphrases.has(passphrasePath)) passphrases.set(passphrasePath, readPassphrase(passphrasePath));
    return decrypted(bytes, await passphrases.get(passphrasePath)!);
  });
}

/** As for OpenSSL, the passphrase is the first line of its file. */
async function readPassphrase(path: string): Promise<Uint8Array> {
  const lines = await readWhole(path);
  const end = lines.findIndex((byte) => byte === LF || byte === CR);
  return end < 0 ? lines : lines.slice(0, end);
}

/** The runtime's own message is left out, since it could quote the key. */
function decrypted(bytes: Uint8Array, passphrase: Uint8Array): Uint8Array {
  const key = textOrDer(bytes);
  const format = isString(key) ? "pem" : "der";
  try {
    const object = createPrivateKey({ key, format, type: "pkcs8", passphrase } as never);
    return object.export({ type: "pkcs8", format: "der" });
  } catch {
    const cause = "the passphrase is wrong, or this runtime lacks the key's type or cipher";
    throw new KeyError(`The key cannot be decrypted: ${cause}`);
  }
}
