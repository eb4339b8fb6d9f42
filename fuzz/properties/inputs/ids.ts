import { copyOf, elementsOf, type Model, type ModelElement, plainAttribute, XML_URI } from "../../generators/model.ts";

export type IdName = "xml:id" | "ID" | "Key";

/** A copy in which each element has one ID of its own, or none at all if no attribute is named for it. */
export function withIds(original: Model, idName?: IdName): Model {
  const model = copyOf(original);
  for (const [at, element] of elementsOf(model.root).entries()) {
    element.attributes = element.attributes.filter(({ localName }) => !/^id$/i.test(localName));
    if (idName === "xml:id") {
      element.attributes.push({ prefix: "xml", localName: "id", namespace: XML_URI, value: `t${at}` });
    } else if (idName) element.attributes.push(plainAttribute(idName, `t${at}`));
  }
  return model;
}

export function idOf({ attributes }: ModelElement): string {
  return attributes.at(-1)!.value;
}
