// What must hold between a model, its spellings and its canonical form.
import assert from "node:assert/strict";
import fc from "fast-check";
import { type CanonicalizeOptions, canonicalizeToString, compare, parse, XmlError } from "../../../mod.ts";
import { copyOf, elementsOf, joinTexts, type Model, type ModelElement } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { PLAIN, spell, type Spelling, spellings } from "../../generators/spelling.ts";
import { contentKeepingMethods, exclusiveMethods, methods } from "../inputs/methods.ts";
import { attempt, property } from "../property.ts";
import { checkIdempotent, isUnparsable } from "./idempotence.ts";
import { kept, keptOf, modelOf } from "./information.ts";

function formOf(model: Model, spelling: Spelling, method: CanonicalizeOptions): string {
  const { bytes, options } = spell(model, spelling);
  return canonicalizeToString(bytes, { ...options, ...method });
}

export const idempotence = property(
  "idempotence",
  fc.tuple(models, spellings, methods),
  async ([model, spelling, method]) => {
    const form = await attempt(() => formOf(model, spelling, method));
    if (!(form instanceof XmlError)) return checkIdempotent(form, method);
    assert(method.qnameAware && form.code === "namespace", form);
    return "unbound prefix in content";
  },
);

export const roundTrip = property(
  "round-trip",
  fc.tuple(models, spellings, contentKeepingMethods),
  ([model, spelling, method]) => {
    const form = formOf(model, spelling, method);
    if (isUnparsable(form, method)) return "unparsable by design";
    assert.deepEqual(kept(parse(form).children.map(modelOf), method), keptOf(model, method));
  },
);

export const sameSpellings = property(
  "spellings",
  fc.tuple(models, spellings, methods),
  async ([model, spelling, method]) => {
    const { text, options } = spell(model, spelling);
    const outcome = (form: string | XmlError): string => form instanceof XmlError ? form.code : form;
    const plain = outcome(await attempt(() => formOf(model, PLAIN, method)));
    assert.equal(outcome(await attempt(() => formOf(model, spelling, method))), plain);
    assert.equal(outcome(await attempt(() => canonicalizeToString(text, { ...options, ...method }))), plain);
  },
);

const CHANGES: ((element: ModelElement, text: string) => unknown)[] = [
  (element) => element.localName += "x",
  (element, text) => element.children = joinTexts([...element.children, { kind: "text", value: text }]),
  (element, text) => element.attributes.push({ prefix: "", localName: "added", namespace: "", value: text }),
  (element, text) => element.attributes.slice(0, 1).forEach((attribute) => attribute.value += text),
  (element) => element.attributes.pop(),
  (element) => element.children.reverse(),
  (element) => element.children = joinTexts(element.children.slice(1)),
  (element) => element.children.push({ kind: "comment", value: "" }),
];

const changes = fc.tuple(fc.nat(40), fc.nat(CHANGES.length - 1), fc.constantFrom(..."x \r\n\t\xA0<&"));

/** The forms differ exactly if the change touches something that the method keeps. */
export const realChanges = property("changes", fc.tuple(models, spellings, contentKeepingMethods, changes), (input) => {
  const [model, spelling, method, [where, what, text]] = input;
  const other: Model = copyOf(model);
  const elements = elementsOf(other.root);
  CHANGES[what](elements[where % elements.length], text);
  const [a, b] = [spell(model, PLAIN), spell(other, spelling)];
  const difference = compare(a.bytes, b.bytes, { ...b.options, ...method });
  if (difference) assert(difference.path.startsWith("/") && difference.a !== difference.b);
  try {
    assert.deepEqual(keptOf(other, method), keptOf(model, method));
  } catch {
    assert(difference, "a real change left the canonical form as it was");
    return "changed";
  }
  // Elements that look alike may still differ in the unused prefixes that a PrefixList keeps.
  if (!method.inclusivePrefixes?.length) assert.equal(difference, undefined);
});

const portableMethods = fc.oneof(
  exclusiveMethods.map(({ comments }) => ({ algorithm: "exc-c14n" as const, comments })),
  fc.constant({ algorithm: "c14n2" as const }),
);

/** Writes every binding that the payload has, so the envelope may bind the same prefixes to anything. */
export const envelopes = property(
  "envelopes",
  fc.tuple(models, models, fc.nat(40), spellings, portableMethods),
  (input) => {
    const [{ root: payload }, , where, spelling, method] = input;
    const envelope: Model = copyOf(input[1]);
    const hosts = elementsOf(envelope.root);
    const host = hosts[where % hosts.length];
    const marked: ModelElement = {
      ...payload,
      attributes: [...payload.attributes, { prefix: "", localName: "ID", namespace: "", value: "payload" }],
    };
    const within = (element: ModelElement): ModelElement => ({
      ...element,
      scope: [...new Map([...host.scope, ...element.scope])],
      children: element.children.map((child) => child.kind === "element" ? within(child) : child),
    });
    host.children.push(within(marked));
    const alone = formOf({ before: [], root: marked, after: [] }, PLAIN, method);
    assert.equal(formOf(envelope, spelling, { ...method, include: [{ id: "payload" }] }), alone);
  },
);
