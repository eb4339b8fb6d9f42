// What is kept of a DTD: the parts that can change the canonical form.
import type { Bytes } from "../bytes.ts";
import type { QName } from "../qname.ts";

export interface ExternalId {
  readonly systemId: string;
  readonly publicId?: string;
}

export interface EntityDeclaration {
  /** How messages refer to the entity. */
  readonly label: string;
  /** The replacement text of an internal entity. */
  readonly text?: Bytes;
  readonly externalId?: ExternalId;
  /** The system identifier, resolved against the entity that holds the declaration (4.2.2). */
  readonly uri?: string;
  readonly unparsed?: boolean;
  /** Whether the declaration stands in the external subset or in a parameter entity. */
  readonly declaredOutside?: boolean;
}

/** Attribute types, as far as they differ in effect. */
export type AttributeType = "CDATA" | "ID" | "tokens";

/** What the DTD says of the attributes of one element type. */
export class AttributeList {
  readonly types: Map<string, AttributeType> = new Map();
  readonly defaults: { readonly name: QName; readonly value: Bytes }[] = [];
  /** False if every type is CDATA, so that no attribute needs a look-up. */
  hasTokenTypes = false;
}
