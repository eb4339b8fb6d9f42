// The many ways to write one model. A failure shrinks to the fewest features that show it.
import fc from "fast-check";
import type { ParseOptions } from "../../mod.ts";
import { Dice } from "./dice.ts";
import { attributePairs, DtdBuilder } from "./dtd.ts";
import { type Encoding, ENCODINGS, UTF_8 } from "./encodings.ts";
import { type Model, type ModelElement, type ModelNode, qualifiedName, XML_URI } from "./model.ts";

const FEATURES = [
  "attribute order",
  "quotes",
  "space in tags",
  "empty tags",
  "references",
  "CDATA",
  "entities",
  "parameter entities",
  "external entities",
  "defaults",
  "types",
  "idle declarations",
  "line ends",
  "superfluous declarations",
  "prolog",
  "encodings",
] as const;

type Feature = typeof FEATURES[number];

export interface Spelling {
  features: Feature[];
  seed: number;
}

interface Spelt {
  bytes: Uint8Array;
  /** The same document as a string. */
  text: string;
  files: Record<string, string>;
  options: ParseOptions;
}

export const PLAIN: Spelling = { features: [], seed: 0 };

export function spellingsWithout(...unwanted: Feature[]): fc.Arbitrary<Spelling> {
  return fc.record({
    features: fc.subarray(FEATURES.filter((feature) => !unwanted.includes(feature))),
    seed: fc.nat(),
  });
}

export const spellings: fc.Arbitrary<Spelling> = spellingsWithout();

export function spell(model: Model, spelling: Spelling): Spelt {
  const chosen = spelling.features.includes("encodings") ? new Dice(spelling.seed + 1).pick(ENCODINGS) : UTF_8;
  const first = new Speller(spelling, chosen).document(model), fits = [...first.text].every(chosen.holds);
  const { text, files } = fits ? first : new Speller(spelling, UTF_8).document(model);
  return {
    text,
    files,
    bytes: (fits ? chosen : UTF_8).encode(text),
    options: { resolveEntity: ({ uri }) => files[uri] },
  };
}

const NAMED: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;", "'": "&apos;" };

class Speller {
  readonly #features: readonly Feature[];
  readonly #encoding: Encoding;
  readonly #dice: Dice;
  readonly #dtd: DtdBuilder;

  constructor({ features, seed }: Spelling, encoding: Encoding) {
    this.#features = features;
    this.#encoding = encoding;
    this.#dice = new Dice(seed);
    this.#dtd = new DtdBuilder(this.#dice);
  }

  #has(feature: Feature): boolean {
    return this.#features.includes(feature);
  }

  #uses(feature: Feature, odds = 2): boolean {
    return this.#has(feature) && this.#dice.oneIn(odds);
  }

  #space(feature: Feature, least: string): string {
    return this.#uses(feature, 3) ? this.#dice.pick([" ", "\n", "\t", "  ", " \n\t"]) : least;
  }

  document({ before, root, after }: Model): Pick<Spelt, "text" | "files"> {
    this.#dtd.declareAttributes(root, this.#has("defaults"), this.#has("types"), (value) => this.#value(value));
    const top = (node: ModelNode): string => this.#space("prolog", "") + this.#node(node, new Map([["xmlns", ""]]));
    const head = before.map(top), tail = [root, ...after].map(top).join("") + this.#space("prolog", "");
    const doctype = this.#dtd.finish(qualifiedName(root), {
      idle: this.#has("idle declarations"),
      indirect: this.#has("parameter entities"),
      external: this.#has("external entities"),
    });
    head.splice(this.#dice.below(head.length + 1), 0, doctype);
    const files = Object.entries(this.#dtd.files).map(([name, text]) => [name, this.#lineEnds(text)]);
    return { text: this.#lineEnds(this.#declaration() + head.join("") + tail), files: Object.fromEntries(files) };
  }

  #declaration(): string {
    const { label } = this.#encoding, standalone = this.#uses("prolog") ? " standalone = 'no' " : "";
    return label || this.#uses("prolog")
      ? `<?xml version="1.0"${label ? ` encoding="${label}"` : ""}${standalone}?>`
      : "";
  }

  /** A lone CR must not come before an LF that is a line end of its own. */
  #lineEnds(text: string): string {
    if (!this.#has("line ends")) return text;
    return text.replace(
      /\n(?=(\n?))/g,
      (_, next: string) => this.#dice.pick(next ? ["\n", "\r\n"] : ["\n", "\r\n", "\r"]),
    );
  }

  #node(node: ModelNode, inherited: ReadonlyMap<string, string>): string {
    if (node.kind === "element") return this.#element(node, inherited);
    if (node.kind !== "instruction") return node.kind === "text" ? this.#text(node.value) : `<!--${node.value}-->`;
    return `<?${node.target}${this.#space("space in tags", node.value && " ")}${node.value}?>`;
  }

  #element(element: ModelElement, inherited: ReadonlyMap<string, string>): string {
    const name = qualifiedName(element),
      pairs = attributePairs(element),
      space = (): string => this.#space("space in tags", "");
    const written = [...pairs].filter(([attribute, value]) => {
      const initial = this.#dtd.defaults.get(`${name} ${attribute}`);
      if (initial !== undefined) return initial !== value || this.#dice.oneIn(4);
      return !/^xmlns(:|$)/.test(attribute) || inherited.get(attribute) !== value ||
        this.#uses("superfluous declarations", 4);
    });
    if (this.#uses("superfluous declarations", 10)) written.push(["xmlns:xml", XML_URI]);
    const attributes = (this.#has("attribute order") ? this.#dice.shuffle(written) : written).map(
      ([attribute, value]) => {
        const padded = this.#dtd.tokenized.has(`${name} ${attribute}`)
          ? value.replace(/^| |$/g, (gap) => gap + " ".repeat(this.#dice.below(3)))
          : value;
        return `${this.#space("space in tags", " ")}${attribute}${space()}=${space()}${this.#value(padded)}`;
      },
    );
    const content = element.children.map((child) =>
      this.#perhapsEntity(this.#node(child, pairs), this.#uses("external entities", 3))
    );
    const start = `<${name}${attributes.join("")}${space()}`;
    return content.length === 0 && this.#uses("empty tags")
      ? `${start}/>`
      : `${start}>${content.join("")}</${name}${space()}>`;
  }

  #perhapsEntity(content: string, external: boolean): string {
    return this.#uses("entities", 5) ? this.#dtd.entity(content, external) : content;
  }

  #value(value: string): string {
    const quote = this.#uses("quotes") ? "'" : '"';
    const characters = [...value].map((character) =>
      character === " " && this.#uses("space in tags", 3)
        ? this.#dice.pick(["\t", "\n"])
        : this.#character(character, `<&\t\n\r${quote}`.includes(character))
    );
    const cut = this.#dice.below(characters.length + 1);
    return quote + characters.slice(0, cut).join("") + this.#perhapsEntity(characters.slice(cut).join(""), false) +
      quote;
  }

  #text(value: string): string {
    const characters = [...value];
    let text = "";
    for (let at = 0, length = 0; at < characters.length; at += length) {
      const piece = characters.slice(at, at + (length = 1 + this.#dice.below(6)));
      const fitsSection = piece.every(this.#encoding.holds) && !/\]\]>|\r/.test(piece.join(""));
      text += fitsSection && this.#uses("CDATA") ? `<![CDATA[${piece.join("")}]]>` : piece
        .map((character, i) =>
          this.#character(
            character,
            "<&\r".includes(character) || (character === ">" && characters[at + i - 1] === "]"),
          )
        )
        .join("");
    }
    return this.#uses("CDATA", 8) ? `${text}<![CDATA[]]>` : text;
  }

  #character(character: string, isMarkup: boolean): string {
    if (!isMarkup && this.#encoding.holds(character) && !this.#uses("references", 4)) return character;
    const code = character.codePointAt(0)!, decimal = `&#${code};`;
    const forms = [
      NAMED[character] ?? decimal,
      decimal,
      `&#x${code.toString(16)};`,
      `&#x00${code.toString(16).toUpperCase()};`,
    ];
    return this.#has("references") ? this.#dice.pick(forms) : forms[0];
  }
}
