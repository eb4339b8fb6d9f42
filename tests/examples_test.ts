import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { helpFor } from "../cli/help.ts";
import { encryptedData, forKey } from "../fuzz/properties/saml/encryption.ts";
import { outputOf, projectFile } from "../scripts/tools.ts";
import { COMMAND, withFiles } from "./support/command.ts";
import { identity } from "./support/keys.ts";

Deno.test("the hashing example prints the digest of the canonical form", () =>
  withFiles({ "a.xml": `<a xmlns:p='u:p'>${"<b c='1'/>".repeat(50_000)}</a>` }, (_, folder) => {
    const digest = createHash("sha256").update(`<a>${'<b c="1"></b>'.repeat(50_000)}</a>`).digest("base64");
    const command = [Deno.execPath(), "run", "--allow-read", "examples/hash-large-file.ts", `${folder}/a.xml`];
    assert.equal(outputOf(command, projectFile("")), `${digest}\n`);
  }));

const pages = ["README.md", ...readdirSync(projectFile("docs")).map((name) => `docs/${name}`)];
const shellBlocks = (page: string) =>
  readFileSync(projectFile(page), "utf8").match(/(?<=```sh\n)[^`]*/g)?.join("") ?? "";
const scripts = [
  ["--help", /Examples\n([^]*?)\n\n/.exec(helpFor(undefined))![1]],
  ...pages.map((page) => [page, shellBlocks(page)]),
];

for (const [source, script] of scripts) {
  const lines = script.split("\n").map((line) => line.trim().replace(/^npx (?=c14n)/, "")).filter((line) =>
    line.startsWith("c14n ")
  );
  if (lines.length === 0) continue;
  Deno.test(`the commands of ${source} work`, { ignore: Deno.build.os === "windows" }, async () => {
    const { privateKey, certificate } = await identity("P-256");
    const rsa = await identity();
    const made = {
      "key.pem": privateKey,
      "cert.pem": certificate,
      "rsa.pem": rsa.privateKey,
      "encrypted.xml": encryptedData("<a/>", forKey(rsa.publicKey)),
    };
    const samples = readdirSync(projectFile("samples")).map((
      name,
    ) => [name, readFileSync(projectFile(`samples/${name}`))]);
    await withFiles({ ...Object.fromEntries(samples), ...made }, (_, folder) => {
      for (const line of lines) {
        // An example of compare shows a difference.
        const status = outputOf([
          "sh",
          "-c",
          `"$@" ${line.slice("c14n ".length)} >/dev/null\necho $?`,
          "sh",
          ...COMMAND,
        ], folder);
        assert.equal(status, line.startsWith("c14n compare") ? "1\n" : "0\n", line);
      }
    });
  });
}
