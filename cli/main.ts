/**
 * The `c14n` command. Run it with `--help` for its options.
 *
 * @module
 */
import process from "node:process";
import { run } from "./run.ts";

if (import.meta.main) run(process.argv.slice(2)).then((status) => process.exit(status));
