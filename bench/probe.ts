// Measures one thing in a fresh process, and prints the number. Usage: probe.ts WHAT FILE [KEY]
const [what, path, keyPath] = Deno.args;
const bytes = Deno.readFileSync(path);
const collectGarbage = (globalThis as { gc?: () => void }).gc!;
const kept: unknown[] = [bytes];

/** The megabytes that one tree keeps alive, heap and buffers together. */
async function retained(parse: (text: string) => unknown): Promise<number> {
  const text = new TextDecoder().decode(bytes), copies = Math.ceil(20_000_000 / bytes.length);
  const used = async (): Promise<number> => {
    collectGarbage();
    await new Promise((resolve) => setTimeout(resolve, 20));
    collectGarbage();
    return Deno.memoryUsage().heapUsed + Deno.memoryUsage().external;
  };
  parse(text);
  const before = await used();
  // The text must outlive the measurement, or its end would count as a gain.
  kept.push(text, ...Array.from({ length: copies }, () => parse(text)));
  return (await used() - before) / copies / 1e6;
}

async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const PROBES: Record<string, () => Promise<number>> = {
  "tree": async () => retained((await import("../mod.ts")).parse),
  "xmldom-tree": async () => retained((await (await import("./peers.ts")).loadPeers()).xmldom!),
  "cold": () => milliseconds(async () => (await import("../mod.ts")).canonicalize(bytes, { algorithm: "exc-c14n" })),
  "verify": () =>
    milliseconds(async () => (await import("../dsig/mod.ts")).verify(bytes, { keys: [Deno.readFileSync(keyPath)] })),
  "libxml2-cold": () =>
    milliseconds(async () =>
      (await import("libxml2-wasm")).XmlDocument.fromBuffer(bytes).canonicalizeToString({ mode: 1 })
    ),
};

console.log(await PROBES[what]());
