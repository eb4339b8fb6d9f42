import { existsSync } from "node:fs";
import { projectFile } from "../../scripts/tools.ts";

/** Third-party suites and documents, which are not part of the project. The tests that need them are skipped without. */
export const SUITES = projectFile("../shared/conformance");
export const PROFILES = projectFile("../shared/profiles");
export const CORPUS = projectFile("../shared/corpus");
export const hasSuites = existsSync(SUITES);
