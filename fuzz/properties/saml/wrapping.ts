// What someone can do with two genuine responses, a forgery, and the service's public key.
import assert from "node:assert/strict";
import fc from "fast-check";
import { canonicalizeToString, parse, type XmlElement, XmlError } from "../../../mod.ts";
import { type Login, verifyResponse } from "../../../saml/mod.ts";
import { identity } from "../../../tests/support/keys.ts";
import { attempt, property } from "../property.ts";
import { encryptedData, encryptedKey } from "./encryption.ts";
import { assertionFor, ISSUER, NOW, responseAround, SAML, SERVICE, signRoot } from "./responses.ts";

/** An element that can be moved about. It declares its own prefix, so it means the same anywhere. */
interface Part {
  readonly name: string;
  attributes: Record<string, string>;
  children: (Part | string)[];
}

const SIGNS = ["assertion", "response", "both"] as const;
const ROLES = ["Response", "Assertion", "EncryptedAssertion", "Signature", "Subject", "NameID", "Attribute", "any"];
const HOLDERS = ["Response", "Assertion", "EncryptedAssertion", "Signature", "Subject", "AttributeStatement", "any"];
const WRAPPERS = ["saml:Advice", "samlp:Extensions", "ds:Object", "saml:Assertion"];
const NAMESPACES: Record<string, string> = {
  saml: `${SAML}assertion`,
  samlp: `${SAML}protocol`,
  ds: "http://www.w3.org/2000/09/xmldsig#",
};
const ENCRYPTED_NAMES: Partial<Record<string, string>> = { NameID: "EncryptedID", Attribute: "EncryptedAttribute" };
const GENUINE = ["ada", "bob"];

const pick = (names: string[]) => fc.record({ name: fc.constantFrom(...names), index: fc.nat(40) });
const shapes = fc.record({
  signs: fc.constantFrom(...SIGNS),
  cipher: fc.constantFrom("", "", "aes128-gcm", "aes128-cbc"),
});
const steps = fc.record({
  kind: fc.constantFrom("move", "copy", "replace", "wrap", "remove", "encrypt", "take ID", "rename user"),
  part: pick(ROLES),
  holder: pick(HOLDERS),
  place: fc.nat(8),
});

type Values<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;
type Shape = Values<typeof shapes>;
type Step = Values<typeof steps>;

/** RSA would take most of the time, and anyone can wrap a key, so here it travels as it is. */
function encrypt(xml: string, cipher: string, name = "EncryptedAssertion"): string {
  const data = encryptedData(xml, { cipher, keyInfo: (secret) => encryptedKey(secret) });
  return `<saml:${name} xmlns:saml="${NAMESPACES.saml}">${data}</saml:${name}>`;
}

const made = new Map<string, Promise<string>>();

function responseFor(user: string, shape: Shape): Promise<string> {
  const id = JSON.stringify([user, shape]);
  if (!made.has(id)) made.set(id, makeResponse(user, shape));
  return made.get(id)!;
}

/** The forger signs too, with a key of their own. */
async function makeResponse(user: string, { signs, cipher }: Shape): Promise<string> {
  const { privateKey: key, certificate } = await identity("P-256", GENUINE.includes(user) ? "provider" : "forger");
  const plain = assertionFor(user);
  const assertion = signs === "response" ? plain : await signRoot(plain, { key, certificate });
  const response = responseAround(cipher ? encrypt(assertion, cipher) : assertion, `_response_${user}`);
  return signs === "assertion" ? response : await signRoot(response, { key, certificate });
}

function partOf({ name, prefix, namespace, attributes, children }: XmlElement): Part {
  return {
    name,
    attributes: {
      [prefix ? `xmlns:${prefix}` : "xmlns"]: namespace,
      ...Object.fromEntries(attributes.map(({ name, value }) => [name, value])),
    },
    children: children.map((child) => child.type === "element" ? partOf(child) : child.textContent),
  };
}

function markupOf(part: Part | string): string {
  if (typeof part === "string") return part;
  const attributes = Object.entries(part.attributes).map(([name, value]) => ` ${name}="${value}"`);
  return `<${part.name}${attributes.join("")}>${part.children.map(markupOf).join("")}</${part.name}>`;
}

function partsIn(part: Part | string): Part[] {
  return typeof part === "string" ? [] : [part, ...part.children.flatMap(partsIn)];
}

function localNameOf({ name }: Part): string {
  return name.replace(/.*:/, "");
}

function choose(parts: Part[], { name, index }: Step["part"]): Part {
  const named = parts.filter((part) => localNameOf(part) === name);
  const candidates = named.length > 0 ? named : parts;
  return candidates[index % candidates.length];
}

/** The first of the documents is the one that will be sent. The others supply parts. */
function apply({ kind, place, ...picks }: Step, documents: Part[]): void {
  const all = documents.flatMap(partsIn);
  const part = choose(all, picks.part);
  const holder = choose(partsIn(documents[0]), picks.holder);
  const twin = choose(partsIn(documents[0]), { ...picks.holder, name: localNameOf(part) });
  const insert = (added: Part): unknown => holder.children.splice(place % (holder.children.length + 1), 0, added);
  function replace(old: Part, ...parts: Part[]): void {
    for (const parent of all) parent.children = parent.children.flatMap((child) => child === old ? parts : [child]);
  }

  const copy = structuredClone(part);
  if (kind === "remove" || kind === "move") replace(part);
  if (kind === "copy" || kind === "move") insert(copy);
  if (kind === "replace") replace(twin, copy);
  if (kind === "take ID") twin.attributes.ID = part.attributes.ID ?? "_ada";
  if (kind === "rename user") choose(all, { ...picks.part, name: "NameID" }).children = ["eve"];
  if (kind === "wrap") {
    const name = WRAPPERS[place % WRAPPERS.length];
    const [prefix] = name.split(":");
    insert({ name, attributes: { [`xmlns:${prefix}`]: NAMESPACES[prefix] }, children: [copy] });
  }
  if (kind === "encrypt") {
    const sealed = encrypt(markupOf(part), place % 2 ? "aes128-gcm" : "aes128-cbc", ENCRYPTED_NAMES[localNameOf(part)]);
    replace(twin, partOf(parse(sealed).root));
  }
}

function checkGenuine({ assertion, ...login }: Login, used: string[]): void {
  const user = login.nameId!;
  assert(GENUINE.includes(user), `${user} has logged in`);
  assert.deepEqual(used, [`_${user}`]);
  assert.deepEqual(login, {
    issuer: ISSUER,
    nameId: user,
    nameIdFormat: "urn:example:format",
    sessionIndex: `session of ${user}`,
    attributes: new Map([["role", [`role of ${user}`]]]),
  });

  const exclusive = { algorithm: "exc-c14n" } as const;
  assert.equal(canonicalizeToString(assertion, exclusive), canonicalizeToString(assertionFor(user), exclusive));
}

export const logins = property(
  "logins",
  fc.record({ shapes: fc.tuple(shapes, shapes, shapes), base: fc.nat(2), steps: fc.array(steps, { maxLength: 5 }) }),
  async ({ shapes, base, steps }) => {
    const responses = await Promise.all([...GENUINE, "eve"].map((user, i) => responseFor(user, shapes[i])));
    const documents = [responses[base], ...responses].map((xml) => partOf(parse(xml).root));
    for (const step of steps) apply(step, documents);

    const used: string[] = [];
    const outcome = await attempt(async () =>
      verifyResponse(markupOf(documents[0]), {
        service: { ...SERVICE, decryptKey: ({ ciphertext }) => ciphertext },
        provider: { entityId: ISSUER, keys: [(await identity("P-256", "provider")).certificate] },
        requestId: "_request",
        isFirstUse: (id) => used.push(id) > 0,
        now: NOW,
        allow: ["cbc"],
      })
    );
    if (!(outcome instanceof XmlError)) return checkGenuine(outcome, used);

    assert.deepEqual(used, []);
    assert(steps.length > 0 || base >= GENUINE.length, `a genuine response was refused: ${outcome.message}`);
    return `refused: ${outcome.code}`;
  },
  2,
);
