// Signatures with one reference to the root, and others into the Signature, as trusted lists have.
import assert from "node:assert/strict";
import {
  type NewReference,
  sign,
  type SignOptions,
  verify,
  type VerifyOptions,
  verifyStream,
  XmlError,
} from "../../../dsig/mod.ts";
import { isInstalled, outputOf } from "../../../scripts/tools.ts";
import { withFiles } from "../../support/command.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import {
  DSIG,
  ENVELOPED,
  EXCLUSIVE,
  filter,
  hmacKey,
  reference,
  signature,
  transform,
} from "../../support/templates.ts";
import { chunks } from "./chunks.ts";

const PADDING = "x".repeat(5000);
const LIST = `<list xmlns:u="u:u" xml:lang="en" xml:base="http://h/a/"><a/>${PADDING}` +
  `<group xml:base="b/" xmlns:v="u:v"><b xml:base="c/"/></group>${PADDING}<z/></list>`;
const PLACES = [
  { firstIn: { localName: "list" } },
  { after: { localName: "group" } },
  { firstIn: { localName: "b" } },
  { lastIn: { localName: "list" } },
];
const ROOT: NewReference = { uri: "", transforms: ["enveloped", "exc-c14n"] };
const PROPERTIES: NewReference = { uri: "#p", transforms: ["exc-c14n"], type: "u:properties" };
const allow = ["xpath", "doctype"] as const;

async function signed(options: SignOptions = {}, source = LIST) {
  const objects = [{ content: '<props Id="p"><time>now</time></props>' }];
  return decode(await sign(source, { hmacKey, allow, objects, references: [ROOT, PROPERTIES], ...options }));
}

/** Only a Signature that stands first is found within `heldBytes`. */
const streamed = (xml: string, options: VerifyOptions = {}) =>
  verifyStream(() => chunks(xml, 300), { hmacKey, allow, limits: { heldBytes: 4000 }, ...options });
const covered = async (xml: string, options?: VerifyOptions) =>
  (await streamed(xml, options)).references.map(({ uri, bytes }) => [uri, decode(bytes)]);

Deno.test("the inner references come back in order, wherever the Signature and the root's reference stand", async () => {
  const keyInfo = { id: "k", content: "<ds:KeyName>me</ds:KeyName>" };
  const key: NewReference = { uri: "#k", transforms: ["exc-c14n"] };
  for (const place of PLACES) {
    for (const at of [0, 1, 2]) {
      const xml = await signed({ place, keyInfo, references: [PROPERTIES, key].toSpliced(at, 0, ROOT) });
      assert.deepEqual(await covered(xml), [
        ["#p", '<props Id="p"><time>now</time></props>'],
        ["#k", `<ds:KeyInfo xmlns:ds="${DSIG}" Id="k"><ds:KeyName>me</ds:KeyName></ds:KeyInfo>`],
      ]);
      await assert.rejects(streamed(xml.replace(">now<", ">then<")), { code: "digest", uri: "#p" });
      await assert.rejects(streamed(xml.replace("<z/>", "<y/>")), { code: "digest", uri: "" });
    }
  }
});

Deno.test("an inclusive method takes in what a deep Signature inherits", async () => {
  const references: NewReference[] = [ROOT, { uri: "#p" }, { uri: "#p", transforms: ["c14n11"] }];
  const xml = await signed({ references, place: PLACES[2], canonicalization: "c14n11" });
  const form = (base: string) =>
    `<props xmlns:ds="${DSIG}" xmlns:u="u:u" xmlns:v="u:v" Id="p" xml:base="${base}" xml:lang="en">` +
    "<time>now</time></props>";
  assert.deepEqual(await covered(xml), [["#p", form("c/")], ["#p", form("http://h/a/b/c/")]]);
});

Deno.test("a twin of an inner ID is refused, anywhere and by any ID attribute", async () => {
  const doctype = "<!DOCTYPE list [<!ATTLIST a n ID #IMPLIED><!ATTLIST z n ID #IMPLIED>]>";
  const options = { idAttributes: [{ localName: "Key" }] };
  for (const place of PLACES) {
    const xml = doctype + await signed({ place });
    await streamed(xml, options);
    for (const attribute of ['Id="p"', 'xml:id="p"', 'Key="p"', 'n=" p "']) {
      for (
        const [spot, twin] of [["<a", `<a ${attribute}`], ["<z", `<z ${attribute}`], ["<props", `<a ${attribute}/>$&`]]
      ) {
        await expectFailure(() => streamed(xml.replace(spot, twin), options), "selection", /"p" is ambiguous/);
      }
    }
  }
});

Deno.test("the DTD can give the root and an inner element their IDs", async () => {
  const doctype = '<!DOCTYPE list [<!ATTLIST list n ID #IMPLIED><!ATTLIST props n ID #IMPLIED d CDATA "1">]>';
  const references = reference("#r", ENVELOPED, `<list n="r">${PADDING}</list>`) +
    reference("#p", transform(EXCLUSIVE), `<props xmlns="${DSIG}" d="1" n="p"></props>`);
  const after = '<Object><props n=" p"/><other n="p"/></Object>';
  const xml = `${doctype}<list n="r">${PADDING}${signature(references, { after })}</list>`;
  assert.equal((await streamed(xml)).references[0].element?.localName, "props");
});

Deno.test("a source that changes between its two readings is refused", async () => {
  const xml = await signed({ place: PLACES[2] });
  const changes = [[">now<", ">then<"], ['xml:base="b/"', 'xml:base="x/"'], ["<a/>", '<a Id="p"/>']];
  for (const [from, to] of changes) {
    const texts = [xml, xml.replace(from, to)];
    const run = () => verifyStream(() => chunks(texts.shift()!, 300), { hmacKey, limits: { heldBytes: 4000 } });
    await assert.rejects(run, /changed between the calls|ambiguous/);
  }

  const texts = [xml.replace('xml:base="b/"', 'xml:base="x/"'), xml];
  const run = () => verifyStream(() => chunks(texts.shift()!, 300), { hmacKey, limits: { heldBytes: 4000 } });
  await assert.rejects(run, /changed between the calls/);
});

Deno.test("inner references take the transforms of verify", async () => {
  const transforms = { "u:upper": (input: Uint8Array) => encode(decode(input).toUpperCase()) };
  const objects = [{ id: "b", content: "aGk=" }, { content: '<props Id="p"><!--c--><time>now</time><x/></props>' }];
  const references: NewReference[] = [
    ROOT,
    { uri: "#b", transforms: ["base64"] },
    { uri: "#xpointer(id('p'))", transforms: [`${EXCLUSIVE}WithComments`] },
    { uri: "#p", transforms: [{ xpath: "ancestor-or-self::time" }, "exc-c14n"] },
    { uri: "#p", transforms: [{ filter: [{ operation: "subtract", xpath: "id('p')/time" }] }, "exc-c14n"] },
  ];
  assert.deepEqual((await covered(await signed({ objects, references }))).map(([, text]) => text), [
    "hi",
    '<props Id="p"><!--c--><time>now</time><x></x></props>',
    "<time>now</time>",
    '<props Id="p"><x></x></props>',
  ]);

  const own = reference("", ENVELOPED, "<r></r>") +
    reference("#o", transform(`${DSIG}base64`) + transform("u:upper"), "HI");
  const xml = `<r>${signature(own, { after: '<Object Id="o">aGk=</Object>' })}</r>`;
  assert.deepEqual(await covered(xml, { transforms }), [["#o", "HI"]]);
});

Deno.test("a transform that needs the rest of the document is left to verify", async () => {
  const list = (expression: string, form: string, content: string) => {
    const inner = reference("#p", filter(["intersect", expression]) + transform(EXCLUSIVE), form);
    const references = reference("", ENVELOPED, `<r>${content}</r>`) + inner;
    return `<r>${signature(references, { after: '<Object Id="p"><a xmlns="" Id="q"/></Object>' })}${content}</r>`;
  };

  const looksOutside = list("id('q')[//z]", '<a Id="q"></a>', "<z></z>");
  await verify(looksOutside, { hmacKey, allow });
  await expectFailure(() => streamed(looksOutside), "signature", /"#p".*rest of the document.*use verify/);

  const withTwin = list("id('q')", '<a Id="q"></a>', '<z Id="q"></z>');
  await expectFailure(() => streamed(withTwin), "signature", /"q" is ambiguous.*use verify/);
});

Deno.test("a Manifest may list files and parts of the Signature, and nothing else of the stream", async () => {
  const list = (listed: string) => {
    const manifest = `<Manifest xmlns="${DSIG}" Id="m">${listed}</Manifest>`;
    const references = reference("#m", "", manifest) + reference("", ENVELOPED, '<r><a Id="a"></a></r>');
    return `<r>${
      signature(references, { after: `<Object>${manifest}</Object><Object Id="o">aGk=</Object>` })
    }<a Id="a"/></r>`;
  };
  const options = { manifests: true, resolveReference: () => "file" };

  const sound = list(reference("#o", transform(`${DSIG}base64`), "hi") + reference("f.txt", "", "file"));
  assert.deepEqual((await covered(sound, options)).slice(1), [["#o", "hi"], ["f.txt", "file"]]);
  assert.equal((await covered(sound)).length, 1);
  await assert.rejects(streamed(sound.replace("aGk=", "aG8="), options), { code: "digest", uri: "#o" });
  await expectFailure(() => streamed(sound.replace('<a Id="a"', '<a Id="o"'), options), "selection", /ambiguous/);

  for (const listed of [reference("#a", "", '<a Id="a"></a>'), reference("", ENVELOPED, "<r></r>")]) {
    await expectFailure(() => streamed(list(listed), options), "signature", /use verify/);
  }
});

Deno.test("references to anything else point to verify", async () => {
  const source = LIST.replace("<a/>", '<a Id="a"/>').replace("<z/>", '<z Id="z"/>');
  const resolveReference = () => "file";
  for (const place of PLACES) {
    for (const references of [[PROPERTIES], ...["#a", "#z", "f.txt"].map((uri) => [ROOT, PROPERTIES, { uri }])]) {
      const xml = await signed({ place, references, resolveReference }, source);
      await expectFailure(() => streamed(xml, { resolveReference }), "signature", /use verify/);
    }
  }
});

Deno.test("a list that xmlsec1 signs is taken", { ignore: !isInstalled("xmlsec1") }, async () => {
  const inclusive = transform("http://www.w3.org/2006/12/xml-c14n11");
  const references = reference("#p", inclusive) + reference("", ENVELOPED + transform(EXCLUSIVE)) + reference("#p", "");
  const template = signature(references, { template: true, after: '<Object Id="p">now</Object>' });
  const lax = outputOf(["xmlsec1", "--help-all"]).includes("--lax-key-search") ? ["--lax-key-search"] : [];

  for (const spot of ["<a/>", "</group>", "</list>"]) {
    let xml = "";
    await withFiles({ "key": hmacKey, "a.xml": LIST.replace(spot, `${template}$&`) }, (_, folder) => {
      xml = outputOf(["xmlsec1", "--sign", ...lax, "--hmackey", "key", "a.xml"], folder);
    });
    const { references } = await streamed(xml);
    assert.deepEqual(references.map(({ element }) => element?.textContent), ["now", "now"]);
  }
});

Deno.test("what a callback throws is passed on unchanged", async () => {
  const inSignature = (references: string, after: string) =>
    `<r>${signature(reference("", ENVELOPED, "<r></r>") + references, { after })}</r>`;
  const own = inSignature(reference("#o", filter(["union", "/"]) + transform("u:own"), ""), '<Object Id="o"/>');
  const manifest = `<Manifest xmlns="${DSIG}" Id="m">${reference("file", "", "")}</Manifest>`;
  const listing = inSignature(reference("#m", transform(EXCLUSIVE), manifest), `<Object>${manifest}</Object>`);

  for (const error of [new XmlError("limit", "mine"), new XmlError("syntax", "mine")]) {
    const fail = () => {
      throw error;
    };
    const isSame = (thrown: unknown) => thrown === error;
    await assert.rejects(streamed(own, { signatures: fail }), isSame);
    await assert.rejects(streamed(own, { transforms: { "u:own": () => Promise.reject(error) } }), isSame);
    await assert.rejects(streamed(listing, { manifests: true, resolveReference: fail }), isSame);
  }
});
