import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { sign, verify } from "../../dsig/mod.ts";
import { verifiedPayload } from "../../examples/as4.ts";
import { transforms } from "../../examples/office.ts";
import { HAS_JAVA, runJava } from "../dsig/java.ts";
import { withFiles } from "../support/command.ts";
import { identity } from "../support/keys.ts";
import { NEEDS_TOOLS, runExample, xmlsecVerify } from "./programs.ts";

const { privateKey, publicKey, certificate } = await identity();
const KEYS = { "key.pem": privateKey, "cert.pem": certificate };

Deno.test("Java accepts the AS4 example's message, and only with its attachment", { ignore: !HAS_JAVA }, async () => {
  const [own, other] = ["<Invoice/>", "<Order/>"].map((text) => new Uint8Array(gzipSync(text)));
  const message = await runExample("as4.ts", { ...KEYS, own }, "key.pem", "cert.pem", "own");
  await withFiles({ certificate, message, own, other }, (_, folder) => {
    const verdicts = runJava("examples/CheckAttachment.java", ["certificate", "message", "own", "other"], folder);
    assert.deepEqual(verdicts, ["true", "false"]);
  });

  assert.deepEqual(await verifiedPayload(message, own, certificate), own);
  await assert.rejects(verifiedPayload(message, other, certificate), { code: "digest" });
  await assert.rejects(verifiedPayload(await sign("<a/>", { key: privateKey }), own, certificate), /must cover/);
});

/** Like Office, it has no white space between the relationships. xmlsec1 1.2 would make elements of that. */
const RELATIONSHIPS = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
  <Relationship Id="rId3" Type="urn:link" Target="https://example.org/?a=b" TargetMode="External"/>
  <Relationship Id="rId2" Type="urn:properties" Target="docProps/core.xml"/>
  <Relationship Id="rId10" Type="urn:document" Target="word/document.xml"/>
</Relationships>`.replace(/\n */g, "");

Deno.test(
  "xmlsec1 accepts the Office example's signature while the chosen relationships stay",
  NEEDS_TOOLS,
  async () => {
    const signature = await runExample(
      "office.ts",
      { ...KEYS, rels: RELATIONSHIPS },
      ...Object.keys(KEYS),
      "rels",
      "rId3",
      "rId10",
    );
    const flags = ["--enabled-reference-uris", "local,remote", "--enabled-key-data", "key-name", "--pubkey-pem", "key"];
    const checks = [
      (rels: string) => xmlsecVerify(signature, { key: publicKey, rels }, ...flags),
      (rels: string) => verify(signature, { keys: [certificate], transforms, resolveReference: () => rels }),
    ];

    for (const check of checks) {
      await check(RELATIONSHIPS);
      await check(RELATIONSHIPS.replace("core.xml", "other.xml"));
      await assert.rejects(check(RELATIONSHIPS.replace("document.xml", "other.xml")));
    }
  },
);
