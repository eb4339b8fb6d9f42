// xmlsec1, an independent implementation, accepts what `sign` makes.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { sign } from "../../../dsig/mod.ts";
import { XmlError } from "../../../mod.ts";
import { inTemporaryFolder, isInstalled, outputOf } from "../../../scripts/tools.ts";
import { decode } from "../../../tests/support/expect.ts";
import { identity } from "../../../tests/support/keys.ts";
import type { Model } from "../../generators/model.ts";
import { modelsWithout } from "../../generators/models.ts";
import { spell, spellingsWithout } from "../../generators/spelling.ts";
import { type Method, type ReferenceShape, type Shape, shapesWith } from "../inputs/shapes.ts";
import { credentialsOf, SECRET, type Signer, signers } from "../inputs/signers.ts";
import { TROUBLES } from "../libxml2/faults.ts";
import { attempt, type Property, property } from "../property.ts";
import { Plan } from "./plan.ts";

const models = modelsWithout(...TROUBLES);
/** xmlsec1 1.2 expands no entities, and adds no defaults. */
const spellings = spellingsWithout("dtd", "encodings");

function knownMethod(method: Method): Method {
  return method.algorithm === "c14n2" ? { algorithm: "exc-c14n" } : method;
}

/** Nothing is outside the document, and no expression meets a fault of libxml2's XPath. */
function knownReference({ target, enveloped, selection, methods, ...rest }: ReferenceShape): ReferenceShape {
  const xpath = "//*[local-name() = 'b']";
  const simple = typeof selection === "object" && selection && "filter" in selection
    ? { filter: [{ operation: "subtract" as const, xpath }] }
    : { xpath: "not(ancestor-or-self::*[local-name() = 'b'])" };
  return {
    ...rest,
    target: /outside|omitted/.test(target) ? "element" : target,
    enveloped: enveloped === "never" ? "default" : enveloped,
    selection: selection && simple,
    methods: methods.map(knownMethod),
  };
}

const knownShapes = shapesWith(models).map((shape): Shape => ({
  ...shape,
  references: shape.references.map(knownReference),
  method: knownMethod(shape.method),
  idName: "xml:id",
  isRenamed: false,
}));

/** Where the root is left out, libxml2 writes what follows it as if it came before, against C14N 1.0, 2.3. */
function leavesOutFollowedRoot({ root, after }: Model, { references }: Shape): boolean {
  return root.localName === "b" && after.length > 0 && references.some(({ selection }) => selection);
}

/** Debian's xmlsec1 has neither RSA-PSS nor Ed25519. */
const knownSigners = signers.map((signer): Signer => ({
  ...signer,
  pss: false,
  kind: signer.kind === "Ed25519" ? "P-256" : signer.kind,
}));

/** From 1.3 on, xmlsec1 needs this flag to use a key that the signature does not name. */
const LAX = "--lax-key-search";

function agreement(): Property {
  const flags = ["--enabled-reference-uris", "empty,same-doc", "--enabled-key-data", "key-name"];
  if (outputOf(["xmlsec1", "--help-all"]).includes(LAX)) flags.push(LAX);

  return property(
    "xmlsec1",
    fc.tuple(models, spellings, knownShapes, knownSigners)
      .filter(([model, , shape]) => !leavesOutFollowedRoot(model, shape)),
    async ([model, spelling, shape, signer]) => {
      const plan = new Plan(model, shape);
      const { signing } = await credentialsOf(signer);
      const signed = await attempt(() => sign(plan.host && spell(plan.host, spelling).bytes, plan.options(signing)));
      if (signed instanceof XmlError) {
        assert(plan.references.some(({ selection }) => selection) && /selects nothing/.test(signed.message), signed);
        return "XPath selects nothing";
      }

      const [keyFlag, key] = signer.kind === "HMAC"
        ? ["--hmackey", SECRET]
        : ["--pubkey-pem", (await identity(signer.kind)).publicKey];

      await inTemporaryFolder((cwd) => {
        writeFileSync(join(cwd, "key"), key);
        writeFileSync(join(cwd, "signed.xml"), signed);
        const { status, stderr } = spawnSync("xmlsec1", ["--verify", ...flags, keyFlag, "key", "signed.xml"], {
          cwd,
          encoding: "utf8",
        });
        assert.equal(status, 0, `${decode(signed)}\n${stderr}`);
      });
    },
    25,
  );
}

export const xmlsec: Property[] = isInstalled("xmlsec1") ? [agreement()] : [];
