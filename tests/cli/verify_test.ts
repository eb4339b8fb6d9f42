import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { ORDINARY_SIZE } from "../../cli/signatures/verification.ts";
import { type NewReference, sign } from "../../dsig/mod.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

Deno.test("sign and verify work on files, and the status tells refusal from bad input", async () => {
  const own = await identity("P-256"), other = await identity("P-256", "stranger");
  const files = {
    "key.pem": own.privateKey,
    "cert.pem": own.certificate,
    "other.pem": other.certificate,
    "a.xml": "<r><a ID='a'><i/>1</a></r>",
  };
  await withFiles(files, (runArgs, folder) => {
    const run = (line: string) => runArgs(line.split(" ")),
      read = (name: string) => readFileSync(`${folder}/${name}`, "utf8");
    assert.equal(run("sign --key key.pem --certificate cert.pem --id a --after i -o signed.xml a.xml").status, 0);
    assert.match(read("signed.xml"), /<i\/><ds:Signature .*X509Certificate.*<\/ds:Signature>1/);

    const { status, stdout } = run("verify --key other.pem --key cert.pem -o covered.xml signed.xml");
    assert.equal(status, 0);
    assert.match(stdout, /verified with cert\.pem \(ecdsa-sha256\)[^]*"#a": <a>, 22 bytes/);
    assert.equal(read("covered.xml"), '<a ID="a"><i></i>1</a>');

    writeFileSync(`${folder}/changed.xml`, read("signed.xml").replace(">1<", ">2<"));
    assert.equal(run("verify --key cert.pem -o covered.xml --untrusted digested.xml changed.xml").status, 1);
    assert.deepEqual([read("covered.xml"), read("digested.xml")], ['<a ID="a"><i></i>1</a>', '<a ID="a"><i></i>2</a>']);

    const statuses = {
      "verify --key other.pem signed.xml": 1,
      "verify --key cert.pem a.xml": 1,
      "verify --key cert.pem --untrusted absent/x changed.xml": 1,
      "verify --key a.xml signed.xml": 2,
      "verify --key cert.pem key.pem": 2,
      "verify signed.xml": 2,
      "sign --key cert.pem a.xml": 2,
    };
    for (const [line, expected] of Object.entries(statuses)) assert.equal(run(line).status, expected, line);
  });
});

Deno.test("a large file is streamed with the same report, and hands over only what is verified", async () => {
  const { privateKey: key, certificate } = await identity("P-256");
  const form = `<feed><a ID="a">1</a>${"x".repeat(ORDINARY_SIZE)}</feed>`;
  const late = decode(await sign(form, { key }));
  const files = {
    "cert.pem": certificate,
    "late.xml": late,
    "changed.xml": late.replace(">1<", ">2<"),
    "part.xml": await sign(form, { key, ids: ["a"] }),
  };
  await withFiles(files, (runArgs, folder) => {
    const run = (line: string) => runArgs(["verify", "--key", "cert.pem", ...line.split(" ")]);
    const read = (name: string) => readFileSync(`${folder}/${name}`, "utf8");

    assert.equal(
      run("-o out late.xml").stdout,
      `Signature 1 is verified with cert.pem (ecdsa-sha256). It covers:\n  1. the document: <feed>, ${form.length} bytes\n`,
    );
    assert(read("out") === form);

    const { status, stdout, stderr } = run("-o - --untrusted digested changed.xml");
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, /^changed\.xml: The digest/);
    assert(read("digested") === form.replace(">1<", ">2<"));
    assert.equal(run("-o out changed.xml").status, 1);
    assert(read("out") === form);

    assert.equal(run("-o - part.xml").stdout, '<a ID="a">1</a>');
    assert.deepEqual(readdirSync(folder).filter((name) => name.startsWith(".")), []);
  });
});

Deno.test("a large list reports and writes its inner references as a held one does", async () => {
  const { privateKey: key, certificate } = await identity("P-256");
  const form = `<list>${"x".repeat(ORDINARY_SIZE)}</list>`;
  const properties = '<props Id="p">now</props>';
  const references: NewReference[] = [{ uri: "#p", transforms: ["exc-c14n"] }, { uri: "", transforms: ["enveloped"] }];
  const list = decode(await sign(form, { key, references, objects: [{ content: properties }] }));
  const files = { "cert.pem": certificate, "list.xml": list, "changed.xml": list.replace(">now<", ">then<") };

  await withFiles(files, (runArgs, folder) => {
    const run = (line: string) => runArgs(["verify", "--key", "cert.pem", ...line.split(" ")]);
    const read = (name: string) => readFileSync(`${folder}/${name}`, "utf8");

    assert.deepEqual(run("--reference 2 -o out list.xml").stdout.split("\n").slice(1), [
      `  1. "#p": <props>, ${properties.length} bytes`,
      `  2. the document: <list>, ${form.length} bytes`,
      "",
    ]);
    assert(read("out") === form);
    assert.equal(run("--reference 1 -o - list.xml").stdout, properties);

    for (const flags of ["-o -", "--reference 3 -o -"]) {
      const { status, stdout, stderr } = run(`${flags} list.xml`);
      assert.deepEqual([status, stdout], [2, ""]);
      assert.match(stderr, /--reference, from 1 to 2/);
    }

    assert.equal(run("--untrusted digested changed.xml").status, 1);
    assert.equal(read("digested"), '<props Id="p">then</props>');
  });
});

Deno.test("verify warns of a reference that covers nothing, and takes the flags of references", async () => {
  const { privateKey: key, certificate } = await identity("P-256");
  const references = [{ transforms: ["exc-c14n" as const] }, { uri: "#e", transforms: ["base64" as const] }];
  const options = { key, references, idAttributes: [{ localName: "Ref" }], omittedUri: { localName: "a" } };
  await withFiles({ "cert.pem": certificate, "a.xml": await sign("<r><a/><e Ref='e'/></r>", options) }, (run) => {
    const line = "verify --key cert.pem a.xml --omitted-uri a --id-attribute Ref".split(" ");
    const { status, stderr } = run(line);
    assert.deepEqual([status, stderr], [0, "a.xml: warning: Reference 2 covers zero bytes, and so protects nothing\n"]);
    assert.match(run(line.slice(0, 4)).stderr, /--omitted-uri/);
    assert.match(run(line.slice(0, 6)).stderr, /--id-attribute/);
  });
});

Deno.test("a failure comes with its diagnosis", async () => {
  const { privateKey: key, certificate } = await identity("P-256");
  const indented = decode(await sign("<r><a>1</a></r>", { key })).replace("<a>", "\n  <a>");
  await withFiles({ "cert.pem": certificate }, (run) => {
    const { status, stderr } = run(["verify", "--key", "cert.pem"], indented);
    assert.equal(status, 1);
    assert.match(stderr, /^<stdin>: The digest.*\n {2}white-space: /);
  });
});
