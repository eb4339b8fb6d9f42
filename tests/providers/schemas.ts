// Validation against the OASIS schemas, as Debian packages them.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { isInstalled, needs } from "../../scripts/tools.ts";

const SCHEMAS = "/usr/share/xml/opensaml";

export const NEEDS_SCHEMAS = needs({
  "xmllint": isInstalled("xmllint"),
  "opensaml-schemas": existsSync(SCHEMAS),
  "xmltooling-schemas": existsSync("/usr/share/xml/xmltooling"),
});

/** Throws xmllint's complaint, if it has one. */
export function validate(xml: string, schema: "protocol" | "metadata") {
  const args = ["--nonet", "--noout", "--schema", `${SCHEMAS}/saml-schema-${schema}-2.0.xsd`, "-"];
  const env = { ...process.env, XML_CATALOG_FILES: fileURLToPath(new URL("catalog.xml", import.meta.url)) };
  const { status, stderr } = spawnSync("xmllint", args, { input: xml, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${stderr}\n${xml}`);
}
