// Whether an assertion was sent to this URL, now, and for this request (SAML Profiles, 4.1.4.2 and 4.1.4.3).
import { tagOf } from "../../base/error.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { mismatch, requireEqual, SamlError } from "../errors.ts";
import { ASSERTION, optionalChild, requiredChild, SAML } from "../syntax.ts";
import { type Clock, timeOf } from "../time.ts";

const BEARER = `${SAML}cm:bearer`;

/** How the assertion came, and how it must have come. */
export interface Delivery {
  readonly response: ElementNode;
  readonly isResponseSigned: boolean;
  readonly consumerUrl: string;
  readonly requestId: string | null;
  readonly clock: Clock;
}

/** Returns the time from which no confirmation can fit any more. */
export function checkDelivery(assertion: ElementNode, delivery: Delivery): Date {
  const { response, consumerUrl, clock } = delivery;
  const found = response.getAttribute("Destination") ?? consumerUrl;
  requireEqual("recipient", "The Destination", { expected: consumerUrl, found });

  const confirmations = requiredChild(assertion, "Subject").elements("SubjectConfirmation", ASSERTION);
  for (const element of [response, ...dataOf(confirmations)]) checkRequest(element, delivery);

  const bearers = dataOf(confirmations.filter((confirmation) => confirmation.getAttribute("Method") === BEARER));
  if (bearers.length === 0) {
    throw new SamlError("structure", "The assertion has no bearer SubjectConfirmation with a SubjectConfirmationData");
  }
  const faults = bearers.map((data) => faultOf(data, delivery));
  if (!faults.includes(undefined)) throw faults[0];

  // A confirmation that does not fit now may fit later, so the last of them counts.
  return clock.expiryOf(
    bearers.reduce((last, data) => Math.max(last, timeOf(data, "NotOnOrAfter") ?? last), -Infinity),
  );
}

function dataOf(confirmations: readonly ElementNode[]): ElementNode[] {
  return confirmations.flatMap((confirmation) => optionalChild(confirmation, "SubjectConfirmationData") ?? []);
}

/** No InResponseTo may differ, whether it is signed or not. */
function checkRequest(element: ElementNode, { requestId }: Delivery): void {
  const found = element.getAttribute("InResponseTo");
  if (found === undefined) return;
  const what = `${requestId === null ? "With requestId null, the" : "The"} InResponseTo of ${tagOf(element)}`;
  requireEqual("request", what, { expected: requestId ?? undefined, found });
}

/** One confirmation must fit as a whole. */
function faultOf(data: ElementNode, delivery: Delivery): SamlError | undefined {
  const { consumerUrl, requestId, clock } = delivery;
  const untimely = clock.faultOf(data);

  const found = data.getAttribute("Recipient");
  if (found !== consumerUrl) return mismatch("recipient", "The Recipient", { expected: consumerUrl, found });
  if (data.getAttribute("NotOnOrAfter") === undefined) {
    return new SamlError("time", `${tagOf(data)} must have a NotOnOrAfter, but has none`);
  }
  if (requestId !== null && !hasSignedRequest(data, delivery)) {
    return mismatch("request", "A signed InResponseTo", { expected: requestId, found: undefined });
  }
  return untimely;
}

function hasSignedRequest(data: ElementNode, { response, isResponseSigned }: Delivery): boolean {
  const signed = isResponseSigned ? [data, response] : [data];
  return signed.some((element) => element.getAttribute("InResponseTo") !== undefined);
}
