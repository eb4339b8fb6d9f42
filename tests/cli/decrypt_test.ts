import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { encryptedData, forKey } from "../../fuzz/properties/saml/encryption.ts";
import { outputOf } from "../../scripts/tools.ts";
import { withFiles } from "../support/command.ts";
import { identity } from "../support/keys.ts";

const [mine, other] = [await identity(), await identity("RSA", "other")];
const FILES = {
  "key.pem": mine.privateKey,
  "other.pem": other.privateKey,
  "curve.pem": (await identity("P-256")).privateKey,
  "gcm.xml": `<r>${encryptedData("<a>é</a>", forKey(mine.publicKey))}</r>`,
  "cbc.xml": encryptedData("<a/>", { ...forKey(mine.publicKey), cipher: "aes128-cbc" }),
  "half.xml": `<r>${encryptedData("<a/>", forKey(mine.publicKey))}${
    encryptedData("<b/>", forKey(other.publicKey))
  }</r>`,
  "old.xml": "<old/>",
};

Deno.test("decrypt writes the whole plaintext, or nothing", () =>
  withFiles(FILES, (run, folder) => {
    const decrypt = (...args: string[]) => run(["decrypt", "--key", "key.pem", ...args], FILES["gcm.xml"]);
    assert.deepEqual(decrypt(), { status: 0, stdout: "<r><a>é</a></r>", stderr: "" });
    assert.equal(decrypt("--key", "other.pem", "half.xml").stdout, "<r><a/><b/></r>");
    assert.equal(decrypt("--allow", "cbc", "cbc.xml").stdout, "<a/>");

    const failures = [
      [["half.xml"], 1, /^half.xml: Decryption failed/],
      [["half.xml", "-o", "old.xml"], 1, /Decryption failed/],
      [["cbc.xml", "-o", "new.xml"], 1, /unless --allow cbc is given/],
      [["--limit", "encryptedKeys=1", "half.xml"], 2, /--limit encryptedKeys=N/],
      [["--key", "curve.pem"], 2, /curve.pem is of the type P-256/],
    ] as const;
    for (const [args, status, message] of failures) {
      const { stderr, ...rest } = decrypt(...args);
      assert.deepEqual(rest, { status, stdout: "" });
      assert.match(stderr, message);
    }
    assert.equal(readFileSync(`${folder}/old.xml`, "utf8"), "<old/>");
    assert(!existsSync(`${folder}/new.xml`));
  }));

Deno.test(
  "decrypt takes a passphrase",
  { ignore: spawnSync("openssl", ["version"]).status !== 0 },
  () =>
    withFiles({ ...FILES, right: "s3cret\r\n", wrong: "guess" }, (run, folder) => {
      outputOf(
        ["openssl", "pkey", "-in", "key.pem", "-aes256", "-passout", "pass:s3cret", "-out", "locked.pem"],
        folder,
      );
      const decrypt = (...args: string[]) => run(["decrypt", "--key", "locked.pem", ...args, "gcm.xml"]);
      assert.equal(decrypt("--passphrase-file", "right").stdout, "<r><a>é</a></r>");
      assert.match(decrypt("--passphrase-file", "wrong").stderr, /^locked.pem: .*passphrase is wrong/);
      assert.match(decrypt().stderr, /--passphrase-file FILE/);
    }),
);
