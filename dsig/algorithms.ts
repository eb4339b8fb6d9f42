// The identifiers of the transforms of XML Signature 1.1, section 6, and of WS-Security.
import { algorithmOf } from "../canon/algorithms.ts";
import { DSIG } from "../keys/algorithms.ts";

const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
export const WSSE = `${WSS}wssecurity-secext-1.0.xsd`;

export const ENVELOPED_TRANSFORM = `${DSIG}enveloped-signature`;
export const BASE64_TRANSFORM = `${DSIG}base64`;
export const XPATH_TRANSFORM = "http://www.w3.org/TR/1999/REC-xpath-19991116";
export const FILTER_TRANSFORM = "http://www.w3.org/2002/06/xmldsig-filter2";
export const FILTER_OPERATIONS: readonly unknown[] = ["intersect", "subtract", "union"];
export const TOKEN_TRANSFORM = `${WSS}soap-message-security-1.0#STR-Transform`;
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";

export function isBuiltInTransform(uri: string): boolean {
  return algorithmOf(uri) !== undefined ||
    [ENVELOPED_TRANSFORM, BASE64_TRANSFORM, XPATH_TRANSFORM, FILTER_TRANSFORM, TOKEN_TRANSFORM].includes(uri);
}
