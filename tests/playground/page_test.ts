// The built page, opened from disk in Chromium.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { makeHtml } from "../../playground/html.ts";
import { makeSamples } from "../../playground/samples/samples.ts";
import { inTemporaryFolder } from "../../scripts/tools.ts";
import { CHROMIUM } from "../runtimes/hosts.ts";
import { launch, settled } from "./browser.ts";

const samples = await makeSamples();
const sha256 = (text: string) => createHash("sha256").update(text).digest("base64");

async function notes(page: Page) {
  await settled(page);
  return page.locator("#notes").innerText();
}

const choose = (page: Page, mode: string) => page.locator(`[name=mode][value=${mode}]`).check();
const textsOf = async (page: Page, selector: string) => (await page.locator(selector).allTextContents()).join("");

function open(page: Page, content: string) {
  return inTemporaryFolder(async (folder) => {
    writeFileSync(join(folder, "a.xml"), content);
    await page.locator("#first [type=file]").setInputFiles(join(folder, "a.xml"));
    await page.locator("#first .held").waitFor();
  });
}

/** What each sample is there to show. */
const LESSONS = {
  "Untidy order": /canonical form has/,
  "Part of an envelope": /canonical form has/,
  "What a SAML reference digests": /canonical form has/,
  "Not well-formed": /error at line 2, column 33/,
  "Valid SAML": /signature is valid[^]*<saml:Assertion>, line 5$/,
  "Embedded key": /untrusted[^]*fingerprint\s+([0-9A-F]{2}:){31}/,
  "Wrapping attack": /Another <saml:Assertion> is not signed/,
  "Comment attack": /comment inside signed content is not signed/,
  "Indented": /because of white space/,
  "Put in an envelope": /because of an envelope/,
  "Wrong key": /another key[^]*\(new key\)/,
  "Changed": /content has changed[^]*Signed digest[^]*Digest now/,
  "Spelt otherwise": /are the same/,
  "Hard to spot": /differ[^]*\/order\/item\[2\]\/text\(\)/,
  "Other prefixes and indentation": /are the same/,
};

const STEPS: Record<string, (page: Page) => Promise<void>> = {
  async "each sample shows what it is for"(page) {
    for (const { mode, name } of samples) {
      await choose(page, mode);
      await page.getByRole("button", { name, exact: true }).click();
      assert.match(await notes(page), LESSONS[name], name);
      assert.match(await textsOf(page, "#rows"), /<\w/, name);
    }
  },

  async "a dropped file keeps its bytes, and its form is saved as bytes"(page) {
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "latin.xml"));
      return transfer;
    }, [...Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é\r\n\xa0<b/></a>', "latin1")]);
    await page.dispatchEvent("#result", "drop", { dataTransfer });
    await page.getByText("Read as ISO-8859-1").waitFor();

    const expected = "<a>é\n\xa0<b></b></a>";
    assert((await notes(page)).includes(sha256(expected)));
    assert.equal(await page.locator("#rows .first .removed .cr").count(), 1);
    assert.equal(await textsOf(page, "#rows .second .badge"), "U+00A0");

    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#save").click()]);
    assert.equal(readFileSync(await download.path(), "utf8"), expected);
  },

  async "a paste keeps its CRs, and a long one stays out of the textarea"(page) {
    const paste = (text: string) =>
      page.locator("#first-text").evaluate((area, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        area.select();
        area.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
      }, text);

    await paste("<a>\r\n</a>");
    await settled(page);
    assert.equal(await page.locator("#rows .cr").count(), 1);

    const long = `<a>${"x".repeat(200_000)}</a>`;
    await paste(long);
    assert((await notes(page)).includes(sha256(long)));
    assert.equal(await page.locator("#first-text").inputValue(), "");
  },

  async "a document is text, and cannot reorder what is shown"(page) {
    const xml = '<img src="x" onerror="alert(1)"><script>alert(2)</script><style>*{color:red}</style>\u202E</img>';
    await page.locator("#first-text").fill(xml);
    await settled(page);
    assert.equal(await textsOf(page, "#rows .first"), xml.replace("\u202E", "U+202E"));

    await page.locator("#first-text").fill("<img></script>");
    assert.match(await notes(page), /<\/script> does not match <img>/);
    assert.equal(await page.locator("main :is(img, script, style)").count(), 0);
  },

  async "all of it works by keyboard"(page) {
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const tabTo = async (selector: string) => {
      for (let tabs = 0; await page.locator(`${selector}:focus`).count() === 0; tabs++) {
        assert(tabs < 20, selector);
        await press("Tab");
      }
    };

    await press("Tab", "ArrowRight");
    assert(await page.locator("#certificate").isVisible());
    await press("ArrowLeft");
    await tabTo("#first-text");
    await page.keyboard.insertText(`<a>${"\n".repeat(400)}<b/>${"\n".repeat(400)}<c/></a>`);
    await settled(page);
    await tabTo("#rows");
    await press("n", "n");
    assert.equal(await page.locator(".current .first").getAttribute("data-line"), "801");
    await press("p");
    assert.equal(await textsOf(page, ".current .added"), "</b>");
  },

  async "an error leads to its place in the textarea"(page) {
    await page.locator("#first-text").fill("<a>\n  <b c=1'/>\n</a>");
    await page.getByRole("button", { name: "line 2, column 8" }).click();
    await page.keyboard.type("'");
    assert((await notes(page)).includes(sha256('<a>\n  <b c="1"></b>\n</a>')));
  },

  async "an error far down is brought into view"(page) {
    await open(page, `<a>${"<b>text</b>\n".repeat(20_000)}<c d=1/></a>`);
    assert.match(await notes(page), /line 20001, column 6/);
    const [fault, rows] = [await page.locator("#rows .fault").boundingBox(), await page.locator("#rows").boundingBox()];
    assert(fault!.y >= rows!.y && fault!.y < rows!.y + rows!.height);
    assert.equal(await textsOf(page, "#rows .fault"), "1");
  },

  async "of 5 MB in one line, only what is in view is drawn"(page) {
    const text = "some words ".repeat(20);
    await open(page, `<a>${`<b c='1'>${text}</b>`.repeat(22_000)}<last/></a>`);
    assert((await notes(page)).includes(sha256(`<a>${`<b c="1">${text}</b>`.repeat(22_000)}<last></last></a>`)));

    await page.locator("#rows").press("End");
    await page.locator("#rows .added", { hasText: "</last>" }).waitFor();
    assert((await textsOf(page, "#rows")).length < 60_000);
  },

  async "it fits a narrow screen, in light and in dark"(page) {
    await page.setViewportSize({ width: 320, height: 640 });
    for (const [mode, name] of [["canonicalize", "Untidy order"], ["verify", "Embedded key"]]) {
      await choose(page, mode);
      await page.getByRole("button", { name }).click();
      await settled(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    }

    for (const [colorScheme, isDark] of [["light", false], ["dark", true]] as const) {
      await page.emulateMedia({ colorScheme });
      const ground = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(Number(/\d+/.exec(ground)) < 128, isDark);
    }
  },
};

/** The page and a worker of its own both try to reach a server of this test. */
async function expectNoNetwork(page: Page) {
  let requests = 0;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(String(++requests)));
  try {
    const url = `http://127.0.0.1:${server.addr.port}/`;
    const attempt = (url: string) => fetch(url, { mode: "no-cors" }).then(() => "reached", () => "refused");
    await page.locator("#first-text").fill("<a/>");
    await settled(page);
    assert.equal(await page.evaluate(attempt, url), "refused");
    assert.equal(await page.workers()[0].evaluate(attempt, url), "refused");
    await page.evaluate((src) => Object.assign(new Image(), { src }).decode().catch(() => {}), url);
    assert.equal(requests, 0);

    await page.goto("about:blank");
    await page.goto(url);
    assert(requests > 0, "the server can be reached from elsewhere");
  } finally {
    await page.goto("about:blank");
    await server.shutdown();
  }
}

Deno.test(
  "the page",
  { ignore: !CHROMIUM, sanitizeOps: false, sanitizeResources: false },
  (test) =>
    inTemporaryFolder(async (folder) => {
      const html = await makeHtml(samples);
      const url = pathToFileURL(join(folder, "index.html"));
      writeFileSync(url, html);
      assert.doesNotMatch(/Content-Security-Policy"\s+content="([^"]*)"/.exec(html)![1], /unsafe|\*|https?:/);

      const browser = await launch();
      try {
        const page = await browser.newPage();
        const complaints: string[] = [];
        page.on("pageerror", ({ message }) => complaints.push(message));
        page.on("console", (message) => complaints.push(message.text()));
        page.on("request", (request) => /^(file|blob):/.test(request.url()) || complaints.push(request.url()));

        for (const [name, step] of Object.entries(STEPS)) {
          await page.setViewportSize({ width: 1280, height: 720 });
          await page.goto(url.href);
          await test.step(name, async () => {
            await step(page);
            assert.deepEqual(complaints.splice(0), []);
          });
        }
        await page.goto(url.href);
        await test.step("its policy forbids the network", () => expectNoNetwork(page));
      } finally {
        await browser.close();
      }
    }),
);
