// Tokens that a SecurityTokenReference names in its own document (WS-Security 1.1, 7 and 8.3).
import { GREATER, SPACE } from "../../base/ascii.ts";
import { joinBytes, type Octets } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import { type ElementNode, isElementNamed, type Parent } from "../../tree/nodes.ts";
import { WSSE } from "../algorithms.ts";
import type { Targets } from "./targets.ts";
import { targetOf } from "./uris.ts";

const DEFAULT = " xmlns=";

/** Returns undefined for a node that is no such reference, or that names a token by other means. */
export function tokenOf(reference: Parent, targets: Targets): ElementNode | undefined {
  const [child] = isElementNamed(reference, "SecurityTokenReference", WSSE) ? reference.elements(undefined, WSSE) : [];
  if (child?.localName === "KeyIdentifier" && /#SAML(Assertion)?ID$/.test(child.getAttribute("ValueType") ?? "")) {
    return targets.find(child.textContent.trim());
  }

  const top = child?.localName === "Reference" && targetOf(child.getAttribute("URI") ?? "", {})?.top;
  return isId(top) ? targets.find(top.id) : undefined;
}

/** The token is written with its default namespace, and with `xmlns=""` if it has none. */
export function writeToken(
  method: CanonicalizeOptions,
  canonicalize: (method: CanonicalizeOptions) => Octets,
): Octets {
  const inclusivePrefixes = method.algorithm === "exc-c14n"
    ? [...method.inclusivePrefixes ?? [], "#default"]
    : undefined;
  const bytes = canonicalize({ ...method, inclusivePrefixes });

  // A declaration of the default namespace would come right after the name.
  const afterName = bytes.findIndex((byte) => byte === SPACE || byte === GREATER);
  return decodeUtf8(bytes.subarray(afterName, afterName + DEFAULT.length)) === DEFAULT
    ? bytes
    : joinBytes([bytes.subarray(0, afterName), encodeUtf8(`${DEFAULT}""`), bytes.subarray(afterName)]);
}
