// A template that the fuzzer writes itself, with what each of its references must cover by the words of the standards.
import { createHash } from "node:crypto";
import fc from "fast-check";
import { type CanonicalizeOptions, canonicalizeToString, type Name } from "../../../mod.ts";
import { DSIG, ENVELOPED, EXCLUSIVE, transform } from "../../../tests/support/templates.ts";
import { formOf, formOfElement } from "../../generators/forms.ts";
import { elementsOf, type Model, type ModelElement } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { PLAIN, spell, type Spelling } from "../../generators/spelling.ts";
import { idOf, withIds } from "../inputs/ids.ts";
import { secondVersionMethods } from "../inputs/methods.ts";
import { editableSpellings } from "./shapes.ts";

const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const WSSE = `${WSS}wssecurity-secext-1.0.xsd`;
const SAML_ID = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.1#SAMLID";
const C14N2 = "http://www.w3.org/2010/xml-c14n2";
const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";
const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
const PSS = "http://www.w3.org/2007/05/xmldsig-more#";
const MARK = "this is where the Signature goes";

interface ReferencePlan {
  kind: "document" | "ID" | "XPointer" | "XPointer to children" | "token" | "SAML token" | "2.0";
  at: number;
  comments: boolean;
  isInManifest: boolean;
  parameters: CanonicalizeOptions;
}

export interface TemplatePlan {
  model: Model;
  spelling: Spelling;
  references: ReferencePlan[];
  method: "HMAC" | "HMAC with its length" | "ECDSA" | "RSA-PSS";
  saltLength: number;
  /** Between the elements of the Signature. */
  gap: string;
  hasEmptyTags: boolean;
}

export const templatePlans: fc.Arbitrary<TemplatePlan> = fc.record({
  model: models,
  spelling: editableSpellings,
  references: fc.array(
    fc.record({
      kind: fc.constantFrom("document", "ID", "XPointer", "XPointer to children", "token", "SAML token", "2.0"),
      at: fc.nat(40),
      comments: fc.boolean(),
      isInManifest: fc.boolean(),
      parameters: secondVersionMethods,
    }),
    { minLength: 1, maxLength: 3 },
  ),
  method: fc.constantFrom("HMAC", "HMAC", "HMAC", "HMAC with its length", "ECDSA", "RSA-PSS"),
  saltLength: fc.nat(40),
  gap: fc.constantFrom("", "\n  ", "\r\n", "<!-- a > b -->"),
  hasEmptyTags: fc.boolean(),
});

export interface Reference {
  readonly uri: string;
  readonly transforms: string;
  readonly covered: string;
  readonly isInManifest: boolean;
  /** What it needs in KeyInfo. */
  readonly token?: string;
}

/** The values of a filled template. */
export interface Values {
  /** The digests of the Manifest, and of the Reference to it. */
  readonly manifest?: string;
  readonly second?: string;
  readonly signature?: string;
  readonly certificate?: string;
}

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64");
}

export class Template {
  readonly references: Reference[];
  readonly encode: (text: string) => Uint8Array;
  readonly #plan: TemplatePlan;
  readonly #model: Model;
  readonly #around: string[];

  /** @throws {XmlError} If C14N 2.0 takes content for a QName whose prefix is not bound. */
  constructor(plan: TemplatePlan) {
    const { root: payload, ...outside } = withIds(plan.model, "ID");
    const root: ModelElement = {
      kind: "element",
      prefix: "",
      localName: "envelope",
      namespace: "",
      scope: [["", ""]],
      attributes: [],
      children: [payload],
    };
    this.#plan = plan;
    this.#model = { ...outside, root };

    const { text, encode } = spell({
      ...outside,
      root: { ...root, children: [payload, { kind: "comment", value: MARK }] },
    }, plan.spelling);
    this.#around = text.split(`<!--${MARK}-->`);
    this.encode = encode;

    const elements = elementsOf(payload);
    this.references = plan.references.map((each, i) => ({
      ...each,
      ...this.#referenceTo(elements[each.at % elements.length], each, `s${i}`),
    }));
  }

  get hasManifest(): boolean {
    return this.references.some(({ isInManifest }) => isInManifest);
  }

  /** Without `values`, all is left empty. With them, the references' own digests are filled in too. */
  text(values?: Values): string {
    const { gap, hasEmptyTags, method } = this.#plan;
    const blank = (name: string, value = ""): string =>
      !value && hasEmptyTags ? `<${name}/>` : `<${name}>${value}</${name}>`;
    const reference = (attributes: string, transforms: string, digest?: string): string =>
      `<Reference ${attributes}>${gap}<Transforms>${transforms}</Transforms><DigestMethod Algorithm="${SHA256}"/>${
        blank("DigestValue", digest)
      }</Reference>${gap}`;
    const listed = (wanted: boolean): string =>
      this.references.filter(({ isInManifest }) => isInManifest === wanted)
        .map(({ uri, transforms, covered }) => reference(`URI="${uri}"`, transforms, values && digestOf(covered))).join(
          "",
        );

    // The first of these two covers the second, so the order of the document is not the order of the work.
    const toManifest = this.hasManifest
      ? reference('URI="#second"', transform(EXCLUSIVE), values?.second) +
        reference(`Id="second" Type="${DSIG}Manifest" URI="#manifest"`, transform(EXCLUSIVE), values?.manifest)
      : "";
    const certificate = method.startsWith("HMAC")
      ? "<KeyName>k</KeyName>"
      : `<X509Data>${blank("X509Certificate", values?.certificate)}</X509Data>`;
    const children = [
      `<SignedInfo>${gap}<CanonicalizationMethod Algorithm="${EXCLUSIVE}"/>${this.#signatureMethod()}${toManifest}${
        listed(false)
      }</SignedInfo>`,
      blank("SignatureValue", values?.signature),
      `<KeyInfo>${certificate}${this.references.map(({ token }) => token ?? "").join("")}</KeyInfo>`,
      this.hasManifest ? `<Object><Manifest Id="manifest">${listed(true)}</Manifest></Object>` : "",
    ];
    return this.#around.join(`<Signature xmlns="${DSIG}" xmlns:w="${WSSE}">${children.join(gap)}</Signature>`);
  }

  #signatureMethod(): string {
    const { method, saltLength } = this.#plan;
    const hash = `<DigestMethod xmlns="${DSIG}" Algorithm="${SHA256}"/>`;
    const [uri, parameters = ""] = {
      "HMAC": [`${MORE}hmac-sha256`],
      "HMAC with its length": [`${MORE}hmac-sha256`, "<HMACOutputLength> 256 </HMACOutputLength>"],
      "ECDSA": [`${MORE}ecdsa-sha256`],
      "RSA-PSS": [
        `${PSS}rsa-pss`,
        `<RSAPSSParams xmlns="${PSS}">${hash}<MaskGenerationFunction Algorithm="${PSS}MGF1">${hash}</MaskGenerationFunction>` +
        `<SaltLength>${saltLength}</SaltLength><TrailerField>1</TrailerField></RSAPSSParams>`,
      ],
    }[method];
    return `<SignatureMethod Algorithm="${uri}">${parameters}</SignatureMethod>`;
  }

  #referenceTo(
    element: ModelElement,
    { kind, comments, parameters }: ReferencePlan,
    tokenId: string,
  ): Omit<Reference, "isInManifest"> {
    const id = idOf(element);
    const algorithm = `${EXCLUSIVE}${comments ? "WithComments" : ""}`;
    const transforms = transform(algorithm);
    const method = { algorithm: "exc-c14n", comments } as const;
    const children = element.children.filter((child) => child.kind === "element");

    switch (kind) {
      case "document":
        return { uri: "#xpointer(/)", transforms: ENVELOPED + transforms, covered: formOf(this.#model, method) };
      case "ID":
        return { uri: `#${id}`, transforms, covered: formOfElement(element, { ...method, comments: false }) };
      case "XPointer":
        return {
          uri: `#xmlns(m=${
            element.namespace ? encodeURIComponent(element.namespace) : "urn:none"
          })xpointer(//m:*[@ID='${id}' or @ID='^)'])xpointer(//*[@ID='${id}'][namespace-uri()=''])`,
          transforms,
          covered: formOfElement(element, method),
        };
      case "XPointer to children":
        return {
          uri: `#xpointer(id('${id}')/*)%20xpointer(id('${id}'))`,
          transforms,
          covered: (children.length > 0 ? children : [element]).map((each) => formOfElement(each, method)).join(""),
        };
      case "2.0": {
        const covered = canonicalizeToString(spell(this.#model, PLAIN).bytes, { ...parameters, include: [{ id }] });
        return { uri: `#xpointer(id('${id}'))`, transforms: transform(C14N2, parametersOf(parameters)), covered };
      }
      default: {
        const pointer = kind === "token"
          ? `<w:Reference URI="#${id}"/>`
          : `<w:KeyIdentifier ValueType="${SAML_ID}">${id}</w:KeyIdentifier>`;
        const parameter =
          `<w:TransformationParameters><CanonicalizationMethod Algorithm="${algorithm}"/></w:TransformationParameters>`;
        return {
          uri: `#${tokenId}`,
          transforms: transform(`${WSS}soap-message-security-1.0#STR-Transform`, parameter),
          // The token's top element always declares the default namespace, if only as empty (WS-Security 1.1, 8.3).
          covered: formOfElement(element, { ...method, listed: [""] }).replace(
            /^<[^ >]+(?=>| (?!xmlns=))/,
            '$& xmlns=""',
          ),
          token: `<w:SecurityTokenReference Id="${tokenId}">${pointer}</w:SecurityTokenReference>`,
        };
      }
    }
  }
}

/** C14N 2.0, 3.1 */
function parametersOf({ comments, trimText, prefixRewrite, qnameAware = {} }: CanonicalizeOptions): string {
  const element = (name: string, content: unknown): string => `<${name} xmlns="${C14N2}">${content}</${name}>`;
  const entries = (name: string, list: readonly Name[] = []): string[] =>
    list.map(({ localName, namespace }) => `<${name} Name="${localName}" NS="${namespace}"/>`);
  const names = [
    ...entries("Element", qnameAware.elements),
    ...entries("XPathElement", qnameAware.xpathElements),
    ...entries("QualifiedAttr", qnameAware.attributes),
    ...(qnameAware.unqualifiedAttributes ?? []).map(({ localName, parent }) =>
      `<UnqualifiedAttr Name="${localName}" ParentName="${parent.localName}" ParentNS="${parent.namespace}"/>`
    ),
  ];

  return element("IgnoreComments", !comments) + element("TrimTextNodes", trimText) +
    element("PrefixRewrite", prefixRewrite) + element("QNameAware", names.join(""));
}
