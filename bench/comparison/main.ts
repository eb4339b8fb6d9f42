// Prints the table of docs/comparison.md.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { canonicalizeToString } from "../../mod.ts";
import { inTemporaryFolder } from "../../scripts/tools.ts";
import { type Case, installSuite } from "../../tests/conformance/xmlconf.ts";
import { GENERATED } from "./generated.ts";
import { Installation } from "./installation.ts";
import { LIBRARIES, type Library, LIBXML2 } from "./libraries.ts";
import { signedDocuments } from "./signatures.ts";
import type { Outcome, Signed } from "./trial.ts";

/** A document of the suite, or the output file of one. */
interface Input {
  readonly bytes: Buffer;
  readonly wellFormed: boolean;
  readonly isOutputFile?: boolean;
  readonly expected?: string;
}

type Column = Record<string, string | number>;

function inputsOf({ file, wellFormed, output }: Case): Input[] {
  const bytes = readFileSync(file);
  if (!output) return [{ bytes, wellFormed }];

  const expected = canonicalizeToString(output);
  return [{ bytes, wellFormed, expected }, { bytes: Buffer.from(output), wellFormed, expected, isOutputFile: true }];
}

function suiteScores(inputs: Input[], outcome: Outcome): Column {
  const results = inputs.map((input, at) => ({ ...input, form: outcome.forms[at], strict: outcome.strictForms[at] }));
  const documents = results.filter(({ isOutputFile }) => !isOutputFile);
  const malformed = documents.filter(({ wellFormed }) => !wellFormed);
  const wellFormed = documents.filter(({ wellFormed }) => wellFormed);
  const withoutDtd = malformed.filter(({ bytes }) => !bytes.includes("<!DOCTYPE"));
  const withOutput = documents.filter(({ expected }) => expected);
  const outputFiles = results.filter(({ isOutputFile }) => isOutputFile);

  const score = (label: string, group: typeof results, passes: (result: typeof results[number]) => boolean) => ({
    [`${label}, of ${group.length}`]: group.filter(passes).length,
  });
  return {
    ...score("Malformed and refused", malformed, ({ form }) => form === null),
    ...score("The same with a strict xmldom", malformed, ({ strict }) => strict === null),
    ...score("Those without a DTD", withoutDtd, ({ form }) => form === null),
    ...score("Well-formed and accepted", wellFormed, ({ form }) => form !== null),
    ...score("Right canonical form", withOutput, ({ form, expected }) => form === expected),
    ...score("The same without a DTD", outputFiles, ({ form, expected }) => form === expected),
  };
}

async function generatedScores(installation: Installation): Promise<Column> {
  const column: Column = {};
  for (const [label, generated] of Object.entries(GENERATED)) {
    const documents = generated.map(({ bytes }) => Buffer.from(bytes).toString("base64"));
    const { forms } = await installation.runInNode({ documents, signatures: [] });
    column[`${label}, of ${generated.length}`] = generated.filter((each, at) => each.forms.c14n === forms[at]).length;
  }
  return column;
}

/** The expected forms are ours of the output files, so they count only if an independent tool agrees. */
function confirmExpected(inputs: Input[], { forms }: Outcome): void {
  for (const [at, { isOutputFile, expected }] of inputs.entries()) if (isOutputFile) assert.equal(forms[at], expected);
}

async function worksInWorkerd(installation: Installation, signatures: Signed[], inNode: Outcome): Promise<boolean> {
  const outcome = await installation.runInWorkerd({ documents: [btoa("<a/>")], signatures });
  return outcome?.forms[0] === "<a></a>" && outcome.verified[0] === inNode.verified[0];
}

async function measure(library: Library, folder: string, inputs: Input[], signatures: Signed[]): Promise<Column> {
  const installation = new Installation(library, join(folder, "projects", library.name));
  const documents = inputs.map(({ bytes }) => bytes.toString("base64"));
  const outcome = await installation.runInNode({ documents, signatures });
  if (library === LIBXML2) confirmExpected(inputs, outcome);

  const size = async (imports?: string) => imports ? (await installation.sizeOf(imports) / 1000).toFixed(1) : "-";
  return {
    "Version": library.version ?? "-",
    ...suiteScores(inputs, outcome),
    ...await generatedScores(installation),
    ...Object.fromEntries(
      signatures.map(({ method }) => [`Verifies ${method}`, outcome.verified.includes(method) ? "yes" : "no"]),
    ),
    "KB to canonicalize": await size(library.imports.canonicalize),
    "KB to verify": await size(library.imports.verify),
    "Runtime dependencies": installation.dependencies,
    "Works in workerd without flags": await worksInWorkerd(installation, signatures, outcome) ? "yes" : "no",
  };
}

function printTable(columns: Column[]): void {
  const printRow = (...cells: (string | number)[]) => console.log(`| ${cells.join(" | ")} |`);

  printRow("", ...LIBRARIES.map(({ name }) => name));
  printRow("---", ...columns.map(() => "--:"));
  for (const label of Object.keys(columns[0])) printRow(label, ...columns.map((column) => column[label]));
}

await inTemporaryFolder(async (folder) => {
  const inputs = installSuite(folder).cases.filter((test) => !test.needsExternalEntities).flatMap(inputsOf);
  const signatures = await signedDocuments();

  const columns: Column[] = [];
  for (const library of LIBRARIES) {
    console.error(`Measuring ${library.name}`);
    columns.push(await measure(library, folder, inputs, signatures));
  }
  printTable(columns);
});
