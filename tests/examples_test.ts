import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { outputOf, projectFile } from "../scripts/tools.ts";
import { withFiles } from "./support/command.ts";

Deno.test("the hashing example prints the digest of the canonical form", () =>
  withFiles({ "a.xml": `<a xmlns:p='u:p'>${"<b c='1'/>".repeat(50_000)}</a>` }, (_, folder) => {
    const digest = createHash("sha256").update(`<a>${'<b c="1"></b>'.repeat(50_000)}</a>`).digest("base64");
    const command = [Deno.execPath(), "run", "--allow-read", "examples/hash-large-file.ts", `${folder}/a.xml`];
    assert.equal(outputOf(command, projectFile("")), `${digest}\n`);
  }));
