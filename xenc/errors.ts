import { XmlError } from "../base/error.ts";

/** For a fault that anyone can see in the document. It must be found before a private key is used. */
export function malformed(problem: string): XmlError {
  return new XmlError("decryption", problem);
}

/**
 * The one error for all that goes wrong once a private key has been used. A sender who can tell two such failures apart
 * can have a ciphertext decrypted piece by piece (XML Encryption 1.1, 6.1).
 */
export function decryptionFailed(): XmlError {
  return new XmlError(
    "decryption",
    "Decryption failed: the data was encrypted for another key, or it is damaged, or its plaintext is refused. " +
      "Which of these is not told, since that would help an attacker",
  );
}
