import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { DigestError, sign, type SignOptions, verifyStream, XmlError } from "../../../dsig/mod.ts";
import { Policy } from "../../../dsig/policy.ts";
import { hasherFor } from "../../../dsig/stream/hasher.ts";
import { canonicalizeToString, type XmlElement } from "../../../mod.ts";
import { decode, encode, expectFailure } from "../../support/expect.ts";
import { DSIG, ENVELOPED, hmacKey, reference, signature, transform } from "../../support/templates.ts";
import { chunks } from "./chunks.ts";

const ENTRIES = '<p:e n="1">a<!--x-->b<p:e n="inner"/></p:e><group><p:e n="2"/></group><p:e/>';
const FEED = `<?p?><feed xmlns:p="u:p" xmlns:unused="u:u" ID="f"><issuer>me</issuer>${ENTRIES}</feed>`;
const FIRST = { firstIn: { localName: "feed" } };
const collect = { name: { localName: "e", namespace: "u:p" }, map: (entry: XmlElement) => entry.getAttribute("n") };

const signed = async (options: SignOptions = {}, source = FEED) => decode(await sign(source, { hmacKey, ...options }));

Deno.test("a feed verifies wherever its Signature stands, under each method", async () => {
  for (const canonicalization of ["exc-c14n", "c14n", "http://www.w3.org/2006/12/xml-c14n11#WithComments"] as const) {
    for (const options of [{}, { place: FIRST }, { ids: ["f"], place: { after: { localName: "issuer" } } }]) {
      const xml = await signed({ canonicalization, ...options });
      for (const source of [chunks(xml, 1), new Blob([xml]).stream()]) {
        const { root, collected, algorithm } = await verifyStream(source, { hmacKey, collect });
        assert.deepEqual([root.getAttribute("ID"), root.children, collected], ["f", [], ["1", "2"]]);
        assert.match(algorithm, /hmac-sha256$/);
      }
    }
  }
});

Deno.test("what is collected holds only what was signed", async () => {
  const xml = (await signed()).replace("</ds:Signature>", '<ds:Object><p:e n="forged"/></ds:Object>$&');
  const map = (entry: XmlElement) => canonicalizeToString(entry, { comments: true });
  const { collected } = await verifyStream(chunks(xml), { hmacKey, collect: { ...collect, map } });
  assert.deepEqual(collected, [
    '<p:e xmlns:p="u:p" n="1">ab<p:e n="inner"></p:e></p:e>',
    '<p:e xmlns:p="u:p" n="2"></p:e>',
    '<p:e xmlns:p="u:p"></p:e>',
  ]);
});

Deno.test("a cut or changed stream is an XmlError, even if it makes map throw", async () => {
  const xml = await signed({ place: FIRST });
  for (let end = 0; end < xml.length; end += 13) {
    await assert.rejects(verifyStream(chunks(xml.slice(0, end), 50), { hmacKey, collect }), XmlError);
  }

  const failing = { ...collect, map: () => assert.fail("from map") };
  await assert.rejects(verifyStream(chunks(xml.replace('"2"', '"3"')), { hmacKey, collect: failing }), DigestError);
  await assert.rejects(verifyStream(chunks(xml), { hmacKey, collect: failing }), /from map/);
  await expectFailure(() => verifyStream(chunks(`${xml}<more/>`), { hmacKey }), "syntax", /one root/);
});

Deno.test("SignedInfo is authenticated before the rest is read, and the stream is then closed", async () => {
  const xml = await signed({ place: FIRST }, FEED.replace("me", "x".repeat(50_000)));
  const log = { read: 0, isClosed: false };
  await expectFailure(
    () => verifyStream(chunks(xml, 100, log), { hmacKey: encode("other") }),
    "signature",
    /not verify/,
  );
  assert(log.isClosed && log.read < 2000);
});

Deno.test("a late Signature needs a function, which is called a second time", async () => {
  const xml = await signed();
  const options = { hmacKey, collect, limits: { heldBytes: 1000 } };
  const late = await signed({}, FEED.replace("me", "x".repeat(2000)));
  await expectFailure(() => verifyStream(chunks(late), options), "limit", /heldBytes.*function/);

  for (const [text, expected] of [[xml, 1], [late, 2]] as const) {
    let calls = 0;
    const { collected } = await verifyStream(() => (calls++, Promise.resolve(chunks(text))), options);
    assert.deepEqual([collected, calls], [["1", "2"], expected]);
  }
  for (const second of [late.replace("xx", "yy"), late.replace(/<ds:Signature.*Signature>/, ""), xml]) {
    const texts = [late, second];
    await assert.rejects(verifyStream(() => chunks(texts.shift()!), options), XmlError);
  }
  const swollen = xml.replace("</ds:Signature>", `<ds:Object>${"x".repeat(1000)}</ds:Object>$&`);
  await expectFailure(() => verifyStream(chunks(swollen), options), "limit", /size of a Signature/);
});

Deno.test("any other shape points to verify", async () => {
  const inner = await signed({ ids: ["i"] }, '<feed ID="f"><a ID="i"/></feed>');
  const shapes = [
    inner,
    await signed({ place: FIRST }, inner),
    await signed({ ids: ["i"], place: FIRST }, '<feed><a ID="i"/></feed>'),
    await signed({ ids: ["f", "f"] }),
    await signed({ references: [{ uri: "", transforms: ["enveloped", "c14n", "exc-c14n"] }] }),
    await signed({ place: FIRST }, await signed({ ids: ["i"], place: FIRST }, '<feed><a ID="i"/></feed>')),
  ];
  for (const xml of shapes) {
    await expectFailure(() => verifyStream(chunks(xml), { hmacKey }), "signature", /use verify/);
  }
});

Deno.test("the rules of verify hold", async () => {
  const xml = await signed({ ids: ["f"] });
  const cases: [string, string, RegExp][] = [
    [FEED, "signature", /no signature; the option signatureName/],
    [
      FEED.replace("me", '<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/>'),
      "signature",
      /no signature.*decrypt/,
    ],
    [`<!DOCTYPE feed>${xml}`, "policy", /allow has "doctype"/],
    [xml.replace("<group", '$& xmlns:r="relative"'), "policy", /relative-namespaces/],
    [xml.replace("</ds:Signature>", '<ds:Object Id="f"/>$&'), "selection", /ambiguous/],
  ];
  for (const [text, code, message] of cases) {
    await expectFailure(() => verifyStream(chunks(text), { hmacKey }), code, message);
  }
  for (const source of [xml, new Blob([xml]).stream().pipeThrough(new TextDecoderStream())]) {
    await assert.rejects(verifyStream(source as never, { hmacKey }), TypeError);
  }
});

Deno.test("signatures passes over those of the entries, and findKeys sees what came before", async () => {
  const entry = await signed({ ids: ["i"] }, '<feed><issuer>me</issuer><group><a ID="i"/></group></feed>');
  for (const place of [{ after: { localName: "issuer" } }, undefined]) {
    const parents: (string | undefined)[] = [];
    const signatures = ({ parent }: XmlElement) => {
      parents.push((parent as XmlElement).getAttribute("ID"));
      return parent.parent?.type === "document";
    };
    await verifyStream(chunks(await signed({ place }, entry)), { hmacKey, signatures });
    assert.deepEqual(parents, place ? [undefined, "i"] : ["i", undefined]);
  }

  let issuer: string | undefined;
  const findKeys = (
    { signature }: { signature: XmlElement },
  ) => (issuer = signature.parent.children[0].textContent, []);
  await verifyStream(chunks(await signed()), { hmacKey, findKeys });
  assert.equal(issuer, "me");
});

Deno.test("a runtime that cannot digest in pieces holds them", async () => {
  const own = Object.getOwnPropertyDescriptor(globalThis, "process")!;
  Object.defineProperty(globalThis, "process", { value: undefined, configurable: true });
  const hasher = hasherFor("SHA-256", new Policy({}));
  Object.defineProperty(globalThis, "process", own);

  for await (const chunk of chunks(FEED)) hasher.update(chunk);
  assert.deepEqual(await hasher.digest(), new Uint8Array(createHash("sha256").update(FEED).digest()));
});

Deno.test("what only verify can check or hold is left to it", async () => {
  const manifest = await signed({}, `<feed><Manifest xmlns="${DSIG}"/></feed>`);
  await expectFailure(() => verifyStream(chunks(manifest), { hmacKey, manifests: true }), "signature", /Manifest/);

  const uri = "http://www.w3.org/2010/xml-c14n2";
  const rewriting = transform(uri, `<PrefixRewrite xmlns="${uri}">sequential</PrefixRewrite>`);
  const rewritten = `<r>${signature(reference("", ENVELOPED + rewriting, '<n0:r xmlns:n0=""></n0:r>'))}</r>`;
  await expectFailure(() => verifyStream(chunks(rewritten), { hmacKey }), "signature", /cannot be parsed; use verify/);

  const deep = await signed(
    { place: FIRST },
    `<feed>${`<a b="${"x".repeat(400)}">`.repeat(9)}${"</a>".repeat(9)}</feed>`,
  );
  const options = { hmacKey, signatures: () => true, limits: { heldBytes: 2000 } };
  await expectFailure(() => verifyStream(chunks(deep), options), "limit", /open tags/);
});

Deno.test("a byte stream may close without answering the request for bytes", async () => {
  const bytes = encode(await signed());
  for (const size of [100, bytes.length]) {
    let at = 0;
    const source = new ReadableStream({
      type: "bytes",
      pull: (controller) => at < bytes.length ? controller.enqueue(bytes.slice(at, at += size)) : controller.close(),
    });
    assert.deepEqual((await verifyStream(source, { hmacKey, collect })).collected, ["1", "2"]);
  }
});

Deno.test("a relative namespace is reported at its line in the stream", async () => {
  const xml = `<?xml version="1.0"?>\n\n${await signed({}, '<feed\n\n><a\nxmlns="u:a"/></feed>')}`;
  const places = [['xmlns="u:a"', 6, 1], ["xmlns:ds=", 7, 1]] as const;
  for (const [spot, line, column] of places) {
    const text = xml.replace("<ds:Signature ", "<ds:Signature\n").replace(spot, 'xmlns:r="relative" $&');
    await assert.rejects(verifyStream(chunks(text, 5000), { hmacKey }), { code: "policy", line, column });
  }
});

Deno.test("an ID that no element has points to idAttributes", async () => {
  const idAttributes = [{ localName: "Key" }];
  const padded = `<feed Key="k">${"x".repeat(3000)}</feed>`;
  const xml = await signed({ ids: ["k"], idAttributes }, padded);
  for (const heldBytes of [2000, 10_000]) {
    const options = { hmacKey, limits: { heldBytes } };
    await expectFailure(() => verifyStream(() => chunks(xml), options), "selection", /"k".*idAttributes/);
    await verifyStream(() => chunks(xml), { ...options, idAttributes });
  }
});

Deno.test("the result has no member that is undefined", async () => {
  const result = await verifyStream(chunks(await signed()), { hmacKey });
  assert.deepEqual(Object.keys(result).sort(), ["algorithm", "collected", "references", "root"]);
});

Deno.test("map gets the start tags around an element, as they were signed", async () => {
  const source = '<f xmlns="u:f" xmlns:p="u:p"><g n="&quot;" xmlns:p="u:q">x<h p:n="1"><e/><e/></h><h/></g>y<e/></f>';
  const xml = await signed({ canonicalization: "c14n", place: { firstIn: { localName: "g" } } }, source);
  const map = (_: XmlElement, ancestors: readonly XmlElement[]) => ancestors.map((tag) => canonicalizeToString(tag));
  const { collected } = await verifyStream(chunks(xml), { hmacKey, collect: { name: { localName: "e" }, map } });

  const f = '<f xmlns="u:f" xmlns:p="u:p"></f>';
  const inner = [f, '<g xmlns="u:f" xmlns:p="u:q" n="&quot;"></g>', '<h xmlns="u:f" xmlns:p="u:q" p:n="1"></h>'];
  assert.deepEqual(collected, [inner, inner, [f]]);

  const ofRoot = await verifyStream(chunks(xml), { hmacKey, collect: { name: { localName: "f" }, map } });
  assert.deepEqual(ofRoot.collected, [[]]);
});

Deno.test("a large tag is held only if the Signature lies below it", async () => {
  const source = `<feed>${"x".repeat(3000)}<a b="${"x".repeat(3000)}"><c/></a><d/></feed>`;
  const below = async (localName: string) => {
    const xml = await signed({ place: { firstIn: { localName } } }, source);
    return await verifyStream(() => chunks(xml), { hmacKey, limits: { heldBytes: 2000 } });
  };
  assert.equal((await below("d")).root.name, "feed");
  await expectFailure(() => below("c"), "limit", /open tags/);
});

Deno.test("the ancestors take nothing from what a collected element may add", async () => {
  const source = `<f xmlns:p="u:${"p".repeat(200)}">${"<g><e/></g>".repeat(500)}</f>`;
  const xml = await signed({ canonicalization: "c14n" }, source);
  const { collected } = await verifyStream(chunks(xml, 500), {
    hmacKey,
    limits: { amplification: 20, amplificationThreshold: 10_000 },
    collect: { name: { localName: "e" }, map: (_, ancestors) => ancestors.length },
  });
  assert.deepEqual(collected, new Array(500).fill(2));
});
