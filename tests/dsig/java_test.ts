// Java's javax.xml.crypto checks the methods that xmlsec1 1.2 lacks. Without a JDK this test is skipped.
import assert from "node:assert/strict";
import { sign } from "../../dsig/mod.ts";
import { SIGNATURE_METHODS } from "../../keys/algorithms.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";
import { HAS_JAVA, runJava } from "./java.ts";

const XML = '<r><a xmlns:p="u:p">é &amp; <p:b/></a></r>';

Deno.test(
  "Java accepts our RSA-PSS and Ed25519 signatures, and no changed one",
  { ignore: !HAS_JAVA },
  async () => {
    const methods = SIGNATURE_METHODS.filter(({ scheme }) => scheme === "RSA-PSS" || scheme === "Ed25519");
    const files: Record<string, string> = {};
    const paths: string[] = [];

    for (const { uri, scheme, hash } of methods) {
      const { privateKey: key, certificate } = await identity(scheme === "RSA-PSS" ? "RSA" : "Ed25519");
      const padding = scheme === "RSA-PSS" ? "pss" : undefined;
      const signed = decode(await sign(XML, { key, padding, digest: hash, allow: ["sha1"] }));
      assert(signed.includes(uri));

      files[scheme] = certificate;
      for (const xml of [signed, signed.replace("é", "e"), signed.replace("<ds:SignedInfo>", "$& ")]) {
        const name = `${paths.length}.xml`;
        files[name] = xml;
        paths.push(scheme, name);
      }
    }

    assert.deepEqual(Object.keys(files).filter((name) => !name.endsWith(".xml")).sort(), ["Ed25519", "RSA-PSS"]);
    await withFiles(files, (_, folder) => {
      const verdicts = runJava("dsig/CheckSignatures.java", paths, folder);
      assert.deepEqual(verdicts, methods.flatMap(() => ["true", "false", "false"]));
    });
  },
);
