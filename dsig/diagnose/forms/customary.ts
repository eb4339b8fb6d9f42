// The prefixes that signers customarily give to well-known namespaces, the commonest first.
import { DSIG, XMLENC } from "../../../keys/algorithms.ts";
import { EXCLUSIVE, WSSE } from "../../algorithms.ts";

export const SCHEMA = "http://www.w3.org/2001/XMLSchema";
export const SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance";

const SAML = "urn:oasis:names:tc:SAML";
const UBL = "urn:oasis:names:specification:ubl:schema:xsd";
const WSS = "http://docs.oasis-open.org/wss";

/** "" is the default namespace. */
const PREFIXES: readonly (readonly [namespace: string, ...prefixes: string[]])[] = [
  [DSIG, "ds", "", "dsig", "xmldsig", "sig"],
  [EXCLUSIVE, "ec", "", "c14n", "exc14n", "xc14n"],
  ["http://www.w3.org/2002/06/xmldsig-filter2", "dsig-xpath", "", "dsig-filter2", "xpf"],
  ["http://www.w3.org/2009/xmldsig11#", "dsig11", "", "ds11"],
  [XMLENC, "xenc", "", "e"],
  ["http://uri.etsi.org/01903/v1.3.2#", "xades", "", "etsi"],
  [`${SAML}:2.0:assertion`, "saml", "saml2", ""],
  [`${SAML}:2.0:protocol`, "samlp", "saml2p", ""],
  [`${SAML}:2.0:metadata`, "md", ""],
  [`${SAML}:metadata:ui`, "mdui"],
  [`${SAML}:metadata:attribute`, "mdattr"],
  [`${SAML}:metadata:algsupport`, "alg"],
  ["http://docs.oasis-open.org/wsfed/federation/200706", "fed"],
  ["http://docs.oasis-open.org/wsfed/authorization/200706", "auth"],
  [`${SAML}:1.0:assertion`, "saml", "saml1", ""],
  [`${SAML}:1.0:protocol`, "samlp", "saml1p", ""],
  [
    "http://schemas.xmlsoap.org/soap/envelope/",
    "soap",
    "soapenv",
    "SOAP-ENV",
    "s",
    "S",
    "env",
    "soap11",
    "soap-env",
    "S11",
    "",
  ],
  ["http://www.w3.org/2003/05/soap-envelope", "soap", "env", "s", "soapenv", "soap12", "S", "SOAP-ENV", "S12", ""],
  ["http://schemas.xmlsoap.org/soap/encoding/", "SOAP-ENC", "soapenc"],
  [WSSE, "wsse", "o", ""],
  [`${WSS}/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd`, "wsu", "u"],
  ["http://www.w3.org/2005/08/addressing", "wsa", "a", ""],
  [SCHEMA, "xs", "xsd"],
  [SCHEMA_INSTANCE, "xsi", "i"],
  [`${UBL}:CommonAggregateComponents-2`, "cac"],
  [`${UBL}:CommonBasicComponents-2`, "cbc"],
  [`${UBL}:CommonExtensionComponents-2`, "ext"],
];

export function customaryPrefixes(uri: string): string[] {
  return PREFIXES.find(([namespace]) => namespace === uri)?.slice(1) ?? [];
}

export function customaryNamespaces(prefix: string): string[] {
  if (prefix === "") return [];
  return PREFIXES.filter((entry) => entry.includes(prefix, 1)).map(([namespace]) => namespace);
}

/** As ElementTree, JAXB, Xerces, Axis and .NET make them up. */
export function isMachineMade(prefix: string): boolean {
  return /^(ns|NS|n|p|q|axis2ns|d\d+p)\d+$/.test(prefix);
}
