// The Conditions of an assertion (SAML Core, 2.5.1; Profiles, 4.1.4.2).
import { quote, tagOf } from "../../base/error.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { SamlError } from "../errors.ts";
import type { Service } from "../parties.ts";
import { ASSERTION, collapse, optionalChild } from "../syntax.ts";
import type { Clock } from "../time.ts";

/** `isFirstUse` sees to OneTimeUse, and a ProxyRestriction binds only those who issue assertions themselves. */
const KNOWN_CONDITIONS = ["AudienceRestriction", "OneTimeUse", "ProxyRestriction"];
const MOST_SHOWN = 3;

export function checkConditions(assertion: ElementNode, { entityId }: Service, clock: Clock): void {
  const conditions = optionalChild(assertion, "Conditions");
  const restrictions = conditions?.elements("AudienceRestriction", ASSERTION) ?? [];
  if (!conditions || restrictions.length === 0) {
    throw new SamlError(
      "audience",
      `The assertion has no AudienceRestriction, but must name ${quote(entityId)} in one`,
    );
  }
  for (const restriction of restrictions) checkAudience(restriction, entityId);
  clock.check(conditions);

  const unknown = conditions.elements().find((condition) => !isKnown(condition));
  if (!unknown) return;
  const known = KNOWN_CONDITIONS.join(", ");
  throw new SamlError("condition", `The assertion has the condition ${tagOf(unknown)}; only ${known} are understood`);
}

function isKnown({ localName, namespace }: ElementNode): boolean {
  return namespace === ASSERTION && KNOWN_CONDITIONS.includes(localName);
}

function checkAudience(restriction: ElementNode, entityId: string): void {
  const audiences = restriction.elements("Audience", ASSERTION).map(({ textContent }) => collapse(textContent));
  if (audiences.includes(entityId)) return;
  const found = audiences.slice(0, MOST_SHOWN).map(quote).join(" or ") || "missing";
  throw new SamlError("audience", `The Audience is ${found}, but must be the service's entityId ${quote(entityId)}`);
}
