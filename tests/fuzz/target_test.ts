import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inTemporaryFolder, isInstalled } from "../../scripts/tools.ts";
import { fuzz } from "./command.ts";

const ignore = !isInstalled("xmllint");
const XMLLINT = "xmllint --c14n -";
const PLAIN_DOCUMENTS = "odd-uris,dtd,encodings";

function run(target: string, ...flags: string[]) {
  return inTemporaryFolder((folder) => {
    const result = fuzz(folder, "--target", target, "--algorithm", "c14n", "--seed", "1", "--cases", "60", ...flags);
    const saved = (end: string) => readFileSync(join(folder, `fuzz-failures/target-1.${end}`), "utf8");
    return { ...result, saved: result.status === 1 ? ["xml", "expected", "actual"].map(saved) : [] };
  });
}

Deno.test("xmllint passes without the features that it lacks", { ignore }, async () => {
  const { status, stdout } = await run(
    XMLLINT,
    "--comments",
    "--without",
    "odd-uris,dtd",
    "--without",
    "combining-encodings",
  );
  assert.match(stdout, /^60 cases held$/m);
  assert.equal(status, 0);
});

Deno.test("a difference is shrunk, saved and shown with both outputs", { ignore }, async () => {
  const { status, stdout, saved } = await run(
    `${XMLLINT} | sed 's/&gt;/>/g'`,
    "--comments",
    "--without",
    PLAIN_DOCUMENTS,
  );
  assert.match(stdout, /FAILED: a difference\n.*\n {2}expected {2}<a>&gt;<\/a>\n {2}actual {4}<a>><\/a>\n/);
  assert.deepEqual([status, saved], [1, ["<a>></a>", "<a>&gt;</a>", "<a>></a>"]]);
  assert.match(stdout, /No single feature/);
});

Deno.test("a hang is stopped with its whole pipeline, and shrunk", { ignore }, async () => {
  const target = `${XMLLINT} > form; if grep -q '<?' form; then sleep 600 | cat; fi; cat form`;
  const without = `${PLAIN_DOCUMENTS},namespaces,comments,xml-attributes,non-ascii`;
  const { status, stdout, saved } = await run(target, "--timeout", "2", "--without", without);
  assert.match(stdout, /FAILED: a hang/);
  assert.equal(status, 1);
  assert.match(saved[0], /^(<a><\/a>|<\?a\?>|<a>|<\/a>){2,3}$/);
});

Deno.test("the suggested --without passes over the failure", { ignore }, async () => {
  const { stdout } = await run(XMLLINT, "--comments", "--without", "dtd,encodings");
  assert.match(stdout, /use --without dtd,encodings,odd-uris$/m);
});

Deno.test("a crash is shown with the lines of its error output", { ignore }, async () => {
  const target = `cat > in; if grep -qF '<![CDATA[' in; then seq 30 >&2; exit 3; fi; ${XMLLINT} < in`;
  const { status, stdout } = await run(target, "--comments", "--without", `${PLAIN_DOCUMENTS},comments,instructions`);
  assert.match(stdout, /a crash \(status 3\)[^]*\n {2}stderr {4}1\n {12}2\n[^]* 10\n +…\n +21\n[^]*target-1.stderr/);
  assert.match(stdout, /use --without .*,cdata$/m);
  assert.equal(status, 1);
});

Deno.test("a failure on the simplest document is no finding", async () => {
  const reports = {
    "echo no >&2; exit 3": /a crash \(status 3\)[^]*stderr +no/,
    "yes": /endless output/,
    "cat; echo": /actual +<a><\/a>\\n\n.*no line end/,
  };
  for (const [target, report] of Object.entries(reports)) {
    const { status, stdout, stderr } = await run(target);
    assert.match(stderr, /^Nothing was tested.*simplest document/);
    assert.match(stderr, report);
    assert.deepEqual([status, stdout], [2, ""]);
  }
});

Deno.test("a target that cannot be started, or a wrong flag, is status 2", async () => {
  for (
    const [args, message] of [
      [["./no-such-program"], /cannot be started.*no-such-program/],
      [["cat", "--without", "dtd,colours"], /--without takes one of .*not "colours"/],
      [["cat", "--timeout", "soon"], /--timeout takes a whole number/],
    ] as const
  ) {
    const { status, stderr } = await run(args[0], ...args.slice(1));
    assert.match(stderr, message);
    assert.equal(status, 2);
  }
});
