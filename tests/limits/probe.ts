// Measures in a process of its own, and prints JSON. Usage: probe.ts work | refusals | retained
import { Session } from "node:inspector/promises";

/** How often each block of the library runs, as V8 counts it. Unlike time, that is the same on every run. */
async function work() {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  const { GROWING, routesOf } = await import("../../fuzz/stress.ts");
  const count = async (run: () => unknown) => {
    await session.post("Profiler.takePreciseCoverage");
    run();
    const { result } = await session.post("Profiler.takePreciseCoverage");
    return result.flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges)).reduce(
      (sum, { count }) => sum + count,
      0,
    );
  };
  const ratios: Record<string, number> = {};
  for (const [name, make] of Object.entries(GROWING)) {
    const small = routesOf(make(1)), large = routesOf(make(10));
    for (const [i, [route, run]] of large.entries()) {
      ratios[`${name}, ${route}`] = await count(run) / await count(small[i][1]);
    }
  }
  return ratios;
}

async function refusals() {
  const { EXCESSIVE, routesOf } = await import("../../fuzz/stress.ts"), codes: Record<string, string> = {};
  for (const [name, make] of Object.entries(EXCESSIVE)) {
    for (const [route, run] of routesOf(make())) {
      codes[`${name}, ${route}`] = await Promise.resolve().then(run).then(
        () => "accepted",
        (error) => error.code ?? String(error),
      );
    }
  }
  return codes;
}

/** The bytes that a stream has come to hold between its 50,000th and its 500,000th distinct name. */
async function retained() {
  const { ChunkedCanonicalizer } = await import("../../canon/chunked.ts");
  const canonicalizer = new ChunkedCanonicalizer({ algorithm: "exc-c14n" });
  const push = (text: string) => [...canonicalizer.push(new TextEncoder().encode(text))];
  const heapAfter = (from: number, to: number) => {
    for (let i = from; i < to; i++) push(`<p${i}:b${i} xmlns:p${i}="u:${i}" c${i}=""/>`);
    (globalThis as unknown as { gc(): void }).gc();
    return Deno.memoryUsage().heapUsed;
  };
  push("<root>");
  const before = heapAfter(0, 50_000), growth = heapAfter(50_000, 500_000) - before;
  push("</root>");
  return growth;
}

console.log(JSON.stringify(await { work, refusals, retained }[Deno.args[0]]!()));
