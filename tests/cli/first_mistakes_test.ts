import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { commandOf } from "../../cli/command-name.ts";
import { COMMANDS, helpFor } from "../../cli/help.ts";
import { encryptedData, forKey } from "../../fuzz/properties/saml/encryption.ts";
import { withFiles } from "../support/command.ts";
import { identity } from "../support/keys.ts";

Deno.test("a near miss of a command is named", () => {
  const meant = {
    verfy: "verify",
    Verify: "verify",
    "--verify": "verify",
    sing: "sign",
    comp: "compare",
    decrpyt: "decrypt",
  };
  for (const [word, command] of Object.entries(meant)) {
    assert.throws(() => commandOf([word, "a.xml"]), new RegExp(`"${word}"; did you mean "c14n ${command}"`));
  }
  assert.throws(() => commandOf(["help"]), /"c14n --help"/);
  assert.throws(() => commandOf(["canonicalize"]), /just "c14n FILE"/);
  for (
    const word of [
      "sign.xml",
      "order",
      "-",
      "--comments",
      "--version",
      "--digest",
      "--id",
      "--limit",
      "--ns",
      "--signature",
    ]
  ) {
    assert.equal(commandOf([word]), undefined);
  }
});

Deno.test("a file keeps its meaning, whatever its name", () =>
  withFiles({ verfy: "<a/>", decrypt: "<b/>" }, (run) => {
    assert.deepEqual([run(["verfy"]).stdout, run(["decrypt"]).stdout], ["<a></a>", "<b></b>"]);
    assert.match(run(["verif", "--key", "k"]).stderr, /did you mean "c14n verify"/);
  }));

Deno.test("--help and --version are answered beside any word", () => {
  for (const flag of ["--help", "-h", "--version"]) assert.equal(commandOf(["help", flag]), undefined);
});

Deno.test("the help of a command shows that command alone", () =>
  withFiles({}, (run) => {
    assert.equal(run(["verify", "--help"]).stdout, helpFor("verify"));
    assert.match(helpFor("verify"), /--output FILE/);
    assert.doesNotMatch(helpFor("verify"), /--template|--trim-text|--passphrase-file/);
    for (const command of COMMANDS) {
      assert.deepEqual([...new Set(helpFor(command).match(/(?<=^ {2}c14n )\w+/gm))], [command]);
      assert.match(helpFor(undefined), new RegExp(`c14n ${command} `));
    }
  }));

Deno.test("the command names what was given in place of a signed document or a key", async () => {
  const { certificate, publicKey } = await identity();
  const files = {
    "cert.pem": certificate,
    "metadata.xml": '<EntityDescriptor entityID="urn:a"/>',
    "base64": btoa("<response>some text</response>"),
    "gzip": gzipSync("<a/>"),
    "encrypted": encryptedData("<a/>", forKey(publicKey)),
  };
  await withFiles(files, (run) => {
    const verify = (file: string, key = "cert.pem") => run(["verify", "--key", key, file]).stderr;
    assert.match(verify("base64"), /base64; decode it first/);
    assert.match(run(["verify", "--cert", "cert.pem", "gzip"]).stderr, /certificate goes into --key/);
    assert.match(run(["sign", "--key", "cert.pem", "encrypted"]).stderr, /is it a certificate/);
    assert.match(run(["sign", "--hmac-key", "gzip", "--id", "#a", "encrypted"]).stderr, /without the "#"/);
    assert.match(run(["gzip"]).stderr, /gzip; decompress it first/);
    assert.match(verify("encrypted"), /EncryptedData.*c14n decrypt/);
    assert.match(verify("encrypted", "metadata.xml"), /^metadata.xml: .*XML.*X509Certificate/);
  });
});
