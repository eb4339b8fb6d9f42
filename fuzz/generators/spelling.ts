// The many ways to write one model. A failure shrinks to the fewest features that show it.
import fc from "fast-check";
import { Dice } from "./dice.ts";
import { attributePairs, DtdBuilder } from "./dtd.ts";
import { COMBINING, type Encoding, ENCODINGS, UTF_8 } from "./encodings.ts";
import { allBut, type Feature, SPELLING_FEATURES } from "./features.ts";
import { type Model, type ModelElement, type ModelNode, qualifiedName, XML_URI } from "./model.ts";

/** External entities need a resolver, so they are for this library's own properties only. */
type Device = typeof SPELLING_FEATURES[number] | "external-entities";

export interface Spelling {
  features: Device[];
  seed: number;
  /** White space to end with. */
  tail?: string;
}

interface Spelt {
  bytes: Uint8Array;
  /** The same document as a string. */
  text: string;
  /** Puts other text into the encoding that the document declares. */
  encode(text: string): Uint8Array;
  files: Record<string, string>;
  options: { resolveEntity(entity: { uri: string }): string | undefined };
}

export const PLAIN: Spelling = { features: [], seed: 0 };

function spellingsAmong(features: Device[]): fc.Arbitrary<Spelling> {
  return fc.record({ features: fc.subarray(features), seed: fc.nat() });
}

/** These need no other file. */
export function spellingsWithout(...unwanted: Feature[]): fc.Arbitrary<Spelling> {
  return spellingsAmong(SPELLING_FEATURES.filter(allBut(unwanted)));
}

export const spellings: fc.Arbitrary<Spelling> = spellingsAmong([...SPELLING_FEATURES, "external-entities"]);

export function spellingsWith(...wanted: Device[]): fc.Arbitrary<Spelling> {
  return spellings.map(({ features, seed }) => ({ features: [...features, ...wanted], seed }));
}

function encodingOf({ features, seed }: Spelling): Encoding {
  if (!features.includes("encodings")) return UTF_8;
  return new Dice(seed + 1).pick(features.includes("combining-encodings") ? [...ENCODINGS, COMBINING] : ENCODINGS);
}

export function spell(model: Model, spelling: Spelling): Spelt {
  const chosen = encodingOf(spelling);
  const first = new Speller(spelling, chosen).document(model);
  const fits = chosen === UTF_8 || [...first.text].every(chosen.holds);
  const { text: body, files } = fits ? first : new Speller(spelling, UTF_8).document(model);
  const { encode } = fits ? chosen : UTF_8;
  const text = body + (spelling.tail ?? "");
  return {
    text,
    files,
    encode,
    bytes: encode(text),
    options: { resolveEntity: ({ uri }) => files[uri] },
  };
}

const NAMED: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;", "'": "&apos;" };

class Speller {
  readonly #features: readonly Device[];
  readonly #encoding: Encoding;
  readonly #dice: Dice;
  readonly #dtd: DtdBuilder;
  /** Whether a CR may stand for itself: in the replacement text of an internal entity it is no line end (XML 1.0, 2.11). */
  #keepsReturns = false;

  constructor({ features, seed }: Spelling, encoding: Encoding) {
    this.#features = features;
    this.#encoding = encoding;
    this.#dice = new Dice(seed);
    this.#dtd = new DtdBuilder(this.#dice);
  }

  #has(feature: Device): boolean {
    return this.#features.includes(feature);
  }

  #uses(feature: Device, odds = 2): boolean {
    return this.#has(feature) && this.#dice.oneIn(odds);
  }

  #space(feature: Device, least: string): string {
    if (!this.#uses(feature, 3)) return least;
    return this.#dice.pick([" ", "\n", "\t", "  ", " \n\t", ...this.#keepsReturns ? ["\r", "\r\n"] : []]);
  }

  document({ before, root, after }: Model): Pick<Spelt, "text" | "files"> {
    this.#dtd.declareAttributes(root, this.#has("defaults"), this.#has("types"), (value) => this.#value(value));
    const top = (node: ModelNode): string => this.#space("prolog", "") + this.#node(node, new Map([["xmlns", ""]]));
    const head = before.map(top);
    const tail = [root, ...after].map(top).join("") + this.#space("prolog", "");
    const doctype = this.#dtd.finish(qualifiedName(root), {
      idle: this.#has("idle-declarations"),
      indirect: this.#has("parameter-entities"),
      external: this.#has("external-entities"),
    });
    head.splice(this.#dice.below(head.length + 1), 0, doctype);
    const files = Object.entries(this.#dtd.files).map(([name, text]) => [name, this.#lineEnds(text)]);
    return { text: this.#lineEnds(this.#declaration() + head.join("") + tail), files: Object.fromEntries(files) };
  }

  #declaration(): string {
    const { label } = this.#encoding;
    const standalone = this.#uses("prolog") ? " standalone = 'no' " : "";
    return label || this.#uses("prolog")
      ? `<?xml version="1.0"${label ? ` encoding="${label}"` : ""}${standalone}?>`
      : "";
  }

  /** A lone CR must not come before an LF that is a line end of its own. */
  #lineEnds(text: string): string {
    if (!this.#has("line-ends")) return text;
    return text.replace(
      /\n(?=(\n?))/g,
      (_, next: string) => this.#dice.pick(next ? ["\n", "\r\n"] : ["\n", "\r\n", "\r"]),
    );
  }

  #node(node: ModelNode, inherited: ReadonlyMap<string, string>): string {
    if (node.kind === "element") return this.#element(node, inherited);
    if (node.kind !== "instruction") return node.kind === "text" ? this.#text(node.value) : `<!--${node.value}-->`;
    return `<?${node.target}${this.#space("space-in-tags", node.value && " ")}${node.value}?>`;
  }

  #element(element: ModelElement, inherited: ReadonlyMap<string, string>): string {
    const name = qualifiedName(element);
    const pairs = attributePairs(element);
    const space = (): string => this.#space("space-in-tags", "");
    const written = [...pairs].filter(([attribute, value]) => {
      const initial = this.#dtd.defaults.get(`${name} ${attribute}`);
      if (initial !== undefined) return initial !== value || this.#dice.oneIn(4);
      return !/^xmlns(:|$)/.test(attribute) || inherited.get(attribute) !== value ||
        this.#uses("superfluous-declarations", 4);
    });
    if (this.#uses("superfluous-declarations", 10)) written.push(["xmlns:xml", XML_URI]);
    const attributes = (this.#has("attribute-order") ? this.#dice.shuffle(written) : written).map(
      ([attribute, value]) => {
        const padded = this.#dtd.tokenized.has(`${name} ${attribute}`)
          ? value.replace(/^| |$/g, (gap) => gap + " ".repeat(this.#dice.below(3)))
          : value;
        return `${this.#space("space-in-tags", " ")}${attribute}${space()}=${space()}${this.#value(padded)}`;
      },
    );
    const content = element.children.map((child) =>
      child.kind === "text" || this.#has("markup-in-entities")
        ? this.#perhapsEntity(() => this.#node(child, pairs), this.#uses("external-entities", 3))
        : this.#node(child, pairs)
    );
    const start = `<${name}${attributes.join("")}${space()}`;
    return content.length === 0 && this.#uses("empty-tags")
      ? `${start}/>`
      : `${start}>${content.join("")}</${name}${space()}>`;
  }

  #perhapsEntity(write: () => string, external: boolean): string {
    if (!this.#uses("entities", 4)) return write();

    const outer = this.#keepsReturns;
    this.#keepsReturns = !external && this.#has("returns-in-entities");
    const content = write();
    this.#keepsReturns = outer;
    return this.#dtd.entity(content, external);
  }

  /** Each white space character that stands for itself is read as a space (XML 1.0, 3.3.3). */
  #value(value: string): string {
    const quote = this.#uses("quotes") ? "'" : '"';
    const write = (character: string): string => {
      if (character === " " && this.#keepsReturns) return this.#dice.pick(["\r", "\r", "\n", " "]);
      if (character === " " && this.#uses("space-in-tags", 3)) return this.#dice.pick(["\t", "\n"]);
      return this.#character(character, `<&\t\n\r${quote}`.includes(character));
    };

    const characters = [...value];
    const head = characters.splice(0, this.#dice.below(characters.length + 1)).map(write).join("");
    return quote + head + this.#perhapsEntity(() => characters.map(write).join(""), false) + quote;
  }

  #text(value: string): string {
    const characters = [...value];
    const isLineEnd = (character: string): boolean => character === "\r" && !this.#keepsReturns;
    const isMarkup = (character: string, at: number): boolean =>
      "<&".includes(character) || isLineEnd(character) || (character === ">" && characters[at - 1] === "]");

    let text = "";
    for (let at = 0; at < characters.length;) {
      const piece = characters.slice(at, at + 1 + this.#dice.below(6));
      const fitsSection = piece.every(this.#encoding.holds) && !piece.some(isLineEnd) &&
        !piece.join("").includes("]]>");
      text += fitsSection && this.#uses("cdata")
        ? `<![CDATA[${piece.join("")}]]>`
        : piece.map((character, i) => this.#character(character, isMarkup(character, at + i))).join("");
      at += piece.length;
    }
    return this.#uses("cdata", 8) ? `${text}<![CDATA[]]>` : text;
  }

  #character(character: string, isMarkup: boolean): string {
    if (!isMarkup && this.#encoding.holds(character) && !this.#uses("references", 4)) return character;
    const code = character.codePointAt(0)!;
    const decimal = `&#${code};`;
    const forms = [
      NAMED[character] ?? decimal,
      decimal,
      `&#x${code.toString(16)};`,
      `&#x00${code.toString(16).toUpperCase()};`,
    ];
    return this.#has("references") ? this.#dice.pick(forms) : forms[0];
  }
}
