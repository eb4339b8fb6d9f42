// In a project of your own, the imports come from "@canonxml/c14n/dsig" and "@canonxml/c14n".
import { verify, type VerifyOptions } from "../../dsig/mod.ts";
import { type XmlElement, XmlError, type XmlNode, type XmlSource } from "../../mod.ts";

export const ASSERTION = "urn:oasis:names:tc:SAML:2.0:assertion";
const PROTOCOL = "urn:oasis:names:tc:SAML:2.0:protocol";

/**
 * The one assertion of a SAML Response, read from signed bytes. A provider signs the assertion, the Response or both.
 * A signature anywhere else, as on an assertion in Advice, is about someone else and is not chosen.
 */
export async function signedAssertion(xml: XmlSource, options: VerifyOptions): Promise<XmlElement> {
  const holders: XmlElement[] = [];
  const signatures = await verify(xml, {
    ...options,
    signatures({ parent }) {
      if (parent.type !== "element" || !(isResponse(parent) || isItsAssertion(parent))) return false;
      holders.push(parent);
      return true;
    },
  });

  // A signature still holds when it is moved, so each must cover the element in which it stands: SAML Core, 5.4.2.
  const signed = signatures.map(({ references }, index) => {
    const [{ uri, element }] = references;
    const holder = holders[index];
    const coversHolder = uri === "" ? isResponse(holder) : uri === `#${holder.getAttribute("ID") ?? ""}`;
    if (references.length === 1 && coversHolder && element?.localName === holder.localName) return element;
    throw new XmlError("signature", "A signature does not cover the element in which it stands");
  });

  const responses = signed.filter(isResponse);
  const assertions = responses.length > 0 ? responses.flatMap((one) => one.elements("Assertion", ASSERTION)) : signed;
  if (assertions.length === 1) return assertions[0];
  throw new XmlError("signature", `Expected one signed assertion, but found ${assertions.length}`);
}

function isResponse(node: XmlNode): boolean {
  return is(node, "Response", PROTOCOL) && node.parent?.type === "document";
}

function isItsAssertion(element: XmlElement): boolean {
  return is(element, "Assertion", ASSERTION) && isResponse(element.parent);
}

function is(node: XmlNode, localName: string, namespace: string): boolean {
  return node.type === "element" && node.localName === localName && node.namespace === namespace;
}
