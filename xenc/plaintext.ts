// Reading a plaintext where its EncryptedData stood (XML Encryption 1.1, 4.5).
import { isBlank, isSpace } from "../base/characters.ts";
import { joinBytes } from "../base/octets.ts";
import { encodeUtf8 } from "../base/utf8.ts";
import { spellDeclaration } from "../canon/writing/escapes.ts";
import { Input } from "../parser/input.ts";
import type { Binding } from "../parser/tags/namespaces.ts";
import type { ElementNode } from "../tree/nodes.ts";
import type { DecryptionPolicy } from "./options.ts";

export interface Plaintext {
  /** In UTF-8, without any XML declaration. */
  readonly markup: Uint8Array;
  /** The root of a tree of its own. It declares the bindings of the context, and holds the plaintext. */
  readonly holder: ElementNode;
}

/** What a plaintext must be, and what surrounds it. */
export interface Setting {
  readonly isElement: boolean;
  /** The bindings under which it is read. */
  readonly bindings: readonly Binding[];
}

function contextOf(bindings: readonly Binding[]): Uint8Array {
  return encodeUtf8(`<plaintext ${bindings.map(({ prefix, uri }) => spellDeclaration(prefix, uri)).join(" ")}>`);
}

/** As the content of a root element, markup that is not balanced can only be an error. */
export function readPlaintext(bytes: Uint8Array, setting: Setting, policy: DecryptionPolicy): Plaintext | undefined {
  const markup = withoutDeclaration(bytes, setting, policy);
  const whole = joinBytes([contextOf(setting.bindings), markup, encodeUtf8("</plaintext>")]);
  const holder = policy.parse(whole, true).root;
  return setting.isElement && !holdsOneElement(holder) ? undefined : { markup, holder };
}

/** An element after a declaration was written as a document, so the white space around it is no content. */
function withoutDeclaration(bytes: Uint8Array, { isElement }: Setting, { limits }: DecryptionPolicy): Uint8Array {
  const input = new Input(limits);
  const { version } = input.readWhole(bytes);
  const { data, pos, end } = input.scanner;
  const rest = data.subarray(pos, end);
  if (!version || !isElement) return rest;

  const isMarkup = (byte: number): boolean => !isSpace(byte);
  return rest.subarray(rest.findIndex(isMarkup), rest.findLastIndex(isMarkup) + 1);
}

function holdsOneElement(holder: ElementNode): boolean {
  return holder.elements().length === 1 &&
    holder.children.every((child) => child.type !== "text" || isBlank(child.value));
}
