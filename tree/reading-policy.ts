import { type Located, XmlError } from "../base/error.ts";
import { DEFAULT_LIMITS, type Limits } from "../base/limits.ts";
import { DOCTYPE_REJECTED, type ParseOptions } from "../parser/options.ts";
import { TreeBuilder } from "./builder.ts";
import type { DocumentNode } from "./nodes.ts";

/** How one call reads a stranger's document: within limits, and refusing what the option `allow` does not list. */
export class ReadingPolicy<Allowance extends string = never, Table extends Limits = Limits> {
  readonly limits: Table;
  /** With the part of the limits that the parser and the canonicalizer know. */
  readonly parseOptions: Pick<ParseOptions, "doctype" | "limits">;
  readonly #allowed: readonly string[];

  constructor(allow: readonly (Allowance | "doctype")[], limits: Table) {
    const changed = Object.entries(limits).filter(([name, limit]) =>
      name in DEFAULT_LIMITS && limit !== DEFAULT_LIMITS[name as keyof Limits]
    );
    this.limits = limits;
    this.parseOptions = {
      doctype: allow.includes("doctype") ? "allow" : "reject",
      limits: changed.length > 0 ? Object.fromEntries(changed) : undefined,
    };
    this.#allowed = [...allow];
  }

  allows(allowance: Allowance | "doctype"): boolean {
    return this.#allowed.includes(allowance);
  }

  require(allowance: Allowance | "doctype", what: string, position?: Located): void {
    if (this.allows(allowance)) return;
    throw new XmlError("policy", `${what} is refused unless the option allow has "${allowance}"`, position);
  }

  /** Bytes that are its own, because nothing will change them, are not copied. */
  parse(source: string | Uint8Array, isOwn?: boolean): DocumentNode {
    return this.judge(() => new TreeBuilder().build(source, this.parseOptions, isOwn));
  }

  /** Runs a parser that has `parseOptions`, and judges what it has met. */
  judge<Parsed extends object>(parse: () => Parsed): Parsed {
    try {
      return parse();
    } catch (error) {
      if (error instanceof XmlError && error.message === DOCTYPE_REJECTED) this.require("doctype", "A DOCTYPE", error);
      throw error;
    }
  }
}
