import { XmlError } from "../../base/error.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { Input } from "../../parser/input.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { tagOffsets } from "../../tree/offsets.ts";
import type { Policy } from "../policy.ts";
import { tagOf } from "../syntax/elements.ts";

export type Relation = "before" | "firstIn" | "lastIn" | "after";

/** A document in UTF-8, into which markup can be put while every other byte stays as it is. */
export class EditableDocument {
  readonly tree: DocumentNode;
  readonly #bytes: Uint8Array;

  constructor(source: string | Uint8Array, policy: Policy) {
    this.#bytes = toUtf8(source, policy);
    this.tree = policy.parse(this.#bytes);
  }

  with(markup: string, relation: Relation, element: ElementNode): Uint8Array<ArrayBuffer> {
    const offsets = tagOffsets(element);
    if (!offsets) throw new XmlError("selection", `${tagOf(element)} comes from an entity; choose another place`);
    const opensEmptyTag = relation.endsWith("In") && offsets.lastIn < offsets.firstIn;
    return opensEmptyTag
      ? splice(this.#bytes, offsets.lastIn, offsets.after, `>${markup}</${element.name}>`)
      : splice(this.#bytes, offsets[relation], offsets[relation], markup);
  }
}

/** Returns a copy in UTF-8. A declaration that names another encoding is changed to say so. */
function toUtf8(source: string | Uint8Array, { limits }: Policy): Uint8Array {
  const input = new Input(limits), { scanner } = input;
  const { version, encoding, standalone } = input.readWhole(source);
  if (typeof source !== "string" && scanner.data.buffer === source.buffer) return source.slice();
  if (typeof source === "string" && /^utf-?8$/i.test(encoding ?? "utf-8")) return encodeUtf8(source);
  const rest = standalone ? ` standalone="${standalone}"` : "";
  const declaration = version ? `<?xml version="${version}" encoding="UTF-8"${rest}?>` : "";
  return splice(scanner.data.subarray(0, scanner.end), 0, scanner.pos, declaration);
}

function splice(bytes: Uint8Array, start: number, end: number, text: string): Uint8Array<ArrayBuffer> {
  const inserted = encodeUtf8(text), result = new Uint8Array(bytes.length - (end - start) + inserted.length);
  result.set(bytes.subarray(0, start));
  result.set(inserted, start);
  result.set(bytes.subarray(end), start + inserted.length);
  return result;
}
