// Chromium logs in and out, between the example Worker in workerd and SimpleSAMLphp.
import assert from "node:assert/strict";
import { chromium, type Page } from "playwright-core";
import { loginUrl, logoutUrl, readProvider } from "../../saml/mod.ts";
import { isInstalled, needs, outputOf } from "../../scripts/tools.ts";
import { PROVIDER_KEYS, SIGNED_PARTS, USER } from "../providers/parties.ts";
import {
  type Mix,
  PROVIDER_HOST,
  SIMPLESAMLPHP,
  type SimpleSamlPhp,
  withSimpleSamlPhp,
} from "../providers/simplesamlphp/server.ts";
import { withExampleWorker } from "./example-worker.ts";
import { CHROMIUM } from "./hosts.ts";

const OPTIONS = {
  ...needs({ chromium: CHROMIUM, php: isInstalled("php"), simplesamlphp: SIMPLESAMLPHP }),
  sanitizeOps: false,
  sanitizeResources: false,
};

const PLAIN = { signsResponse: false, signsAssertion: true, encrypts: false };
/** SimpleSAMLphp encrypts with AES-CBC, which needs an allowance unless the Response is signed. */
const BARE_CBC = { ...PLAIN, encrypts: true };

/** Playwright adds the other flags that keep Chromium from calling home. */
function launch() {
  const onlyLoopback = `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE ${PROVIDER_HOST}`;
  return chromium.launch({
    executablePath: outputOf(["which", CHROMIUM!]).trim(),
    args: ["--disable-gpu", "--disable-quic", onlyLoopback],
  });
}

/** Returns the XML that the provider sent. */
async function logIn(page: Page, site: string) {
  await page.goto(`${site}login`);
  await page.fill("#username", "zoe");
  await page.fill("#password", "secret");

  const [post] = await Promise.all([page.waitForRequest("**/acs"), page.press("#password", "Enter")]);
  assert.equal(await post.headerValue("sec-fetch-site"), "cross-site");
  await page.waitForURL(({ hostname }) => hostname !== PROVIDER_HOST);
  return atob(new URLSearchParams(post.postData()!).get("SAMLResponse")!);
}

async function expectUser(page: Page) {
  assert.equal(await page.innerText("h1"), `Hello, ${USER.nameId}`);
  assert((await page.locator("li").allInnerTexts()).includes(`groups: ${USER.groups.join(", ")}`));
}

async function expectRefused(page: Page, site: string) {
  await logIn(page, site);
  assert.match(await page.innerText("body"), /was refused/);
}

async function expectLoggedOutOfBoth(page: Page, site: string) {
  await page.goto(site);
  await page.getByRole("link", { name: "Log in" }).click();
  await page.locator("#password").waitFor();
}

async function logOut(page: Page) {
  const [answer] = await Promise.all([page.waitForResponse(/\/slo\?SAMLResponse=/), page.click("button")]);
  assert.equal(answer.status(), 303);
  await page.getByRole("link", { name: "Log in" }).waitFor();
}

async function logInAndOut(page: Page, site: string, mix: Mix) {
  const xml = await logIn(page, site);
  const visibleSignatures = Number(mix.signsResponse) + Number(mix.signsAssertion && !mix.encrypts);
  assert.equal(xml.split("<ds:SignatureValue>").length - 1, visibleSignatures);
  assert.equal(xml.includes("EncryptedAssertion"), mix.encrypts);

  await expectUser(page);
  await logOut(page);
  await expectLoggedOutOfBoth(page, site);
}

async function logOutAtProvider(page: Page, site: string, provider: SimpleSamlPhp) {
  await logIn(page, site);
  await expectUser(page);

  // It comes back to ReturnTo only if it has accepted our LogoutResponse.
  const end = `${provider.url}logout.php`;
  await page.goto(`${provider.url}saml2/idp/SingleLogoutService.php?ReturnTo=${end}`);
  assert.equal(page.url(), end);
  await expectLoggedOutOfBoth(page, site);
}

/** Without this, the other steps would not show that the provider has checked our signatures. */
async function expectOtherKeyRefused(site: string, provider: SimpleSamlPhp) {
  const service = { entityId: `${site}metadata`, consumerUrl: `${site}acs` };
  const options = { service, provider: readProvider(provider.metadata), key: PROVIDER_KEYS.privateKey };
  const messages = [
    await loginUrl(options),
    await logoutUrl({ ...options, login: USER }),
    await logoutUrl({ ...options, inResponseTo: "_request" }),
  ];

  for (const { url } of messages) {
    assert.match(await (await fetch(url, { redirect: "manual" })).text(), /Unable to validate signature/);
  }
}

Deno.test("Chromium logs in at SimpleSAMLphp through the example Worker", OPTIONS, async ({ step }) => {
  await using browser = await launch();
  const page = await browser.newPage();

  await withSimpleSamlPhp(async (provider) => {
    const withSite = (settings: Record<string, string>, use: (site: string, log: () => string) => Promise<void>) =>
      withExampleWorker({ PROVIDER_METADATA: provider.metadata, ...settings }, async (site, log) => {
        provider.trust(await (await fetch(`${site}metadata`)).text());
        await use(site, log);
      });

    const visit = (name: string, mix: Mix, use: () => Promise<void>) =>
      step(name + (mix.encrypts ? ", encrypted" : ""), async () => {
        provider.configure(mix);
        await page.context().clearCookies();
        await use().catch(async (cause) => {
          throw new Error(`At ${page.url()}: ${await page.innerText("body")}`, { cause });
        });
      });

    await withSite({}, async (site, log) => {
      for (const { name, ...signs } of SIGNED_PARTS) {
        for (const encrypts of signs.signsResponse ? [false, true] : [false]) {
          const mix = { ...signs, encrypts };
          await visit(`signed ${name}`, mix, () => logInAndOut(page, site, mix));
        }
      }
      await visit("the provider starts the logout", PLAIN, () => logOutAtProvider(page, site, provider));
      await step("the provider refuses what another key has signed", () => expectOtherKeyRefused(site, provider));

      await visit("refused: nothing signed", { ...PLAIN, signsAssertion: false }, () => expectRefused(page, site));
      await visit("refused: signed assertion", BARE_CBC, () => expectRefused(page, site));
      assert.match(log(), /cbc/);
    });

    await withSite({ ALLOW_CBC: "true" }, async (site) => {
      await visit("with ALLOW_CBC: signed assertion", BARE_CBC, () => logInAndOut(page, site, BARE_CBC));
      await visit("refused: nothing signed", { ...BARE_CBC, signsAssertion: false }, () => expectRefused(page, site));
    });
  });
});
