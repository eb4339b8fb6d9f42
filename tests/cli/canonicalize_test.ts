import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import manifest from "../../deno.json" with { type: "json" };
import { outputOf } from "../../scripts/tools.ts";
import { COMMAND, withFiles } from "../support/command.ts";

const ok = (stdout: string) => ({ status: 0, stdout, stderr: "" });
const notOnUnix = { ignore: Deno.build.os === "windows" };

Deno.test("a file or standard input goes to standard output", () =>
  withFiles({ "a.xml": "<a b='1'/>" }, (run) => {
    assert.deepEqual(run(["a.xml"]), ok('<a b="1"></a>'));
    assert.deepEqual(run([], "<c/>"), ok("<c></c>"));
    assert.deepEqual(
      run(["--digest", "sha256", "-"], "<c/>"),
      ok(`${createHash("sha256").update("<c></c>").digest("base64")}\n`),
    );
    assert.deepEqual(run(["--version"]), ok(`c14n ${manifest.version}\n`));
    assert.match(run(["--help"]).stdout, /Examples/);
  }));

Deno.test("flags reach the options", () =>
  withFiles({}, (run) => {
    const xml = `<r xmlns:p="u:p" xmlns:q="u:q"><p:a Id="a" t="q:x"> 1 <!--c--></p:a><b/></r>`;
    const cases = [
      [
        "-a exc-c14n --comments --inclusive-prefixes q --id a --exclude @t",
        '<p:a xmlns:p="u:p" xmlns:q="u:q" Id="a"> 1 <!--c--></p:a>',
      ],
      ["-a exc-c14n --ns n=u:p --exclude n:a", "<r><b></b></r>"],
      [
        "-a c14n2 --trim-text --prefix-rewrite sequential --include {u:p}a --qname-unqualified-attribute a@t",
        '<n0:a xmlns:n0="u:p" xmlns:n1="u:q" Id="a" t="n1:x">1</n0:a>',
      ],
      ["--ns n=u:p --xpath //n:a/text()|//b", " 1 <b></b>"],
    ];
    for (const [flags, form] of cases) assert.deepEqual(run(flags.split(" "), xml), ok(form));
  }));

Deno.test("bad input and bad usage exit with 2, and speak of flags", () =>
  withFiles({ "bad.xml": "<a>\n <b></a>", "a.xml": "<a xmlns='r'><b/></a>" }, (run) => {
    const cases: [string, RegExp][] = [
      ["bad.xml", /^bad\.xml:2:5: The end tag/],
      ["absent.xml", /^absent\.xml: No such file/],
      ["a.xml", /pass --allow-relative-namespaces/],
      ["--limit depth=1 -a c14n2 a.xml", /--limit depth=N raises it/],
      ["-a c14n2 --id x a.xml", /^a\.xml: No element has the ID "x"/],
      ["--xpath //p:a a.xml", /not bound by --ns/],
      ["--trim-text a.xml", /--trim-text belongs to/],
      ["--unknown", /Unknown option/],
    ];
    for (const [args, message] of cases) {
      const { status, stdout, stderr } = run(args.split(" "));
      assert.deepEqual([status, stdout], [2, ""]);
      assert.match(stderr, message);
    }
  }));

Deno.test(
  "-o replaces its file only on success, and keeps its mode",
  notOnUnix,
  () =>
    withFiles({ "a.xml": "<a/>", "bad.xml": `<a>${"text ".repeat(200_000)}` }, (run, folder) => {
      chmodSync(`${folder}/a.xml`, 0o600);
      assert.equal(run(["-o", "a.xml", "bad.xml"]).status, 2);
      assert.equal(readFileSync(`${folder}/a.xml`, "utf8"), "<a/>");
      assert.deepEqual(run(["-o", "a.xml", "a.xml"]), ok(""));
      assert.deepEqual([readFileSync(`${folder}/a.xml`, "utf8"), statSync(`${folder}/a.xml`).mode & 0o777], [
        "<a></a>",
        0o600,
      ]);
      assert.deepEqual(readdirSync(folder).sort(), ["a.xml", "bad.xml"]);
    }),
);

Deno.test(
  "a closed pipe ends the command quietly",
  notOnUnix,
  () =>
    withFiles({ "a.xml": `<a>${"text ".repeat(500_000)}</a>` }, (_, folder) => {
      const script = '{ "$@" a.xml 2>log; echo "exit $?" >>log; } | head -c 3; cat log';
      assert.equal(outputOf(["sh", "-c", script, "sh", ...COMMAND], folder), "<a>exit 0\n");
    }),
);

Deno.test("an external DTD is read only when asked for, and otherwise gets one warning", () =>
  withFiles(
    { "d/a.xml": "<!DOCTYPE a SYSTEM 'sub/a b.dtd'><a/>", "d/sub/a b.dtd": "<!ATTLIST a b CDATA '1'>" },
    (run) => {
      assert.deepEqual(run(["--load-external", "d/a.xml"]), ok('<a b="1"></a>'));
      const { status, stdout, stderr } = run(["d/a.xml"]);
      assert.deepEqual([status, stdout], [0, "<a></a>"]);
      assert.match(stderr, /^d\/a\.xml: warning: .*--load-external.*\n$/);
    },
  ));

Deno.test("--load-external stays in the document's folder, and off the network", notOnUnix, async () => {
  const ids = ["../private.txt", "%2e%2e/private.txt", "link.txt", "http://127.0.0.1/private.txt"];
  const documents = ids.map((id, i) => [`d/${i}.xml`, `<!DOCTYPE a [<!ENTITY e SYSTEM "${id}">]><a>&e;</a>`]);
  await withFiles({ "private.txt": "private", ...Object.fromEntries(documents) }, (run, folder) => {
    symlinkSync("../private.txt", `${folder}/d/link.txt`);
    for (const [path] of documents) {
      const { status, stdout, stderr } = run(["--load-external", path]);
      assert.deepEqual([status, stdout], [2, ""]);
      assert.match(stderr, /outside the document's folder|network is never used/);
    }
  });
});

Deno.test("compare answers by its status, and shows what cannot be seen", () =>
  withFiles({
    "a.xml": "<a>1 2</a>",
    "same.xml": "<a>1&#32;2</a>",
    "nbsp.xml": "<a>1\xA02</a>",
    "cr.xml": "<a>1&#13;2</a>",
  }, (run) => {
    assert.equal(run(["compare", "a.xml", "same.xml"]).status, 0);
    assert.equal(run(["compare", "a.xml", "absent.xml"]).status, 2);
    const { status, stdout } = run(["compare", "nbsp.xml", "cr.xml"]);
    assert.equal(status, 1);
    assert.match(stdout, /\/a\/text\(\)[^]*1\[U\+00A0\]2[^]*no-break space.*carriage return/);
  }));
