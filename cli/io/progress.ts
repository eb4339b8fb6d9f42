import { isatty } from "node:tty";
import { STDERR } from "./descriptors.ts";
import { warn } from "./output.ts";

const QUIET_MILLISECONDS = 500;
const REFRESH_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** One line on standard error that shows how far long work has come, if that is a terminal. */
export class Progress {
  readonly isShown: boolean = isatty(STDERR);
  #due = performance.now() + QUIET_MILLISECONDS;
  #isDrawn = false;

  /** A total of 0 is unknown, as for a pipe. */
  update(done: number, total: number): void {
    if (!this.isShown || performance.now() < this.#due) return;
    const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(0)} MB`;
    const share = total >= done ? ` of ${megabytes(total)} (${Math.floor(100 * done / total)}%)` : "";
    warn(`${CLEAR_LINE}Read ${megabytes(done)}${share}`, "");
    this.#due = performance.now() + REFRESH_MILLISECONDS;
    this.#isDrawn = true;
  }

  clear(): void {
    if (this.#isDrawn) warn(CLEAR_LINE, "");
  }
}
