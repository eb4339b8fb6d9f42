// A changed signature is refused, or yields the same signed bytes. `diagnose` agrees, and invents no accident.
import assert from "node:assert/strict";
import fc from "fast-check";
import { diagnose, sign, verify } from "../../../dsig/mod.ts";
import { XmlError } from "../../../mod.ts";
import { decode, encode } from "../../../tests/support/expect.ts";
import { models } from "../../generators/models.ts";
import { spell } from "../../generators/spelling.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { shapesWith } from "../inputs/shapes.ts";
import { credentialsOf, signers } from "../inputs/signers.ts";
import { tampered, type Tampering, tamperings } from "../inputs/tampering.ts";
import { attempt, property } from "../property.ts";
import { Plan } from "./plan.ts";
import { editableSpellings } from "./shapes.ts";

const shapes = shapesWith(models).map((shape) => ({ ...shape, keepEncoding: false, isRenamed: false }));

/** Whether a change can be one of white space alone. */
function mayBeAccident({ kind, word }: Tampering): boolean {
  return kind === "empty" || (/text|value/.test(kind) && word.trim() === "");
}

export const damagedSignatures = property(
  "damaged-signatures",
  fc.tuple(
    models,
    editableSpellings,
    shapes,
    signers,
    damages(1),
    fc.array(tamperings, { minLength: 4, maxLength: 4 }),
  ),
  async ([model, spelling, shape, signer, damage, changes]) => {
    const plan = new Plan(model, shape);
    const { signing, trust } = await credentialsOf(signer);
    const signed = await attempt(() => sign(plan.host && spell(plan.host, spelling).bytes, plan.options(signing)));
    if (signed instanceof XmlError) return "not signed";

    // A repeated Signature may well hold twice.
    const covered = async (bytes: Uint8Array): Promise<Set<string>> =>
      new Set(
        (await verify(bytes, { ...trust, ...plan.common })).flatMap(({ references }) =>
          references.map(({ bytes }) => bytes.join())
        ),
      );
    const expected = await covered(signed);

    for (const change of [undefined, ...changes]) {
      const bytes: Uint8Array = change ? encode(tampered(decode(signed), change)) : damaged(signed, damage);
      const actual = await attempt(() => covered(bytes));
      if (!(actual instanceof XmlError)) assert.deepEqual(actual, expected);
      if (change && change !== changes[0]) continue;

      const causes = (await diagnose(bytes, { ...trust, ...plan.common })).map(({ cause }) => cause);
      assert.equal(causes.length > 0, actual instanceof XmlError);
      if (change && !mayBeAccident(change)) {
        for (const cause of causes) assert.match(cause, /changed|refused|wrong-key/);
      }
    }
  },
  6,
);
