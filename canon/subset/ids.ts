import { quote, XmlError } from "../../base/error.ts";
import { XML_NAMESPACE } from "../../parser/tags/namespaces.ts";
import type { IdTest } from "../../tree/id-index.ts";
import type { Name } from "../options.ts";

export const WSU_NAMESPACE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";

const PLAIN_IDS = ["id", "Id", "ID", "AssertionID", "ResponseID", "RequestID"];

/** Whether an attribute is an ID without a DTD that says so: by xml:id, or by the custom of signed formats. */
function isIdByName(localName: string, namespace: string): boolean {
  if (namespace === "") return PLAIN_IDS.includes(localName);
  return localName === "id" ? namespace === XML_NAMESPACE : localName === "Id" && namespace === WSU_NAMESPACE;
}

/** Those IDs, and the attributes that the option `idAttributes` adds. */
export function idTest(further: readonly Name[] = []): IdTest {
  return (localName, namespace) =>
    isIdByName(localName, namespace) ||
    further.some((name) => name.localName === localName && (name.namespace ?? namespace) === namespace);
}

export function ambiguousIdError(id: string): XmlError {
  return new XmlError("selection", `The ID ${quote(id)} is ambiguous: more than one element has it`);
}

export function missingIdError(id: string): XmlError {
  return new XmlError("selection", `No element has the ID ${quote(id)}`);
}
