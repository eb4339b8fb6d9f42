import { spawnSync } from "node:child_process";
import { chromium, type Page } from "playwright-core";
import { CHROMIUM } from "../runtimes/hosts.ts";

/** Playwright wants a full path, and adds the other flags that keep Chromium from calling home. */
export function launch() {
  return chromium.launch({
    executablePath: spawnSync("which", [CHROMIUM!], { encoding: "utf8" }).stdout.trim(),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/** Waits until the page has answered all that it was asked. */
export function settled(page: Page) {
  return page.locator('#result[aria-busy="false"]:not(.unfinished)').waitFor({ timeout: 60_000 });
}
