// What can be seen in a part that no accident explains. A clue proves nothing, and holds no content.
import { bindingsInScope } from "../../tree/namespace-nodes.ts";
import type { ElementNode, Parent } from "../../tree/nodes.ts";
import { elementsIn } from "../../tree/walks.ts";
import { partsOfSignature } from "../syntax/signature.ts";
import { REPLACEMENT } from "./accidents/encoding.ts";
import { customaryNamespaces, isMachineMade } from "./forms/customary.ts";
import { listOf, neededBy, prefixOfQName } from "./forms/usage.ts";
import type { Subject } from "./subject.ts";

const INDENTED = />(?:&#xD;|\r)?\n[ \t]+</;
/** Attributes and elements whose values are QNames in XML Schema, WSDL and SOAP. */
const HOLDS_QNAME = ["type", "base", "ref", "element", "faultcode"];
/** Clues are sought even when the budget is spent, so only the start of a large part is read. */
const MOST_NODES = 20_000;
/** Each costs a look at all the declarations around it. */
const MOST_QNAMES = 200;

const aboutNames = /* @__PURE__ */ new WeakMap<Parent, string[]>();

export function cluesIn(subject: Subject): string[] {
  const top = subject.reference ? subject.top ?? subject.tree : subject.place.version.document;
  if (top && !aboutNames.has(top)) aboutNames.set(top, cluesInNames(elementsIn(top, MOST_NODES)));

  const clues = [...top ? aboutNames.get(top)! : []];
  if (top && isIndentedAlone(subject)) {
    clues.push("this XML is indented while its SignedInfo is not, so a formatter may have passed over it");
  }
  if (subject.form.includes(REPLACEMENT)) {
    clues.push("it holds U+FFFD, which a reader puts for bytes that are not UTF-8");
  }
  return clues;
}

function cluesInNames(elements: readonly ElementNode[]): string[] {
  const clues: string[] = [];
  const machineMade = elements.flatMap(neededBy).map(({ prefix }) => prefix).filter(isMachineMade);
  if (machineMade.length > 0) {
    clues.push(`the prefixes look machine-made (${listOf(machineMade)}), so a serializer may have renamed them`);
  }

  const undeclared = elements.flatMap(qNamesOf).slice(0, MOST_QNAMES)
    .filter(({ element, prefix }) => !bindingsInScope(element).some((binding) => binding.prefix === prefix))
    .map(({ prefix }) => prefix);
  if (undeclared.length > 0) {
    clues.push(
      `a QName in a value has an undeclared prefix (${
        listOf(undeclared)
      }), so a serializer may have dropped declarations`,
    );
  }
  return clues;
}

/** Other values with one colon, such as "tel:home", are not taken for QNames. */
function qNamesOf(element: ElementNode): { element: ElementNode; prefix: string }[] {
  const holders = element.last === element.order + 1 ? [element, ...element.attributes] : element.attributes;
  return holders.flatMap(({ localName, textContent }) => {
    const prefix = prefixOfQName(textContent);
    if (prefix === undefined) return [];
    const isQName = HOLDS_QNAME.includes(localName) || (prefix.length > 1 && customaryNamespaces(prefix).length > 0);
    return isQName ? [{ element, prefix }] : [];
  });
}

function isIndentedAlone({ reference, form, signature }: Subject): boolean {
  const { signedInfo } = partsOfSignature(signature);
  return reference !== undefined && INDENTED.test(form) && signedInfo.children.every(({ type }) => type !== "text");
}
