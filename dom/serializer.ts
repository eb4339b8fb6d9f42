import { Budget } from "../base/budget.ts";
import { isBlank, isNcName } from "../base/characters.ts";
import { quote, XmlError } from "../base/error.ts";
import { type Limits, tooLarge } from "../base/limits.ts";
import { firstChildOf, refuseParserError } from "./html.ts";
import { requireMember } from "./members.ts";
import { NamespaceFixer } from "./namespace-fixer.ts";
import {
  CDATA_SECTION,
  COMMENT,
  DOCUMENT,
  DOCUMENT_TYPE,
  ELEMENT,
  hasType,
  PROCESSING_INSTRUCTION,
  type SourceNode,
  TEXT,
} from "./nodes.ts";

/** What a parser would take for markup, or would normalize (XML 1.0, 2.11 and 3.3.3). */
const UNSAFE_IN_TEXT = /[&<>\r]/g;
const UNSAFE_IN_VALUE = /[&<"\t\n\r]/g;

/** Writes a DOM as XML that parses to exactly the same nodes, or fails. The parser then checks all else. */
export class Serializer {
  readonly #open: { element: SourceNode; name: string }[] = [];
  readonly #budget: Budget;
  readonly #namespaces: NamespaceFixer;
  #xml = "";

  constructor(limits: Limits) {
    this.#budget = new Budget(limits);
    this.#budget.document = this;
    this.#namespaces = new NamespaceFixer(this.#budget);
  }

  /** About the size of what the DOM itself has held so far. */
  get bytesRead(): number {
    return this.#xml.length - this.#budget.spent;
  }

  serialize(top: SourceNode): string {
    let node = hasType(top, DOCUMENT) ? requireMember(top, "firstChild") : top;

    while (node || this.#open.length > 0) {
      if (!node) {
        const closed = this.#endElement();
        node = closed === top ? null : requireMember(closed, "nextSibling");
      } else if (hasType(node, ELEMENT)) {
        this.#startElement(node);
        node = firstChildOf(node);
      } else {
        if (this.#open.length > 0 || !isOutsideTheModel(node)) this.#write(spellLeaf(node));
        node = requireMember(node, "nextSibling");
      }
    }
    return this.#xml;
  }

  #startElement(element: SourceNode): void {
    requireMember(element, "nodeName");
    refuseParserError(element);
    const { name, attributes } = this.#namespaces.enter(element);
    this.#open.push({ element, name });

    this.#write(`<${name}`);
    for (const [name, value] of attributes) this.#write(` ${name}="${escape(value, UNSAFE_IN_VALUE)}"`);
    this.#write(">");
  }

  #endElement(): SourceNode {
    const { element, name } = this.#open.pop()!;
    this.#namespaces.leave();
    this.#write(`</${name}>`);
    return element;
  }

  #write(markup: string): void {
    try {
      this.#xml += markup;
    } catch {
      throw tooLarge("a string", this.#xml.length + markup.length);
    }
  }
}

/** Beside the root, xmldom keeps white space, and the XML declaration as a processing instruction. */
function isOutsideTheModel({ nodeType, target, data }: SourceNode): boolean {
  if (nodeType === PROCESSING_INSTRUCTION) return target === "xml";
  return nodeType === DOCUMENT_TYPE || (nodeType === TEXT && isBlank(data));
}

/** Comments and processing instructions have no references, so what would end or change one cannot be in it. */
function spellLeaf(node: SourceNode): string {
  const { nodeType, nodeName, target, data } = node;
  if (nodeType === TEXT || nodeType === CDATA_SECTION) requireMember(node, "data");
  const text = String(data ?? "");
  switch (nodeType) {
    case TEXT:
    case CDATA_SECTION:
      return escape(text, UNSAFE_IN_TEXT);
    case COMMENT:
      if (!/--|-$|\r/.test(text)) return `<!--${text}-->`;
      throw cannotHold(`the comment ${quote(text)}: it has "--" or a carriage return, or ends with "-"`);
    case PROCESSING_INSTRUCTION:
      if (!isNcName(target)) throw cannotHold(`a processing instruction with the target ${quote(target)}`);
      if (!/\?>|^[ \t\n]|\r/.test(text)) return `<?${target} ${text}?>`;
      throw cannotHold(`the instruction ${quote(text)}: it has "?>" or a carriage return, or starts with white space`);
    default:
      throw cannotHold(`the DOM's node ${quote(String(nodeName))}, of nodeType ${nodeType}, where it stands`);
  }
}

function escape(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (character) => `&#${character.charCodeAt(0)};`);
}

function cannotHold(what: string): XmlError {
  return new XmlError("syntax", `XML cannot hold ${what}`);
}
