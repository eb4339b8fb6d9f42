import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { loginUrl, logoutUrl, readProvider, serviceMetadata, verifyRedirect } from "../../saml/mod.ts";
import { isInstalled, needs, outputOf, projectFile } from "../../scripts/tools.ts";
import { withFiles } from "../support/command.ts";
import { logIn, PROVIDER_KEYS, PROVIDER_URLS, SERVICE, SERVICE_KEYS, SIGNED_PARTS, USER } from "./parties.ts";

// Debian's packages are for Debian's Python, which need not be the first on the PATH.
const PYTHON = "/usr/bin/python3";
const NEEDS_PYSAML2 = needs({
  "python3-pysaml2": spawnSync(PYTHON, ["-c", "import saml2"]).status === 0,
  "xmlsec1": isInstalled("xmlsec1"),
});

const CBC = { algorithm: "http://www.w3.org/2001/04/xmlenc#aes128-cbc", sessionKey: "aes-128" };
const GCM = { algorithm: "http://www.w3.org/2009/xmlenc11#aes256-gcm", sessionKey: "aes-256" };
const TRIPLE_DES = { algorithm: "http://www.w3.org/2001/04/xmlenc#tripledes-cbc", sessionKey: "des-192" };

const parties = {
  service: SERVICE,
  provider: { ...PROVIDER_URLS, keys: [PROVIDER_KEYS.certificate] },
  key: SERVICE_KEYS.privateKey,
  relayState: "/a b?c=d&é'(",
};

async function askPysaml2(...messages: object[]) {
  const files = {
    "key.pem": PROVIDER_KEYS.privateKey,
    "cert.pem": PROVIDER_KEYS.certificate,
    "service.xml": serviceMetadata(SERVICE),
    "task.json": JSON.stringify({ provider: PROVIDER_URLS, user: USER, messages }),
  };
  let output = "";
  await withFiles(files, (_, folder) => {
    output = outputOf([PYTHON, projectFile("tests/providers/pysaml2_provider.py")], folder);
  });

  const { metadata, answers } = JSON.parse(output);
  return { provider: readProvider(metadata), answers };
}

Deno.test("pysaml2's login, with each part signed and under each encryption", NEEDS_PYSAML2, async ({ step }) => {
  const { url, id } = await loginUrl(parties);
  const mixes = SIGNED_PARTS.flatMap((parts) => [undefined, CBC, GCM].map((cipher) => ({ ...parts, cipher })));
  const { provider, answers } = await askPysaml2(
    ...mixes.map(({ name: _, ...mix }) => ({ action: "logIn", url, ...mix })),
  );

  for (const [index, { name, signsResponse, cipher }] of mixes.entries()) {
    await step(`${name}, ${cipher?.algorithm ?? "not encrypted"}`, async () => {
      const { response, isSigned } = answers[index];
      assert(isSigned);
      assert(atob(response).includes(cipher?.algorithm ?? ":Assertion "));

      const login = await logIn(response, provider, id, cipher === CBC && !signsResponse ? ["cbc"] : []);
      assert.deepEqual([login.nameId, login.attributes], [USER.nameId, new Map([["groups", USER.groups]])]);
    });
  }
});

Deno.test("pysaml2's own choice, Triple DES, is refused by name", NEEDS_PYSAML2, async () => {
  const { url, id } = await loginUrl(parties);
  const mix = { signsResponse: true, signsAssertion: true, cipher: TRIPLE_DES };
  const { provider, answers: [{ response }] } = await askPysaml2({ action: "logIn", url, ...mix });
  await assert.rejects(logIn(response, provider, id), /triple ?des/i);
});

Deno.test("logout with pysaml2, in both directions", NEEDS_PYSAML2, async () => {
  const start = await loginUrl({ ...parties, key: PROVIDER_KEYS.privateKey });
  const { provider, answers: [{ response, isSigned }] } = await askPysaml2(
    { action: "logIn", url: start.url, signsResponse: true, signsAssertion: false },
  );
  assert.equal(isSigned, false, "pysaml2 tells the service's key from another");

  const ourRequest = await logoutUrl({ ...parties, login: await logIn(response, provider, start.id) });
  const ourResponse = await logoutUrl({ ...parties, inResponseTo: "_theirs" });
  const { answers: [first, second] } = await askPysaml2(
    { action: "logOut", url: ourRequest.url },
    { action: "askToLogOut", url: ourResponse.url },
  );
  assert.deepEqual([first.isSigned, first.isTheUser], [true, true]);
  assert.deepEqual([second.isSigned, second.inResponseTo], [true, "_theirs"]);

  const theirResponse = await verifyRedirect(first.url, { provider, destination: SERVICE.logoutUrl });
  assert.equal(theirResponse.element.getAttribute("InResponseTo"), ourRequest.id);
  assert.equal(theirResponse.relayState, "/a b");

  const theirRequest = await verifyRedirect(second.url, { provider, destination: SERVICE.logoutUrl });
  assert.equal(theirRequest.element.elements("NameID")[0].textContent, USER.nameId);
});
