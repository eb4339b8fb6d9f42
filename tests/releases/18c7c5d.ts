// A program written against the release 18c7c5d, which uses all that it added. It must compile and run unchanged.
import assert from "node:assert/strict";
import * as c14n from "@canonxml/c14n";
import * as dom from "@canonxml/c14n/dom";
import * as dsig from "@canonxml/c14n/dsig";

const XML = '<feed ref="f"><entry>1</entry></feed>';
const ECDSA = { name: "ECDSA", hash: "SHA-256", namedCurve: "P-256" };
const algorithm = "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256";
const pair = await crypto.subtle.generateKey(ECDSA, true, ["sign", "verify"]);

const idAttributes: c14n.Name[] = [{ localName: "ref" }];
const canonicalizeOptions: c14n.CanonicalizeOptions = { idAttributes, include: [{ id: "f" }] };
assert.equal(c14n.canonicalizeToString(XML, canonicalizeOptions), XML);

// A DOM.

const domOptions: dom.FromDomOptions = { limits: { depth: 5 } };
const domNode: dom.DomNode = { nodeType: 3 };
const domElement: dom.DomElement = { nodeType: 1, tagName: "a" };
const domDocument: dom.DomDocument = { nodeType: 9, documentElement: domElement };
export const conversions: [() => c14n.XmlDocument, () => c14n.XmlElement, () => c14n.XmlNode] = [
  () => dom.fromDom(domDocument, domOptions),
  () => dom.fromDom(domElement),
  () => dom.fromDom(domNode),
];
const domCode: dom.XmlErrorCode = new dom.XmlError("syntax", "A fault").code;
assert.equal(domCode, "syntax");

// Signing.

const limits: dsig.SignatureLimits = {
  depth: 20,
  attributes: 10,
  nameBytes: 100,
  tokenBytes: 1e4,
  entityDepth: 2,
  amplification: 100,
  amplificationThreshold: 1e6,
  xpathDepth: 10,
  xpathSteps: 1e5,
  xpathStepsPerByte: 40,
  signatures: 1,
  references: 2,
  transforms: 2,
  digestAmplification: 32,
  heldBytes: 1e4,
};
const shared: dsig.ReferenceOptions = {
  idAttributes,
  omittedUri: "document",
  signatureName: { localName: "Signature" },
  resolveReference: () => undefined,
  allow: ["xpath"],
  limits,
};

const nodeKey: dsig.NodeKey = { type: "secret", export: () => new Uint8Array(32).fill(7) };
const nodeCertificate: dsig.NodeCertificate = { raw: new Uint8Array() };
export const keys: [dsig.HmacKey, dsig.KeyInput, dsig.KeyInput] = [nodeKey, nodeKey, nodeCertificate];
export const transforms: dsig.Transform[] = [
  "enveloped",
  "base64",
  "c14n11",
  "http://www.w3.org/2001/10/xml-exc-c14n#",
  { algorithm: "exc-c14n", inclusivePrefixes: ["p"] },
  { xpath: "1", namespaces: {} },
  { filter: [{ operation: "subtract", xpath: "/*" }], namespaces: {} },
];

const signer: dsig.ExternalSigner = { algorithm, sign: (data) => crypto.subtle.sign(ECDSA, pair.privateKey, data) };
const signerOptions: dsig.SignerOptions = { key: undefined, hmacKey: undefined, signer, certificate: undefined };
const reference: dsig.NewReference = { uri: "#f", transforms: ["enveloped", "exc-c14n"], id: "r", type: "urn:t" };
const keyInfo: dsig.NewKeyInfo = { id: "k", keyValue: false, content: "<ds:KeyName>n</ds:KeyName>" };
const object: dsig.NewObject = { id: "o", mimeType: "text/plain", content: "note" };
const signOptions: dsig.SignOptions = {
  ...shared,
  ...signerOptions,
  references: [reference],
  prefix: "ds",
  id: "s",
  keyInfo,
  objects: [object],
  keepEncoding: true,
};
const signed = new TextDecoder().decode(await dsig.sign(XML, signOptions));
await dsig.verify(await dsig.sign(undefined, { hmacKey: nodeKey, objects: [object] }), { hmacKey: nodeKey });

const templateOptions: dsig.TemplateOptions = { ...shared, ...signerOptions };
const filled = await dsig.signTemplate(signed.replace(/(<ds:SignatureValue>)[^<]+/, "$1"), templateOptions);

// Verifying.

const key: dsig.TrustedKey = {
  verifySignature: (job) =>
    job.algorithm === algorithm && crypto.subtle.verify(ECDSA, pair.publicKey, job.signature, job.data),
};
const findKeys = ({ signature, certificates }: dsig.KeyHint) => signature.getAttribute("Id") ? [key] : certificates;
export const hint: dsig.KeyHint = { signature: c14n.parse(XML).root, certificates: [] };
const verifyOptions: dsig.VerifyOptions = { ...shared, findKeys, manifests: true };

const [result] = await dsig.verify(filled, verifyOptions);
const covered: dsig.VerifiedReference = {
  uri: "#f",
  id: "r",
  type: "urn:t",
  bytes: new TextEncoder().encode(XML),
  element: result.references[0].element,
};
const expected: dsig.VerifiedSignature = { references: [covered], key, keyIndex: 0, algorithm };
assert.deepEqual({ ...result, references: [{ ...result.references[0] }] }, expected);

const open = (): dsig.ByteStream => new Blob([signed]).stream();
const source: dsig.StreamSource = open;
const collect: dsig.Collect<string> = { name: { localName: "entry" }, map: (entry) => entry.textContent };
const streamOptions: dsig.VerifyStreamOptions<string> = { ...verifyOptions, collect };
const streamed: dsig.VerifiedStream<string> = await dsig.verifyStream(source, streamOptions);
assert.deepEqual([streamed.root.name, streamed.collected, streamed.key, streamed.keyIndex], ["feed", ["1"], key, 0]);

const asText: dsig.Collect<string> = { name: collect.name, map: c14n.canonicalizeToString };
const texts = await dsig.verifyStream(source, { ...verifyOptions, collect: asText });
const forms = await dsig.verifyStream(source, { ...verifyOptions, collect: { ...collect, map: c14n.canonicalize } });
assert.deepEqual([texts.collected[0], new TextDecoder().decode(forms.collected[0])], Array(2).fill("<entry>1</entry>"));

const error = new dsig.DigestError("#f", new Uint8Array(), { expected: "AA==", computed: "AQ==" });
const finding: dsig.Finding = {
  cause: "content-changed",
  message: error.message,
  signature: 0,
  uri: error.uri,
  expectedDigest: error.expectedDigest,
  computedDigest: error.computedDigest,
};
const findings: dsig.Finding[] = await dsig.diagnose(signed.replace(">1<", ">2<"), verifyOptions);
assert.deepEqual(findings.map(({ cause, uri }) => [cause, uri]), [[finding.cause, finding.uri]]);

const chosenHash: dsig.Hash = signOptions.digest ?? "SHA-256";
const chosenMethod: c14n.AlgorithmName | c14n.AlgorithmUri = signOptions.canonicalization ?? "exc-c14n";
assert(chosenHash && chosenMethod);
