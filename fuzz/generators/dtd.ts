import type { Dice } from "./dice.ts";
import { elementsOf, type ModelElement, qualifiedName } from "./model.ts";

/** Declarations that change nothing, with every kind of syntax. */
const IDLE_DECLARATIONS = [
  "<!ELEMENT a (#PCDATA | b | p:c)*>",
  "<!ELEMENT b ((c, d?)+ | (e | f)* )>",
  "<!ELEMENT c EMPTY>",
  "<!ELEMENT d ANY>",
  "<!ELEMENT e (#PCDATA)>",
  '<!NOTATION gif PUBLIC "-//Example//NOTATION GIF//EN">',
  "<!NOTATION png SYSTEM 'viewer'>",
  '<!ENTITY logo SYSTEM "logo.gif" NDATA gif>',
  "<!ATTLIST idle a ID #REQUIRED b (x | 1y) 'x' c NOTATION (gif | png) #IMPLIED d ENTITY #FIXED 'logo'>",
  "<!-- ]> is no end here -->",
  "<?idle ']>?>",
];

/** The attributes of an element as a tag could have them, with every binding in scope as a declaration. */
export function attributePairs(element: ModelElement): Map<string, string> {
  return new Map([
    ...element.scope.map(([prefix, uri]): [string, string] => [prefix ? `xmlns:${prefix}` : "xmlns", uri]),
    ...element.attributes.map((attribute): [string, string] => [qualifiedName(attribute), attribute.value]),
  ]);
}

function entityValue(text: string): string {
  return `"${text.replace(/&(?!e\d+;|amp;)|["%\r]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
}

/** Gathers the declarations and external files that one spelling needs. */
export class DtdBuilder {
  readonly files: Record<string, string> = {};
  /** By "element attribute". */
  readonly defaults: Map<string, string> = new Map();
  readonly tokenized: Set<string> = new Set();
  readonly #declarations: string[] = [];
  readonly #dice: Dice;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  /** Returns a reference to a new entity. A second declaration of it must be ignored. */
  entity(content: string, external: boolean): string {
    const name = `e${this.#declarations.length}`;
    if (external) {
      this.files[`${name}.xml`] = this.#dice.pick(["", '<?xml encoding="UTF-8"?>']) +
        content.replace(/^\uFEFF/, "&#xFEFF;");
    }
    this.#declarations.push(`<!ENTITY ${name} ${external ? `SYSTEM "${name}.xml"` : entityValue(content)}>`);
    if (this.#dice.oneIn(4)) this.#declarations.push(`<!ENTITY ${name} "ignored">`);
    return `&${name};`;
  }

  /** A default fits an attribute that every element of a name has. A token type fits values that it leaves alone. */
  declareAttributes(root: ModelElement, defaults: boolean, types: boolean, spell: (value: string) => string): void {
    const elements = elementsOf(root);
    for (const element of new Set(elements.map(qualifiedName))) {
      const tags = elements.filter((each) => qualifiedName(each) === element).map(attributePairs);
      for (const [name, value] of tags[0]) {
        // Its type can only be ID, which takes no default (xml:id 1.0, 4).
        if (name === "xml:id") continue;

        const key = `${element} ${name}`;
        const values = tags.map((tag) => tag.get(name));
        if (types && this.#dice.oneIn(2) && !values.some((each) => /^ | {2}| $/.test(each ?? ""))) {
          this.tokenized.add(key);
        }
        if (defaults && this.#dice.oneIn(2) && !values.includes(undefined)) this.defaults.set(key, value);
        if (!this.tokenized.has(key) && !this.defaults.has(key)) continue;
        const type = this.tokenized.has(key) ? this.#dice.pick(["NMTOKENS", "IDREFS", "(x|y)"]) : "CDATA";
        const initial = this.defaults.has(key) ? spell(this.tokenized.has(key) ? ` ${value}  ` : value) : "#IMPLIED";
        this.#declarations.push(`<!ATTLIST ${key} ${type} ${initial}>`);
        if (this.#dice.oneIn(4)) this.#declarations.push(`<!ATTLIST ${key} NMTOKEN "ignored">`);
      }
    }
  }

  /** Returns the DOCTYPE, or "" if none is needed. */
  finish(rootName: string, { idle, indirect, external }: Record<"idle" | "indirect" | "external", boolean>): string {
    const dice = this.#dice;
    const extras = idle ? IDLE_DECLARATIONS.filter(() => dice.oneIn(2)) : [];
    const all = [...extras, ...this.#declarations].map((declaration, i) =>
      indirect && dice.oneIn(3) ? `<!ENTITY % p${i} ${entityValue(declaration)}>%p${i};` : declaration
    );
    if (all.length === 0) return "";
    const outside = external ? all.splice(dice.below(all.length + 1)) : [];
    if (outside.length > 0) {
      const ignored = "<![IGNORE[ <!ATTLIST a z CDATA 'z'> <![ nested ]]> ]]>";
      const keywords =
        '<!ENTITY % on "INCLUDE"><!ENTITY % type "CD"><!ENTITY % both "%type;ATA"><!ATTLIST idle z %both; #IMPLIED>';
      this.files["subset.dtd"] = `${keywords}${ignored}<![ %on; [${outside.join("\n")}]]>`;
    }
    return `<!DOCTYPE ${rootName}${outside.length > 0 ? ' SYSTEM "subset.dtd"' : ""} [${
      all.join(dice.pick(["", "\n"]))
    }]>`;
  }
}
