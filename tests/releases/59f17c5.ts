// A program written against the release 59f17c5, which uses all of its API. It must compile and run unchanged.
import assert from "node:assert/strict";
import * as c14n from "@canonxml/c14n";
import * as dsig from "@canonxml/c14n/dsig";
import * as xpath from "@canonxml/c14n/xpath";

const XML = '<a xmlns:p="urn:p"><p:b Id="b" c="1">t</p:b></a>';

const limits: c14n.Limits = {
  depth: 10,
  attributes: 10,
  nameBytes: 100,
  tokenBytes: 1e4,
  entityDepth: 2,
  amplification: 100,
  amplificationThreshold: 1e6,
};
const xpathLimits: xpath.XPathLimits = { xpathDepth: 10, xpathSteps: 1e4, xpathStepsPerByte: 40 };
const signatureLimits: dsig.SignatureLimits = {
  ...limits,
  ...xpathLimits,
  signatures: 1,
  references: 2,
  transforms: 2,
  digestAmplification: 32,
};

// Parsing and canonicalizing.

const parseOptions: c14n.ParseOptions = {
  encoding: "utf-8",
  doctype: "allow",
  baseUri: "file:///a.xml",
  resolveEntity: ({ uri, systemId, publicId }: c14n.ExternalEntity): c14n.XmlSource => publicId ?? uri + systemId,
  limits,
};
const name: c14n.Name = { localName: "b", namespace: "urn:p" };
const document: c14n.XmlDocument = c14n.parse(XML, parseOptions);
const selectors: c14n.Selector[] = [{ id: "b" }, name, document.root.elements("b", "urn:p")[0]];
const qnameAware: c14n.QNameAware = {
  elements: [],
  xpathElements: [],
  attributes: [name],
  unqualifiedAttributes: [{ localName: "d", parent: name }],
};
const options: c14n.CanonicalizeOptions = {
  ...parseOptions,
  algorithm: "c14n2",
  comments: true,
  trimText: true,
  prefixRewrite: "none",
  qnameAware,
  include: selectors,
  exclude: [{ attribute: { localName: "c" } }],
  allowRelativeNamespaces: false,
};
const algorithm: c14n.AlgorithmName | c14n.AlgorithmUri | undefined = options.algorithm;
const input: c14n.XmlInput = document;
assert.equal(c14n.canonicalizeToString(input, { ...options, algorithm }), '<p:b xmlns:p="urn:p" Id="b">t</p:b>');

const bytes: Uint8Array<ArrayBuffer> = c14n.canonicalize(XML, { algorithm: "exc-c14n", inclusivePrefixes: ["p"] });
assert.equal(await new Response(new Blob([bytes]).stream().pipeThrough(new c14n.CanonicalizeStream())).text(), XML);
assert.equal(c14n.canonicalizeToString("<?p?><a/>", { exclude: [{ localName: "a" }] }), "<?p?>\n");

const difference: c14n.Difference = { path: "/a", offset: 3, a: "1", b: "2" };
assert.deepEqual(Object.keys(c14n.compare("<a>1</a>", "<a>2</a>", {})!).sort(), Object.keys(difference).sort());

const code: c14n.XmlErrorCode = new c14n.XmlError("syntax", "A fault", { line: 1, column: 2 }).code;
assert.throws(() => c14n.parse("<a"), (error) => error instanceof dsig.XmlError && error.code === code);

// XPath.

const xpathOptions: xpath.XPathOptions = { namespaces: { q: "urn:p" }, limits: xpathLimits };
const nodes: c14n.XmlNode[] = xpath.select(document, "//q:b/text()", xpathOptions);
const value: c14n.XmlNode[] | string | number | boolean = xpath.evaluate(document, "string(/)", xpathOptions);
assert.equal(c14n.canonicalizeToString(document, { nodes }), value);

// The types of the tree, implemented by the program, as for a test double.

const named: c14n.XmlNamed = { name: "e", prefix: "", localName: "e", namespace: "" };
const element: c14n.XmlElement = {
  ...named,
  type: "element",
  parent: document,
  attributes: [],
  children: [],
  textContent: "",
  getAttribute: () => undefined,
  elements: () => [],
};
const leaf = { parent: element, value: "v", textContent: "v" };
const attribute: c14n.XmlAttribute = { ...named, ...leaf, type: "attribute" };
const namespace: c14n.XmlNamespace = { ...leaf, type: "namespace", prefix: "p" };
const text: c14n.XmlText = { ...leaf, type: "text" };
const comment: c14n.XmlComment = { ...leaf, type: "comment" };
const instruction: c14n.XmlProcessingInstruction = { ...leaf, type: "processing-instruction", target: "t" };
const children: c14n.XmlChild[] = [element, text, comment, instruction];
const double: c14n.XmlDocument = { type: "document", parent: undefined, root: element, children, textContent: "" };
export const doubles: c14n.XmlNode[] = [double, attribute, namespace];

// Signatures.

const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, true, ["sign", "verify"]);
const key: dsig.KeyInput = await crypto.subtle.exportKey("jwk", pair.privateKey);
const hmacKey: dsig.HmacKey = new Uint8Array(32).fill(7);
const allow: dsig.Allowance[] = ["sha1", "xpath", "doctype", "weak-keys", "relative-namespaces"];
const anchor: dsig.Anchor = { id: "b" };
const places: dsig.SignaturePlace[] = [{ after: anchor }, { before: name }, { firstIn: anchor }, { lastIn: anchor }];
const digest: dsig.Hash = "SHA-384";
const signOptions: dsig.SignOptions = {
  key,
  hmacKey: undefined,
  ids: ["b"],
  place: places[0],
  canonicalization: "http://www.w3.org/2001/10/xml-exc-c14n#",
  inclusivePrefixes: "p",
  digest,
  padding: undefined,
  certificate: undefined,
  allow,
  limits: signatureLimits,
};
const verifyOptions: dsig.VerifyOptions = {
  keys: [pair.publicKey],
  hmacKey,
  allow,
  resolveReference: (uri: string) => Promise.resolve(uri),
  signatures: (signature: c14n.XmlElement, index: number) => index === 0 && signature.prefix === "ds",
  limits: signatureLimits,
};

const signed = new TextDecoder().decode(await dsig.sign(XML, signOptions));
const [result] = await dsig.verify(signed, verifyOptions);
const reference: dsig.VerifiedReference = {
  uri: "#b",
  bytes: new TextEncoder().encode('<p:b xmlns:p="urn:p" Id="b" c="1">t</p:b>'),
  element: result.references[0].element,
};
assert.deepEqual({ ...result.references[0] }, reference);

const [byHmac] = await dsig.verify(await dsig.sign(XML, { hmacKey }), verifyOptions);
const expected: dsig.VerifiedSignature = {
  references: byHmac.references,
  keyIndex: undefined,
  algorithm: "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256",
};
assert.deepEqual(byHmac, expected);

const { uri, untrustedBytes } = new dsig.DigestError("#b", bytes);
const digestCode: dsig.XmlErrorCode = "digest";
assert.equal(untrustedBytes, bytes);
await assert.rejects(dsig.verify(signed.replace(">t<", ">u<"), verifyOptions), { code: digestCode, uri });
