// Every route through the library must give the same result.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  type CanonicalizeOptions,
  canonicalizeToString,
  type Limits,
  type Name,
  parse,
  XmlError,
} from "../../../mod.ts";
import { throughStream } from "../../../tests/support/streams.ts";
import { select } from "../../../xpath/mod.ts";
import type { Model } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { spell, spellings } from "../../generators/spelling.ts";
import { chunkSizes } from "../inputs/chunks.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { firstVersionMethods, methods, namesOf, type Part, parts, subsetOptions } from "../inputs/methods.ts";
import { attempt, property } from "../property.ts";

const tightLimits: fc.Arbitrary<Partial<Limits>> = fc.oneof(
  { weight: 4, arbitrary: fc.constant({}) },
  {
    weight: 1,
    arbitrary: fc.record(
      {
        depth: fc.nat(5),
        attributes: fc.nat(9),
        nameBytes: fc.nat(12),
        tokenBytes: fc.nat(300),
        entityDepth: fc.nat(2),
      },
      { requiredKeys: [] },
    ),
  },
  { weight: 1, arbitrary: fc.record({ amplification: fc.nat(1), amplificationThreshold: fc.nat(400) }) },
);

const describe = (result: string | XmlError): unknown =>
  result instanceof XmlError ? [result.code, result.message, result.line, result.column] : result;

const routeInputs = fc.tuple(
  models,
  spellings,
  methods,
  fc.option(parts),
  fc.oneof(fc.constant([]), damages(1)),
  chunkSizes,
  tightLimits,
);

export const routes = property(
  "routes",
  routeInputs,
  async ([model, spelling, method, part, damage, sizes, limits]) => {
    const spelt = spell(model, spelling);
    const bytes = damaged(spelt.bytes, damage);
    const reading = { ...spelt.options, limits };
    const options = { ...reading, ...method, ...part && subsetOptions(model, part, method) };
    const direct = await attempt(() => canonicalizeToString(bytes, options));
    assert.deepEqual(describe(await attempt(() => throughStream(bytes, sizes, options))), describe(direct));

    // The tree route parses all before it writes, so of two faults it may meet the other first, and it has two budgets.
    const tree = await attempt(() => parse(bytes, reading));
    const viaTree = tree instanceof XmlError ? tree : await attempt(() => canonicalizeToString(tree, options));
    const isWriters = direct instanceof XmlError &&
      (/^(relative-namespace|selection|limit)$/.test(direct.code) || method.qnameAware);
    if (limits.amplification !== undefined) return "tight budget";
    if (isWriters) assert(viaTree instanceof XmlError);
    else assert.deepEqual(describe(viaTree), describe(direct));
    return direct instanceof XmlError ? "refused" : undefined;
  },
);

/** The node-set that is equivalent to a part, as an XPath expression. */
function expressionFor(model: Model, part: Part): string {
  const { include, exclude, excludeAttributes } = namesOf(model, part);
  const anyOf = (names: Name[]): string =>
    names.map(({ localName, namespace }) => `(local-name() = "${localName}" and namespace-uri() = "${namespace}")`)
      .join(" or ") || "false()";
  const included = include.length > 0 ? `ancestor-or-self::*[${anyOf(include)}]` : "true()";
  return `(//. | //@*[not(${anyOf(excludeAttributes)})] | //namespace::*)[${included} and not(ancestor-or-self::*[${
    anyOf(exclude)
  }])]`;
}

export const subtrees = property(
  "subtrees",
  fc.tuple(models, spellings, firstVersionMethods, parts, chunkSizes),
  async (input) => {
    const [model, spelling, method, part, sizes] = input;
    const { bytes, options } = spell(model, spelling);
    const subset: CanonicalizeOptions = { ...method, ...subsetOptions(model, part, method) };
    const tree = parse(bytes, options);
    const nodes = select(tree, expressionFor(model, part));
    const members = new Set(nodes);
    const expected = canonicalizeToString(tree, { ...method, nodes });
    assert.equal(canonicalizeToString(tree, { ...method, nodes: (node) => members.has(node) }), expected);

    // A node-set may give no bytes. A part that gives none is an error.
    const isEmpty = expected === "";
    for (
      const route of [
        () => throughStream(bytes, sizes, { ...options, ...subset }),
        () => canonicalizeToString(tree, subset),
      ]
    ) {
      const form = await attempt(route);
      assert.equal(form instanceof XmlError ? form.code : form, isEmpty ? "selection" : expected);
    }
    return isEmpty ? "empty" : undefined;
  },
);
