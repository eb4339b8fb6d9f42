import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes, sign, verify } from "node:crypto";
import { constants, deflateRawSync, deflateSync, inflateRawSync } from "node:zlib";
import { ISSUER, NOW, SAML, SERVICE } from "../../fuzz/properties/saml/responses.ts";
import { parse } from "../../mod.ts";
import { loginUrl, logoutUrl, SamlError, verifyRedirect } from "../../saml/mod.ts";
import { inflate } from "../../saml/redirect/inflate.ts";
import { identity } from "../support/keys.ts";
import { change, describe, logIn, own } from "./kit.ts";

const RSA_SHA256 = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
const HOSTILE = `"'<a>&amp;]]> é\r\n\t+%41#?=&Signature=x`;
const theirs = await identity("RSA", "provider");
const provider = {
  entityId: ISSUER,
  keys: [theirs.certificate],
  signOnUrl: `${ISSUER}/sso?a=1`,
  logoutUrl: `${ISSUER}/slo`,
};
const destination = `${SERVICE.entityId}/logout`;
const LOGOUT = `<LogoutRequest xmlns="${SAML}protocol" ID="_l" Version="2.0" Destination="${destination}" ` +
  `NotOnOrAfter="2030-01-01T12:05:00Z"><Issuer xmlns="${SAML}assertion">${ISSUER}</Issuer></LogoutRequest>`;

function messageOf(url: string, parameter = "SAMLRequest") {
  return parse(inflateRawSync(Buffer.from(new URL(url).searchParams.get(parameter)!, "base64"))).root;
}

/** Escapes are in lower case, as ADFS writes them. */
function query(
  message: string | Buffer = LOGOUT,
  { relayState = "/a b", algorithm = RSA_SHA256, key = theirs.privateKey } = {},
) {
  const escape = (text: string) => encodeURIComponent(text).replace(/%../g, (code) => code.toLowerCase());
  const base64 = (typeof message === "string" ? deflateRawSync(message) : message).toString("base64");
  const signed = `SAMLRequest=${escape(base64)}${relayState && `&RelayState=${escape(relayState)}`}&SigAlg=${
    escape(algorithm)
  }`;
  return `${signed}&Signature=${
    escape(sign(/sha\d+/.exec(algorithm)![0], Buffer.from(signed), key).toString("base64"))
  }`;
}

const receive = (query: string, options = {}) =>
  verifyRedirect(`${destination}?${query}`, { provider, destination, now: NOW, ...options });
const refuses = async (query: string, pattern: RegExp, options = {}) =>
  assert.match(await receive(query, options).then(() => "", describe), pattern);

Deno.test("loginUrl writes a request in which the caller's text stays text", async () => {
  const service = { entityId: HOSTILE, consumerUrl: HOSTILE };
  const { url, id } = await loginUrl({
    service,
    provider,
    relayState: HOSTILE,
    forceAuthn: true,
    nameIdFormat: HOSTILE,
  });
  const { searchParams, pathname } = new URL(url);
  assert.deepEqual([pathname, ...searchParams.keys()], ["/sso", "a", "SAMLRequest", "RelayState"]);
  assert.equal(searchParams.get("RelayState"), HOSTILE);

  const request = messageOf(url);
  assert.match(id, /^_[\da-f]{40}$/);
  assert.deepEqual(
    ["ID", "Destination", "AssertionConsumerServiceURL", "ForceAuthn"].map((name) => request.getAttribute(name)),
    [id, provider.signOnUrl, HOSTILE, "true"],
  );
  assert.equal(request.elements("Issuer")[0].textContent, HOSTILE);
  assert.equal(request.elements("NameIDPolicy")[0].getAttribute("Format"), HOSTILE);
  assert.notEqual((await loginUrl({ service, provider })).id, id);
});

Deno.test("a query is signed as a browser will send it, by a key or a signer", async () => {
  const signer = { algorithm: RSA_SHA256, sign: (data: Uint8Array) => sign("sha256", data, own.privateKey) };
  for (const signing of [{ key: own.privateKey }, { signer }]) {
    const url = new URL((await loginUrl({ service: SERVICE, provider, relayState: HOSTILE, ...signing })).url);
    const [signed] = /SAMLRequest=[^&]*&RelayState=[^&]*&SigAlg=[^&]*/.exec(url.search)!;
    assert.equal(url.searchParams.get("SigAlg"), RSA_SHA256);
    assert(
      verify("sha256", Buffer.from(signed), own.publicKey, Buffer.from(url.searchParams.get("Signature")!, "base64")),
    );
  }
});

Deno.test("logoutUrl repeats the name of a login, or answers a request", async () => {
  const login = await logIn({ assertion: change("Format=", 'NameQualifier="q" SPNameQualifier="s" $&') });
  const request = messageOf(
    (await logoutUrl({ service: SERVICE, provider, login: { ...login, nameId: HOSTILE } })).url,
  );
  const [, name, index] = request.elements();
  assert.deepEqual([request.localName, name.textContent, index.textContent], [
    "LogoutRequest",
    HOSTILE,
    "session of ada",
  ]);
  assert.deepEqual(name.attributes.map(({ value }) => value), ["q", "s", "urn:example:format"]);

  const answering = { ...provider, logoutResponseUrl: `${ISSUER}/done#top` };
  const { url } = await logoutUrl({ service: SERVICE, provider: answering, inResponseTo: "_l" });
  assert(url.startsWith(`${ISSUER}/done?SAMLResponse=`));
  assert.equal(messageOf(url, "SAMLResponse").getAttribute("InResponseTo"), "_l");
});

Deno.test("a message that cannot be written is a TypeError", async () => {
  const parties = { service: SERVICE, provider };
  for (
    const options of [{}, { login: {} }, { login: { nameId: "\0" } }, { login: { nameId: "a" }, inResponseTo: "_l" }]
  ) {
    await assert.rejects(logoutUrl({ ...parties, ...options }), TypeError);
  }
  for (const signOnUrl of [undefined, "javascript:alert(1)", "/sso", "https://a/\r\nSet-Cookie: a"]) {
    await assert.rejects(loginUrl({ ...parties, provider: { ...provider, signOnUrl } }), TypeError);
  }
  await assert.rejects(loginUrl({ ...parties, relayState: "\uD800" }), TypeError);
});

Deno.test("a TypeError names the option that is missing or wrong", async () => {
  const parties = { service: SERVICE, provider };
  const bare = { service: SERVICE, provider: { entityId: ISSUER, keys: [] } };
  const cases: [() => Promise<unknown>, string][] = [
    [() => loginUrl(bare), '"provider.signOnUrl" is missing'],
    [() => logoutUrl({ ...bare, inResponseTo: "_l" }), '"provider.logoutUrl" is missing'],
    [() => loginUrl({ provider } as never), '"service" is missing'],
    [() => loginUrl({ provider, service: { entityId: "urn:a" } as never }), '"service.consumerUrl" is missing'],
    [() => logoutUrl({ ...parties, inResponseTo: "\0" }), '"inResponseTo" must be'],
    [() => loginUrl({ ...parties, relayState: {} as never }), '"relayState" must be'],
    [() => logoutUrl({ ...parties, login: {} }), "has no nameId"],
    [() => verifyRedirect(new URL(destination) as never, { provider, destination }), "URL must be a string"],
    [() => receive(query(), { now: new Date(NaN) }), '"now" must be'],
    [() => receive(query(), { provider: { keys: provider.keys } }), '"provider.entityId" is missing'],
  ];
  for (const [call, words] of cases) await assert.rejects(call, new RegExp(`^TypeError: .*${words}`));
});

Deno.test("RelayState is not XML, so any text that a provider sends can go back", async () => {
  const { relayState } = await receive(query(LOGOUT, { relayState: "\0\uFFFF😀" }));
  const { url } = await logoutUrl({ service: SERVICE, provider, inResponseTo: "_l", relayState });
  assert.equal(new URL(url).searchParams.get("RelayState"), "\0\uFFFF😀");
});

Deno.test("a redirect is verified over its own spelling, in any order of parameters", async () => {
  const { element, relayState } = await receive(`x=1&${query().split("&").reverse().join("&")}&x=2#top`);
  assert.deepEqual([element.getAttribute("ID"), relayState], ["_l", "/a b"]);
  assert.deepEqual(Object.keys(await receive(query(LOGOUT, { relayState: "" }))), ["element"]);
  await receive(query().replace(/Signature=.*/, decodeURIComponent));
  await refuses(new URLSearchParams(query()).toString(), /^signature/);
});

Deno.test("an unsigned, changed or repeated parameter is refused", async () => {
  await refuses(query().replace(/&Signature=.*/, ""), /^signature: The redirect is not signed/);
  await refuses(query().replace(/&SigAlg=[^&]*/, ""), /^signature: The redirect is not signed/);
  await refuses(query().replace("RelayState=", "$&x"), /^signature/);
  await refuses(query(LOGOUT, { key: own.privateKey }), /^signature/);
  for (const name of ["RelayState", "Relay%53tate"]) {
    await refuses(`${query(LOGOUT, { relayState: "" })}&${name}`, /^signature/);
  }
  for (const pair of query().split("&")) await refuses(`${query()}&${pair}`, /^structure: .*repeats/);
  await refuses(`%53AMLRequest=x&${query()}`, /^structure: .*repeats/);
  await refuses(`%53%69%67%41%6c%67&${query()}`, /^structure: .*one SigAlg, but repeats/);
  await receive(`sigalg=1&sigalg=2&SigAlg2=1&xSigAlg=1&SigAlg%ff=1&a=SigAlg=1&&${query()}`);
  for (const name of ["SigAlg=", "Signature="]) {
    await refuses(query().replace(name, `$&${"+".repeat(70_000)}`), /^structure: .*over 65536 characters/);
  }
  await refuses(`${query()}&SAMLResponse=x`, /^structure: .*but has 2/);
  await refuses("", /^structure: .*but has 0/);
  await refuses(`${query()}%`, /^structure: .*base64/);
  await refuses(query().replace("rsa-sha256", "hmac-sha256"), /^signature/);
  await refuses(query().replace("rsa-sha256", "%00"), /^syntax/);

  const sha1 = query(LOGOUT, { algorithm: "http://www.w3.org/2000/09/xmldsig#rsa-sha1" });
  await refuses(sha1, /^policy: .*allow has "sha1"/);
  await receive(sha1, { allow: ["sha1"] });
});

Deno.test("a redirect is verified before it is inflated, and then checked", async () => {
  const bomb = LOGOUT + " ".repeat(5 << 20);
  await refuses(query(bomb, { key: own.privateKey }), /^signature/);
  await refuses(query(bomb), /^limit: .*messageBytes/);
  await refuses(`x=${"x".repeat(9000)}&${query()}`, /^limit/, { limits: { messageBytes: 1000 } });
  await refuses(query(deflateSync(LOGOUT)), /^structure: .*DEFLATE/);
  await refuses(query(`<!DOCTYPE a>${LOGOUT}`), /^policy/);

  const changed = (from: string | RegExp, to: string) => query(change(from, to)(LOGOUT));
  await refuses(changed("protocol", "other"), /^structure: The namespace/);
  await refuses(changed('"2.0"', '"1.1"'), /^structure: The Version/);
  await refuses(changed(' ID="_l"', ""), /^structure: .*attribute ID/);
  await refuses(changed("Version", 'IssueInstant="noon" $&'), /^time: The IssueInstant/);
  await refuses(changed("idp.example", "other.example"), /^issuer/);
  await refuses(query(), /^issuer: .*expired/, { provider: { ...provider, validUntil: NOW } });
  await refuses(changed("/logout", "/other"), /^recipient/);
  await refuses(changed(/Destination="[^"]*"/, ""), /^recipient/);
  await refuses(changed("12:05", "11:57"), /^time: .*expired/);
  await refuses(changed("12:05", "noon"), /^time/);
  await assert.rejects(receive(query(), { destination: undefined }), TypeError);
});

Deno.test("inflate reads all that zlib writes, and refuses what is cut short or damaged", () => {
  const noise = randomBytes(20_000);
  const runs = Array.from(
    { length: 300 },
    (_, i) => Buffer.concat([noise.subarray(0, i), noise.subarray(i * 60, i * 61)]),
  );
  const samples = [
    Buffer.alloc(0),
    Buffer.from(LOGOUT),
    Buffer.alloc(70_000),
    Buffer.concat([noise, ...runs, noise, noise]),
  ];
  const ways = [{ level: 0 }, { level: 9 }, { strategy: constants.Z_FIXED }, { strategy: constants.Z_HUFFMAN_ONLY }];
  for (const way of ways) {
    for (const sample of samples) assert(sample.equals(inflate(deflateRawSync(sample, way), () => {})));

    const whole = deflateRawSync(LOGOUT, way);
    for (let end = 0; end < whole.length; end++) {
      assert.throws(() => inflate(whole.subarray(0, end), () => {}), SamlError);
    }
    for (let bit = 0; bit < 8 * whole.length; bit++) {
      const damaged = whole.map((byte, i) => i === bit >> 3 ? byte ^ 1 << (bit & 7) : byte);
      let expected;
      try {
        expected = inflateRawSync(damaged);
      } catch {
        try {
          inflate(damaged, () => {});
        } catch (error) {
          assert(error instanceof SamlError);
        }
        continue;
      }
      assert(expected.equals(inflate(damaged, () => {})));
    }
  }
});

Deno.test("inflate refuses what RFC 1951 has no meaning for", () => {
  // The bits of a block, in the order in which they are read.
  const [LAST_FIXED, LAST_DYNAMIC, A, THREE_BYTES, END] = ["110", "101", "10010001", "0000001", "0000000"];
  const FAR = A + "11000101 00000".repeat(128);
  // 257 and 1 codes. Of the code for their lengths, "0" is the length 1, and "1" is a run of zeros.
  const TWO_SYMBOLS = `00000 00000 0111 000 000 100 ${"000".repeat(14)} 100`;
  const ONLY_END = `${LAST_DYNAMIC} ${TWO_SYMBOLS} 1 1111111 1 1101011 0`;
  const blocks = {
    "the reserved type": `111 ${ONLY_END.slice(3)} 0 0`,
    "the length 286": `${LAST_FIXED} ${A} 11000110 000000 00000 ${END}`,
    "the distance 30": `${LAST_FIXED} ${FAR} ${THREE_BYTES} 11110 ${"0".repeat(14)} ${END}`,
    "a distance before the start": `${LAST_FIXED} ${A} ${THREE_BYTES} 00001 ${END}`,
    "too many lengths": `${ONLY_END} 1 0000000 0`,
    "a code that has no symbol": `${ONLY_END} 0 ${"1".repeat(15)} 0`,
  };
  const bytesOf = (bits: string) =>
    Uint8Array.from(bits.replaceAll(" ", "").match(/.{1,8}/g)!, (byte) => parseInt([...byte].reverse().join(""), 2));

  for (const sound of [`${ONLY_END} 0 0`, `${LAST_FIXED} ${FAR} ${END}`]) {
    assert(inflateRawSync(bytesOf(sound)).equals(inflate(bytesOf(sound), () => {})));
  }
  for (const [name, bits] of Object.entries(blocks)) {
    assert.throws(() => inflateRawSync(bytesOf(bits)), Error, name);
    assert.throws(() => inflate(bytesOf(bits), () => {}), SamlError, name);
  }
});
