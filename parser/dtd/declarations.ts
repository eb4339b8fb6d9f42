// What is kept of a DTD: the parts that can change the canonical form. Values are spans of one store.
import { StringMap } from "../../base/string-map.ts";

export interface ExternalId {
  readonly systemId: string;
  readonly publicId?: string;
}

interface ExternalSource {
  readonly id: ExternalId;
  /** The URI of the entity that holds the declaration, against which the system identifier is resolved (4.2.2). */
  readonly baseUri: string;
  readonly unparsed?: boolean;
}

export interface EntityDeclaration {
  readonly kind: "entity" | "parameter entity" | "DTD";
  readonly name: string;
  /** Whether the declaration stands in the external subset or in a parameter entity. */
  readonly declaredOutside: boolean;
  /** Undefined for an internal entity. */
  readonly external: ExternalSource | undefined;
  /** The replacement text of an internal entity. */
  readonly start: number;
  readonly end: number;
  /** The least that expanding it costs, once that has been worked out. */
  leastCost: number | undefined;
}

/** Attribute types, as far as they differ in effect. */
export type AttributeType = "CDATA" | "ID" | "tokens";

interface AttributeDefinition {
  readonly type: AttributeType;
  /** The number of the last tag that specified the attribute. */
  specifiedIn: number;
}

interface AttributeDefault<Name> {
  readonly definition: AttributeDefinition;
  readonly name: Name;
  readonly start: number;
  readonly end: number;
}

/** What the DTD says of the attributes of one element type. */
export class AttributeList<Name> {
  readonly definitions: StringMap<AttributeDefinition> = new StringMap();
  readonly defaults: AttributeDefault<Name>[] = [];
  /** False if there is no default and every type is CDATA, so that tags need no look-up. */
  hasEffect = false;
}
