import type { Job } from "../messages.ts";
import { reportsOn } from "./reports.ts";

/** Starts answering the page. To the types of a window, a worker's own scope looks like the Worker that it serves. */
export function start(scope: Worker): void {
  scope.addEventListener("message", async ({ data }: MessageEvent<Job>) => {
    for await (const report of reportsOn(data)) {
      const columns = report.sheets.flatMap(({ columns }) => columns);
      scope.postMessage(
        report,
        columns.flatMap(({ paint, starts, lines }) => [paint.buffer, starts.buffer, lines.buffer]),
      );
    }
  });
}
