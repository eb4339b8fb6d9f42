// Debian's SimpleSAMLphp as an identity provider, served by PHP alone.
import { existsSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { freePort, withServer } from "../../../scripts/server.ts";
import { inTemporaryFolder } from "../../../scripts/tools.ts";
import { PROVIDER_KEYS, USER } from "../parties.ts";

/** To a browser this is another site than 127.0.0.1, which another port would not be. */
export const PROVIDER_HOST = "127.0.0.2";

/** .ci/run unpacks it here. */
const UNPACKED = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "c14n/simplesamlphp");
export const SIMPLESAMLPHP = [UNPACKED, "/usr/share/simplesamlphp"].find(existsSync);

export interface Mix {
  signsResponse: boolean;
  signsAssertion: boolean;
  encrypts: boolean;
}

export interface SimpleSamlPhp {
  url: string;
  metadata: string;
  trust(serviceMetadata: string): void;
  configure(mix: Mix): void;
}

export function withSimpleSamlPhp(use: (provider: SimpleSamlPhp) => Promise<void>) {
  return inTemporaryFolder((folder) => {
    const port = freePort(PROVIDER_HOST);
    const url = `http://${PROVIDER_HOST}:${port}/`;
    const write = (name: string, content: string) => writeFileSync(join(folder, name), content);
    const configure = (mix: Mix) => write("test.json", JSON.stringify({ url, user: USER, ...mix }));
    // The service's wish would overrule the mix.
    const trust = (metadata: string) => write("service.xml", metadata.replace('WantAssertionsSigned="true"', ""));

    write("key.pem", PROVIDER_KEYS.privateKey);
    write("cert.pem", PROVIDER_KEYS.certificate);
    configure({ signsResponse: true, signsAssertion: true, encrypts: false });

    const command = ["php", "-S", `${PROVIDER_HOST}:${port}`, "-t", `${SIMPLESAMLPHP}/www`];
    const variables = { SIMPLESAMLPHP_CONFIG_DIR: import.meta.dirname!, TEST_FOLDER: folder };
    return withServer({ command, folder, hostname: PROVIDER_HOST, port, variables, log() {} }, async () => {
      const metadata = await (await fetch(`${url}saml2/idp/metadata.php`)).text();
      await use({ url, metadata, configure, trust });
    });
  });
}
