import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { isInstalled, outputOf, projectFile } from "../../scripts/tools.ts";
import { withFiles } from "../support/command.ts";

type Files = Record<string, string | Uint8Array>;

/** The option for a test that is skipped without these tools. */
export const NEEDS_TOOLS = { ignore: !isInstalled("xmlsec1") || !hasOpenssl() };

function hasOpenssl() {
  try {
    return outputOf(["openssl", "version"]).startsWith("OpenSSL 3");
  } catch {
    return false;
  }
}

/** Runs an example in a folder with these files, and with no more permissions than its usage line has. */
export async function runExample(path: string, files: Files, ...args: string[]) {
  const file = projectFile(`examples/${path}`);
  const permissions = /Usage: deno run (.*) examples/.exec(Deno.readTextFileSync(file))![1].split(" ");

  let output = "";
  await withFiles(files, async (_, cwd) => {
    const command = ["run", "--config", projectFile("deno.json"), ...permissions, file, ...args];
    output = (await promisify(execFile)(Deno.execPath(), command, { cwd })).stdout;
  });
  return output;
}

/** Throws unless xmlsec1 accepts the document. Unless the flags say so, it follows no URI outside it. */
export async function xmlsecVerify(xml: string | Uint8Array, files: Files, ...flags: string[]) {
  const lax = outputOf(["xmlsec1", "--help-all"]).includes("--lax-key-search") ? ["--lax-key-search"] : [];
  const uris = flags.includes("--enabled-reference-uris") ? [] : ["--enabled-reference-uris", "empty,same-doc"];
  const command = ["xmlsec1", "--verify", ...uris, ...lax, ...flags, "signed.xml"];
  await withFiles({ ...files, "signed.xml": xml }, (_, folder) => outputOf(command, folder));
}
