/**
 * The command `canonxml-fuzz`, which tests any canonicalizer that reads standard input. See its `--help`.
 *
 * @module
 */
import { runCommand } from "../command-line.ts";
import { fuzzTarget } from "./command.ts";

await runCommand(fuzzTarget);
