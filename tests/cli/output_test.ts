import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, linkSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { isClosedPipe } from "../../cli/failure.ts";
import { outputOf } from "../../scripts/tools.ts";
import { COMMAND, withFiles } from "../support/command.ts";

const ON_UNIX = { ignore: Deno.build.os === "windows" };
const AS_ROOT = { ignore: Deno.uid() !== 0 };
const NOBODY = 65534;
const FILES = { "a.xml": "<a/>", "bad.xml": `<a>${"text ".repeat(200_000)}`, "out": "an older and longer text" };

const read = (path: string) => readFileSync(path, "utf8");

Deno.test(
  "-o keeps hard links, and writes over them only on success",
  ON_UNIX,
  () =>
    withFiles(FILES, (run, folder) => {
      linkSync(`${folder}/out`, `${folder}/twin`);
      assert.equal(run(["-o", "out", "bad.xml"]).status, 2);
      assert.equal(read(`${folder}/twin`), FILES.out);

      assert.equal(run(["-o", "out", "a.xml"]).status, 0);
      assert.equal(read(`${folder}/twin`), "<a></a>");

      const long = `${FILES["bad.xml"]}</a>`;
      assert.equal(run(["-o", "out"], long).status, 0);
      assert(read(`${folder}/twin`) === long);
      assert.deepEqual(readdirSync(folder).sort(), ["a.xml", "bad.xml", "out", "twin"]);
    }),
);

Deno.test("-o keeps the owner", AS_ROOT, () =>
  withFiles(FILES, (run, folder) => {
    chownSync(`${folder}/out`, NOBODY, NOBODY);
    assert.equal(run(["-o", "out", "a.xml"]).status, 0);
    const { uid, gid } = statSync(`${folder}/out`);
    assert.deepEqual([uid, gid, read(`${folder}/out`)], [NOBODY, NOBODY, "<a></a>"]);
  }));

Deno.test(
  "-o needs leave to write the file, and not its folder",
  ON_UNIX,
  () =>
    withFiles({ ...FILES, "closed/out": "old" }, (_, folder) => {
      chmodSync(`${folder}/out`, 0o444);
      chmodSync(`${folder}/closed`, 0o555);
      // Root is bound by a mode only without this capability.
      const user = AS_ROOT.ignore ? [] : ["setpriv", "--bounding-set=-dac_override"];
      const script = '"$@" -o out a.xml 2>&1; "$@" -o closed/out a.xml; chmod 755 closed; cat out closed/out';
      assert.equal(
        outputOf(["sh", "-c", script, "sh", ...user, ...COMMAND], folder),
        `out: Permission denied\n${FILES.out}<a></a>`,
      );
    }),
);

Deno.test("-o through a link to /dev/stdout adds to the log behind it", ON_UNIX, () =>
  withFiles(FILES, (_, folder) => {
    symlinkSync("/dev/stdout", `${folder}/link`);
    const script = '{ echo before; "$@" -o link a.xml; echo after; } >log; cat log';
    assert.equal(outputOf(["sh", "-c", script, "sh", ...COMMAND], folder), "before\n<a></a>after\n");
  }));

Deno.test("link/.. is the parent of the link's target", ON_UNIX, () => {
  const files = { "d/e/f": "", "d/in.xml": "<!DOCTYPE a SYSTEM 'a.dtd'><a/>", "d/a.dtd": "<!ATTLIST a b CDATA '1'>" };
  return withFiles({ ...FILES, ...files }, (run, folder) => {
    symlinkSync("d/e", `${folder}/link`);
    symlinkSync("link/../new", `${folder}/dangling`);
    assert.equal(run(["-o", "link/../out", "--load-external", "link/../in.xml"]).status, 0);
    assert.equal(run(["-o", "dangling", "a.xml"]).status, 0);
    assert.deepEqual(["out", "d/out", "d/new"].map((name) => read(`${folder}/${name}`)), [
      FILES.out,
      '<a b="1"></a>',
      "<a></a>",
    ]);
  });
});

Deno.test(
  "with -o, the command dies of a signal, and leaves nothing",
  ON_UNIX,
  () =>
    withFiles(FILES, async (_, cwd) => {
      const child = spawn(COMMAND[0], [...COMMAND.slice(1), "-o", "out"], {
        cwd,
        stdio: ["pipe", "ignore", "inherit"],
      });
      const exit = once(child, "exit");
      child.stdin.write(FILES["bad.xml"]);
      child.stdin.on("error", () => {});
      const hasBegun = (name: string) => name.startsWith(".") && statSync(`${cwd}/${name}`).size > 0;
      while (child.exitCode === null && !readdirSync(cwd).some(hasBegun)) await setTimeout(10);

      child.kill("SIGINT");
      assert.deepEqual(await exit, [null, "SIGINT"]);
      assert.deepEqual([readdirSync(cwd).length, read(`${cwd}/out`)], [3, FILES.out]);
    }),
);

Deno.test("a write that fails with EOF counts as a closed pipe", () => {
  assert(isClosedPipe(Object.assign(new Error(), { code: "EOF" })));
});
