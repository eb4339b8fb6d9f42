import { arrayOf, checkOptions, OBJECT, oneOf, type Rules } from "../base/arguments.ts";
import { DEFAULT_LIMITS, withDefaults } from "../base/limits.ts";
import type { Octets } from "../base/octets.ts";
import { EditableDocument, type Replacement } from "../edit/editable-document.ts";
import { XMLENC } from "../keys/algorithms.ts";
import { checkSource, type XmlSource } from "../parser/options.ts";
import type { DocumentNode } from "../tree/nodes.ts";
import { ReadingPolicy } from "../tree/reading-policy.ts";
import { findElements } from "../tree/search.ts";
import { Decrypter, type Sealed } from "./decrypter.ts";
import { decryptionFailed, malformed } from "./errors.ts";
import { canDecrypt, DECRYPTION_LIMITS, type DecryptOptions, KEY_RULES } from "./options.ts";

const RULES: Rules<DecryptOptions> = {
  ...KEY_RULES,
  allow: /* @__PURE__ */ arrayOf(/* @__PURE__ */ oneOf(["cbc", "weak-keys", "doctype"])),
  limits: OBJECT,
};

/**
 * Returns the document in UTF-8, with each EncryptedData replaced by its plaintext, also one that another has held.
 * Anyone can encrypt for your key, so the result proves nothing of its sender: pass it to `verify`.
 *
 * @example
 * ```ts
 * import { verify } from "@canonxml/c14n/dsig";
 * import { decrypt } from "@canonxml/c14n/xenc";
 *
 * async function open(message: Uint8Array, myPrivateKey: string, theirCertificate: string) {
 *   const xml = await decrypt(message, { keys: [myPrivateKey] });
 *   return await verify(xml, { keys: [theirCertificate] });
 * }
 * ```
 *
 * @throws {XmlError} If nothing is encrypted, or any part cannot be decrypted. Once a private key has been used, every
 * failure is the same error, with the code `"decryption"`.
 */
export async function decrypt(source: XmlSource, options: DecryptOptions): Promise<Uint8Array<ArrayBuffer>> {
  checkOptions(options, RULES);
  if (!canDecrypt(options)) throw new TypeError('decrypt needs a key, in the option "keys" or "decryptKey"');
  const limits = withDefaults({ ...DEFAULT_LIMITS, ...DECRYPTION_LIMITS }, options.limits);
  const policy = new ReadingPolicy(options.allow ?? [], limits);

  let document = new EditableDocument(checkSource(source).slice(), policy, false);
  const decrypter = new Decrypter(document.tree, options, policy);
  let layer = await examineAll(document.tree, decrypter);
  if (layer.length === 0) throw malformed("The document has no EncryptedData, so there is nothing to decrypt");

  // A fault of an inner layer would show that the outer one gave well-formed XML.
  try {
    while (true) {
      const result = await openAll(document, layer, decrypter);
      document = new EditableDocument(result, policy, false);
      layer = await examineAll(document.tree, decrypter);
      if (layer.length === 0) return result;
    }
  } catch {
    throw decryptionFailed();
  }
}

/** The outermost EncryptedData elements. All are examined before any is opened. */
async function examineAll(tree: DocumentNode, decrypter: Decrypter): Promise<Sealed[]> {
  const layer: Sealed[] = [];
  for (const element of findElements(tree, "EncryptedData", XMLENC)) {
    if (layer.at(-1)?.element.contains(element)) continue;
    const bindings = decrypter.bindingsIn(element.parent);
    layer.push(await decrypter.examine(element, { bindings, isSigned: false }));
  }
  return layer;
}

async function openAll(document: EditableDocument, layer: readonly Sealed[], decrypter: Decrypter): Promise<Octets> {
  const replacements: Replacement[] = [];
  for (const sealed of layer) {
    const { markup } = await decrypter.open(sealed);
    replacements.push({ anchor: sealed.element, utf8: markup });
  }
  return document.utf8Replacing(replacements);
}
