import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { canonicalizeToString, parse, XmlError } from "../../mod.ts";
import { inTemporaryFolder } from "../../scripts/tools.ts";
import { throughStream } from "../support/streams.ts";
import { type Case, installSuite } from "./xmlconf.ts";

/** It is well-formed, but refers to an entity that nothing declares. We refuse it, since its text is unknown. */
const UNDECLARED_ENTITY = "rmt-e3e-13";

/** For each route, the canonical form or the XmlError. */
function outcomesOf(file: URL, suite: URL) {
  const bytes = readFileSync(file);
  const reading = {
    baseUri: file.href,
    resolveEntity: ({ uri }) =>
      uri.startsWith(suite.href) && existsSync(new URL(uri)) ? readFileSync(new URL(uri)) : undefined,
  };
  const writing = { allowRelativeNamespaces: true };
  const routes = [
    () => canonicalizeToString(bytes, { ...reading, ...writing }),
    () => canonicalizeToString(parse(bytes, reading), writing),
    () => throughStream(bytes, [bytes.length > 20_000 ? 4093 : 7], { ...reading, ...writing }),
  ];
  return Promise.all(routes.map((route) => Promise.resolve().then(route).catch((error) => error)));
}

const mustBeRefused = (test: Case) => !test.wellFormed || test.id === UNDECLARED_ENTITY;

async function problemOf(test: Case, suite: URL) {
  const outcomes = await outcomesOf(test.file, suite);
  if (mustBeRefused(test)) {
    return outcomes.every((outcome) => outcome instanceof XmlError) ? undefined : "is not refused";
  }

  const refusal = outcomes.find((outcome) => typeof outcome !== "string");
  if (refusal) return `is refused: ${refusal}`;

  const expected = test.output ? canonicalizeToString(test.output) : outcomes[0];
  const wrong = outcomes.find((outcome) => outcome !== expected);
  return wrong === undefined ? undefined : `gives ${JSON.stringify(wrong)}, not ${JSON.stringify(expected)}`;
}

Deno.test("the W3C XML Conformance Test Suite", ({ step }) =>
  inTemporaryFolder(async (folder) => {
    const { suite, cases } = installSuite(folder);

    const groups = Map.groupBy(cases, (test) => {
      if (!test.wellFormed) return "are refused as not well-formed";
      if (mustBeRefused(test)) return "is refused for its undeclared entity";
      return test.output ? "have the canonical form of their output file" : "more are accepted";
    });
    assert.equal(groups.size, 4);

    for (const [claim, group] of groups) {
      await step(`${group.length} ${claim}`, async () => {
        const problems: string[] = [];
        for (const test of group) {
          const problem = await problemOf(test, suite);
          if (problem) problems.push(`${test.id} ${problem}`);
        }
        assert.deepEqual(problems, []);
      });
    }
  }));
