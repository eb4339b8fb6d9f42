import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { withFiles } from "../support/command.ts";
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
