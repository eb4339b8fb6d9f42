// Puts the page together as one file, under a policy that lets it run its own code and nothing else.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { bundle } from "../scripts/bundle.ts";
import { projectFile } from "../scripts/tools.ts";
import type { Sample } from "./messages.ts";

export async function makeHtml(samples: Sample[]): Promise<string> {
  // Nothing is minified, so that whoever is to trust the file with a token can read it.
  const worker = await bundle('import { start } from "./playground/worker/main.ts"; start(self);', { format: "iife" });
  const entry = `import { start } from "./playground/ui/main.ts";
    start(${JSON.stringify(worker)}, ${JSON.stringify(samples)});`;
  const script = asScriptContent(await bundle(entry, { format: "iife" }));
  const style = read("style/page.css") + read("style/result.css");

  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "worker-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types worker",
  ];
  const parts: Record<string, string> = {
    "{{policy}}": policy.join("; "),
    "<!--style-->": `<style>${style}</style>`,
    "<!--script-->": `<script>${script}</script>`,
  };
  return read("page.html").replace(/\{\{policy\}\}|<!--\w+-->/g, (place) => parts[place]);
}

/** A browser hashes the text after it has turned CR LF into LF. */
function read(path: string): string {
  return readFileSync(projectFile(`playground/${path}`), "utf8").replaceAll("\r\n", "\n");
}

/** These would end the element or change how it is read (HTML, 4.12.1.3). In a bundle they occur only in literals. */
function asScriptContent(script: string): string {
  return script.replace(/<(?=!--|\/?script)/gi, "\\x3C");
}

function hashOf(content: string): string {
  return `'sha256-${createHash("sha256").update(content).digest("base64")}'`;
}
