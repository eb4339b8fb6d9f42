// The example Worker's cookies, sessions and refusals, in workerd, with samlify as the provider.
import assert from "node:assert/strict";
import { serviceMetadata } from "../../saml/mod.ts";
import { PROVIDER_URLS, SERVICE, USER } from "../providers/parties.ts";
import { asRequest, samlifyProvider } from "../providers/samlify.ts";
import { NEEDS_SCHEMAS } from "../providers/schemas.ts";
import { withExampleWorker } from "./example-worker.ts";

const PROVIDER_METADATA = samlifyProvider(serviceMetadata(SERVICE)).metadata;

/** Follows no redirect. `cookie` is the first that the answer sets, as a browser would send it back. */
async function ask(url: string, cookie = "", form?: Record<string, string>) {
  const response = await fetch(url, {
    method: form ? "POST" : "GET",
    body: form && new URLSearchParams(form),
    headers: { cookie },
    redirect: "manual",
  });
  const { status, headers } = response;
  const [setCookie = ""] = headers.getSetCookie();
  const location = headers.get("location") ?? "";
  return { status, text: await response.text(), location, setCookie, cookie: setCookie.split(";")[0] };
}

Deno.test(
  "the example Worker keeps sessions, and refuses what it should",
  NEEDS_SCHEMAS,
  ({ step }) =>
    withExampleWorker({ PROVIDER_METADATA }, async (site) => {
      const { text: metadata } = await ask(`${site}metadata`);
      const { idp, sp, answer } = samlifyProvider(metadata);
      const isLoggedIn = async (cookie: string) => (await ask(site, cookie)).text.includes("Hello");

      async function start(user?: string) {
        const { location, cookie } = await ask(`${site}login`);
        return { cookie, SAMLResponse: await answer(location, user) };
      }

      async function logIn(user?: string, RelayState = "/") {
        const { cookie, SAMLResponse } = await start(user);
        return { ...await ask(`${site}acs`, cookie, { SAMLResponse, RelayState }), sessionIndex: cookie.split("=")[1] };
      }

      await step("a login shows the user's text as text", async () => {
        const { cookie, setCookie } = await logIn();
        assert.match(setCookie, /^__Host-session=.*SameSite=Lax.*Secure; HttpOnly/);

        const { text } = await ask(site, cookie);
        assert.match(text, /Hello, zoë&#38;&#60;b&#62;@example.org/);
        assert.doesNotMatch(text, /<[bi]>/);
        assert(!await isLoggedIn(cookie.replace(/token=./, "token=x")));
        assert(!await isLoggedIn("__Host-session=%"));
      });

      await step("a response works once, also when its copies race", async () => {
        const { cookie, SAMLResponse } = await start();
        const answers = await Promise.all([1, 2, 3, 4].map(() => ask(`${site}acs`, cookie, { SAMLResponse })));
        assert.deepEqual(answers.map(({ status }) => status).sort(), [303, 403, 403, 403]);
      });

      await step("a refusal opens no session, tells the client no more, and uses nothing up", async () => {
        const { cookie, SAMLResponse } = await start("ann@example.org");
        const refused: [string, Record<string, string>, number][] = [
          ["", { SAMLResponse }, 403],
          [(await ask(`${site}login`)).cookie, { SAMLResponse }, 403],
          [cookie, { SAMLResponse: btoa(atob(SAMLResponse).replace("ann@", "admin@")) }, 403],
          [cookie, { SAMLResponse: btoa("<Response") }, 403],
          [cookie, { SAMLResponse: "%" }, 403],
          [cookie, { other: "1" }, 400],
          [cookie, { SAMLResponse, padding: "x".repeat(256 * 1024) }, 413],
        ];
        for (const [sent, form, expected] of refused) {
          const { status, setCookie, text } = await ask(`${site}acs`, sent, form);
          assert.deepEqual([status, setCookie], [expected, ""]);
          assert.doesNotMatch(text, /option|allow|limits|digest/i);
        }
        assert.equal((await ask(`${site}acs`, cookie)).status, 404);
        assert.equal((await ask(`${site}acs`, cookie, { SAMLResponse })).status, 303);
      });

      await step("RelayState never leads off the site", async () => {
        const { location } = await ask(`${site}login?next=${encodeURIComponent("/a?b=c&d")}`);
        assert.equal(new URL(location).searchParams.get("RelayState"), "/a?b=c&d");
        assert.equal((await logIn(undefined, "/a?b=c&d")).location, `${site}a?b=c&d`);
        assert.equal((await logIn(undefined, "/.//example.com")).location, `${site}/example.com`);

        const away = ["//example.com", "/\\example.com", "/\t/example.com", `${site.slice(0, -1)}@example.com`];
        for (const target of [...away, "https://example.com", "javascript:1", `blob:${site}`, "http://["]) {
          assert.equal((await logIn(undefined, target)).location, site, target);
        }
        assert.equal((await ask(`${site}login?next=/${"a".repeat(5000)}`)).status, 303);
      });

      await step("a session ends when the provider says", async () => {
        const { location, cookie } = await ask(`${site}login`);
        const SAMLResponse = await samlifyProvider(metadata, { sessionEnd: new Date() }).answer(location);
        const session = await ask(`${site}acs`, cookie, { SAMLResponse });
        assert.equal(session.status, 303);
        assert(!await isLoggedIn(session.cookie));
      });

      await step("logout ends the session, also for a copy of its cookie", async () => {
        const { cookie, sessionIndex } = await logIn();
        assert.equal((await ask(`${site}logout`, "", {})).setCookie, "");

        const { location } = await ask(`${site}logout`, cookie, {});
        const request = await idp.parseLogoutRequest(sp, "redirect", asRequest(location));
        assert.deepEqual([request.extract.nameID, request.extract.sessionIndex], [USER.nameId, sessionIndex]);
        assert(!await isLoggedIn(cookie));
        assert.equal((await ask(idp.createLogoutResponse(sp, request, "redirect").context)).location, "/");
      });

      await step("the provider's LogoutRequest ends the sessions that it names, without a cookie", async () => {
        const logins = [await logIn("ann"), await logIn("ann"), await logIn("bob")];
        const states = () => Promise.all(logins.map(({ cookie }) => isLoggedIn(cookie)));
        const request = (sessionIndex?: string) =>
          idp.createLogoutRequest(sp, "redirect", { logoutNameID: "ann", sessionIndex }).context;

        assert.equal((await ask(request().replace(/&Signature=.*/, ""))).status, 403);
        assert.deepEqual(await states(), [true, true, true]);

        assert((await ask(request(logins[0].sessionIndex))).location.startsWith(PROVIDER_URLS.logoutUrl));
        assert.deepEqual(await states(), [false, true, true]);

        await ask(request());
        assert.deepEqual(await states(), [false, false, true]);
      });
    }),
);

Deno.test("a damaged setting of the example Worker is a 500", NEEDS_SCHEMAS, async () => {
  const damaged: [Record<string, string>, string[]][] = [
    [{ PROVIDER_METADATA: "" }, ["login", "acs"]],
    [{ PROVIDER_METADATA: PROVIDER_METADATA.slice(0, -9) }, ["login", "acs"]],
    [{ PROVIDER_METADATA: PROVIDER_METADATA.replace(/MII..../, "MII") }, ["acs"]],
    [{ PROVIDER_METADATA: PROVIDER_METADATA.replace("entityID", 'validUntil="2001-01-01T00:00:00Z" $&') }, ["acs"]],
    [{ PRIVATE_KEY: "MIIE" }, ["login", "acs"]],
    [{ CERTIFICATE: "MIIE" }, ["metadata"]],
    [{ ORIGIN: "example.org" }, ["metadata", "login", "acs"]],
  ];
  const settings = { PROVIDER_METADATA, ORIGIN: new URL(SERVICE.entityId).origin };
  const { answer } = samlifyProvider(serviceMetadata(SERVICE), {
    encryption: "http://www.w3.org/2009/xmlenc11#aes128-gcm",
  });

  await withExampleWorker(settings, async (sound) => {
    const { location, cookie } = await ask(`${sound}login`);
    const form = { SAMLResponse: await answer(location) };
    assert.equal((await ask(`${sound}acs`, cookie, form)).status, 303);

    for (const [damage, paths] of damaged) {
      await withExampleWorker({ ...settings, ...damage }, async (site) => {
        for (const path of paths) {
          const { status } = await ask(site + path, cookie, path === "acs" ? form : undefined);
          assert.equal(status, 500, `/${path} with ${JSON.stringify(damage)}`);
        }
      });
    }
  });
});
