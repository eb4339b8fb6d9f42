import assert from "node:assert/strict";
import { sign } from "../../dsig/mod.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

Deno.test("verify prints each cause, and each clue on a line of its own", async () => {
  const { privateKey: key, certificate } = await identity("RSA");
  const renamed = decode(await sign('<a xmlns="u:a"><ns0:b xmlns:ns0="u:b">1</ns0:b></a>', { key })).replace(
    /\bds\b/g,
    "ns1",
  );

  await withFiles({ "cert.pem": certificate, "a.xml": renamed.replace(">1<", ">2<") }, (run) => {
    const { status, stderr } = run(["verify", "--key", "cert.pem", "a.xml"]);
    assert.equal(status, 1);
    assert.match(
      stderr,
      /\n {2}namespaces: .*ns1 to ds.*\n {2}content-changed: .*two\.\n {4}A clue, not a cause: .*ns0/,
    );
  });
});
