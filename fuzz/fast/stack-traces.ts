import { Session } from "node:inspector";

/**
 * Most cases end in three errors, whose stack traces would cost more than the parsing. Deno has V8 capture a second
 * trace of each for its own reports, whatever `stackTraceLimit` says, and only the thread's inspector turns that off.
 */
export function stopStackTraces(): void {
  Error.stackTraceLimit = 0;

  const session = new Session();
  session.connect();
  session.post("Runtime.enable");
  session.post("Runtime.setMaxCallStackSizeToCapture", { size: 0 });
}

export function withStackTraces<Result>(work: () => Result): Result {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 10;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = limit;
  }
}
