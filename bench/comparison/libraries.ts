// The libraries, and how each is called. The programs are text, since their imports resolve only once installed.
import { projectFile } from "../../scripts/tools.ts";

export interface Library {
  readonly name: string;
  /** The version on npm. This library has none, and is taken from the clone. */
  readonly version?: string;
  /** What its README has the user install beside it. */
  readonly companions?: string[];
  /** A module with the exports of `Adapter`. */
  readonly adapter: string;
  /** The least that a program must import for each job. */
  readonly imports: { canonicalize: string; verify?: string };
}

const CORE = JSON.stringify(projectFile("mod.ts"));
const DSIG = JSON.stringify(projectFile("dsig/mod.ts"));
const XMLDOM = "@xmldom/xmldom@0.9.12";

export const OURS: Library = {
  name: "@canonxml/c14n",
  adapter: `
    import { canonicalizeToString } from ${CORE};
    import * as dsig from ${DSIG};

    export const canonicalize = ({ bytes }) => canonicalizeToString(bytes);
    export const verify = async (xml, certificate) => (await dsig.verify(xml, { keys: [certificate] })).length > 0;`,
  imports: { canonicalize: `{ canonicalize } from ${CORE}`, verify: `{ verify } from ${DSIG}` },
};

const XML_CRYPTO: Library = {
  name: "xml-crypto",
  version: "6.4.0",
  companions: [XMLDOM],
  adapter: `
    import { DOMParser, onWarningStopParsing } from "@xmldom/xmldom";
    import { C14nCanonicalization, SignedXml } from "xml-crypto";

    const parse = (xml, options) => new DOMParser(options).parseFromString(xml, "text/xml");

    export function canonicalize({ text }, strict) {
      return new C14nCanonicalization().process(parse(text, strict ? { onError: onWarningStopParsing } : {}), {});
    }

    export function verify(xml, certificate) {
      const signed = new SignedXml({ publicCert: certificate });
      signed.loadSignature(parse(xml).getElementsByTagNameNS("http://www.w3.org/2000/09/xmldsig#", "Signature")[0]);
      return signed.checkSignature(xml);
    }`,
  imports: { canonicalize: '{ C14nCanonicalization } from "xml-crypto"', verify: '{ SignedXml } from "xml-crypto"' },
};

const XMLDSIGJS: Library = {
  name: "xmldsigjs",
  version: "2.8.8",
  companions: [XMLDOM, "xpath@0.0.34", "xml-core@1.2.6"],
  // Its README imports setNodeDependencies from xmldsigjs, but only xml-core exports it. As in that README,
  // the key comes from the document: Verify(key) throws for ECDSA.
  adapter: `
    import { DOMImplementation, DOMParser, onWarningStopParsing, XMLSerializer } from "@xmldom/xmldom";
    import { setNodeDependencies } from "xml-core";
    import { Application, Parse, SignedXml, XmlCanonicalizer } from "xmldsigjs";
    import xpath from "xpath";

    setNodeDependencies({ DOMImplementation, DOMParser, XMLSerializer, xpath });
    Application.setEngine("NodeJS", crypto);

    const parseStrictly = (xml) => new DOMParser({ onError: onWarningStopParsing }).parseFromString(xml, "text/xml");

    export function canonicalize({ text }, strict) {
      return new XmlCanonicalizer(false, false).Canonicalize(strict ? parseStrictly(text) : Parse(text));
    }

    export function verify(xml) {
      const document = Parse(xml);
      const signed = new SignedXml(document);
      signed.LoadXml(document.getElementsByTagNameNS("http://www.w3.org/2000/09/xmldsig#", "Signature")[0]);
      return signed.Verify();
    }`,
  imports: {
    canonicalize: '{ Parse, XmlCanonicalizer } from "xmldsigjs"',
    verify: '{ Parse, SignedXml } from "xmldsigjs"',
  },
};

export const LIBXML2: Library = {
  name: "libxml2-wasm",
  version: "0.7.2",
  // Canonical XML needs entities replaced and default attributes added. NO_XXE keeps both to the document itself,
  // and SKIP_IDS lets it accept a repeated ID, which is only a validity error.
  adapter: `
    import { ParseOption, XmlDocument } from "libxml2-wasm";

    const { XML_PARSE_DTDATTR, XML_PARSE_NO_XXE, XML_PARSE_NOENT, XML_PARSE_SKIP_IDS } = ParseOption;
    const option = XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_NO_XXE | XML_PARSE_SKIP_IDS;

    export function canonicalize({ bytes }) {
      const document = XmlDocument.fromBuffer(bytes, { option });
      try {
        return document.canonicalizeToString();
      } finally {
        document.dispose();
      }
    }`,
  imports: { canonicalize: '{ XmlDocument } from "libxml2-wasm"' },
};

export const LIBRARIES = [OURS, XML_CRYPTO, XMLDSIGJS, LIBXML2];
