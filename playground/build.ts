// Writes the playground to playground/dist/index.html.
import { mkdirSync, writeFileSync } from "node:fs";
import { projectFile } from "../scripts/tools.ts";
import { makeHtml } from "./html.ts";
import { makeSamples } from "./samples/samples.ts";

const path = projectFile("playground/dist/index.html");
const html = await makeHtml(await makeSamples());
mkdirSync(projectFile("playground/dist"), { recursive: true });
writeFileSync(path, html);
console.log(path);
