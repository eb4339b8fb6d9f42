// The Status of a response (SAML Core, 3.2.2).
import { quote, showInvisible } from "../../base/error.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { SamlError } from "../errors.ts";
import { collapse, optionalChild, PROTOCOL, requiredAttribute, requiredChild, SUCCESS } from "../syntax.ts";

const MOST_CODES = 4;
/** Providers explain a refusal at length, and end with the number that their support asks for. */
const LONGEST_MESSAGE = 500;

export function checkStatus(response: ElementNode, { isSigned }: { isSigned: boolean }): void {
  const status = requiredChild(response, "Status", PROTOCOL);
  let code: ElementNode | undefined = requiredChild(status, "StatusCode", PROTOCOL);
  if (collapse(requiredAttribute(code, "Value")) === SUCCESS) return;

  const codes: string[] = [];
  for (; code && codes.length < MOST_CODES; code = optionalChild(code, "StatusCode", PROTOCOL)) {
    codes.push(quote(code.getAttribute("Value") ?? ""));
  }
  const text = collapse(optionalChild(status, "StatusMessage", PROTOCOL)?.textContent ?? "");
  const message = text && `, with the message "${showInvisible(text.slice(0, LONGEST_MESSAGE))}"`;
  const caveat = isSigned ? "" : " (unverified, since the Response is not signed)";
  throw new SamlError("status", `The status${caveat} is not Success, but ${codes.join(" and ")}${message}`);
}
