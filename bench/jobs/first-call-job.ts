// The first verify in a new Node process, as an edge isolate meets it. Each side is one bundle.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../../scripts/bundle.ts";
import { inTemporaryFolder, isInstalled, outputOf } from "../../scripts/tools.ts";
import { median, NOT_INSTALLED } from "../measure.ts";
import { installPeers } from "../processes.ts";
import type { Job } from "./job.ts";
import { signed } from "./verify-jobs.ts";

const ROUNDS = 15;
/** In a larger document the size would hide the start. */
const LARGEST = 100_000;

const SIDES = {
  "ours.cjs": `import { verify } from "./dsig/mod.ts";
    export const check = async (text, key) => (await verify(text, { keys: [key] }))[0].references[0].element.name;`,
  "theirs.cjs": `import { DOMParser } from "@xmldom/xmldom"; import { SignedXml } from "xml-crypto";
    export function check(text, publicCert) {
      const signed = new SignedXml({ publicCert });
      const document = new DOMParser().parseFromString(text, "text/xml");
      signed.loadSignature(document.getElementsByTagNameNS("http://www.w3.org/2000/09/xmldsig#", "Signature")[0]);
      if (!signed.checkSignature(text)) throw new Error("xml-crypto refused the signature");
      return signed.getSignedReferences();
    }`,
};

const DRIVER = `const { text, key } = require("./input.json");
  const start = performance.now();
  const { check } = require("./" + process.argv[2]);
  const loaded = performance.now();
  Promise.resolve(check(text, key)).then(() => {
    const end = performance.now();
    console.log(JSON.stringify({ call: end - loaded, all: end - start }));
  });`;

type Times = Record<"call" | "all", number>;

export const firstCall: Job = async ({ bytes }) => {
  const input = bytes.length <= LARGEST && await signed(bytes);
  if (!input) return undefined;
  if (!isInstalled("node", "npm")) return { ratio: NOT_INSTALLED };

  return await inTemporaryFolder(async (folder) => {
    const nodePaths = [installPeers(folder, ["@xmldom/xmldom", "xml-crypto"])];
    for (const [name, source] of Object.entries(SIDES)) {
      writeFileSync(join(folder, name), await bundle(source, { nodePaths, platform: "node", format: "cjs" }));
    }
    writeFileSync(join(folder, "input.json"), JSON.stringify(input));
    writeFileSync(join(folder, "driver.cjs"), DRIVER);

    const run = (name: string): Times => JSON.parse(outputOf(["node", "driver.cjs", name], folder));
    const rounds = Array.from({ length: ROUNDS }, () => Object.keys(SIDES).map(run));
    const ratio = (part: keyof Times): number => median(rounds.map(([ours, theirs]) => theirs[part] / ours[part]));
    const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side].call)).toPrecision(3));
    return {
      ratio: ratio("call"),
      detail: `${ours} ms against ${theirs} ms; ${ratio("all").toFixed(2)} with loading the bundle`,
    };
  });
};
