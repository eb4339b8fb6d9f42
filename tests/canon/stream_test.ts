import assert from "node:assert/strict";
import { CanonicalizeStream } from "../../mod.ts";
import { decode, encode } from "../support/expect.ts";

const settled = () => new Promise((resolve) => setTimeout(resolve));

function endless() {
  const state = { pulls: 0, cancelled: undefined as unknown };
  const input = new ReadableStream({
    pull: (controller) => controller.enqueue(encode(state.pulls++ === 0 ? "<a>" : "<b/>".repeat(1000))),
    cancel: (reason) => void (state.cancelled = reason),
  });
  return { state, reader: input.pipeThrough(new CanonicalizeStream()).getReader() };
}

Deno.test("input is not read ahead of the reader, and cancelling reaches the source", async () => {
  const { state, reader } = endless();
  await reader.read();
  await settled();
  assert(state.pulls < 10, `${state.pulls} chunks were pulled`);
  await reader.cancel("enough");
  await settled();
  assert.equal(state.cancelled, "enough");
});

Deno.test("one chunk that expands to much output waits for the reader too", async () => {
  const { readable, writable } = new CanonicalizeStream(), reader = readable.getReader();
  const xml = `<!DOCTYPE a [<!ENTITY e "${"x".repeat(10_000)}">]><a>${"&e;".repeat(500)}</a>`;
  let isWritten = false;
  const writing = writable.getWriter().write(encode(xml)).then(() => isWritten = true, () => {});
  assert((await reader.read()).value!.length < 500_000);
  await settled();
  assert(!isWritten);
  await reader.cancel();
  await writing;
});

Deno.test("text and CDATA pass through before they end, and the writer may use its buffer again", async () => {
  const { readable, writable } = new CanonicalizeStream(), reader = readable.getReader(), writer = writable.getWriter();
  const buffer = new Uint8Array(32);
  for (
    const [input, output] of [["<a>one", "<a>one"], ["<![CDATA[<two", "&lt;two"], ["]]>3<b c='", "3"], [
      "4'/></a>",
      '<b c="4"></b></a>',
    ]]
  ) {
    await writer.write(buffer.subarray(0, new TextEncoder().encodeInto(input, buffer).written));
    buffer.fill(0);
    assert.equal(decode((await reader.read()).value!), output);
  }
  await writer.close();
  assert((await reader.read()).done);
});

Deno.test("a fault errors both ends, and the output never closes cleanly", async () => {
  for (const [xml, options] of [["<a><b></a>", {}], ["<a>", {}], ["<a/>", { include: [{ id: "absent" }] }]] as const) {
    const { readable, writable } = new CanonicalizeStream(options);
    const piping = assert.rejects(new Blob([xml]).stream().pipeTo(writable), { name: "XmlError" });
    await Promise.all([piping, assert.rejects(readable.pipeTo(new WritableStream()), { name: "XmlError" })]);
  }
});

Deno.test("aborting the input errors the output, even while a write waits", async () => {
  const { readable, writable } = new CanonicalizeStream(), writer = writable.getWriter(), reason = new Error("gone");
  await writer.write(encode("<root>"));
  const waiting = assert.rejects(writer.write(encode("<b>")));
  await settled();
  await Promise.allSettled([writer.abort(reason), waiting]);
  await assert.rejects(readable.getReader().read(), reason);
});

Deno.test("a stream takes neither text nor a node-set", async () => {
  assert.throws(() => new CanonicalizeStream({ nodes: [] } as never), TypeError);
  await assert.rejects(new CanonicalizeStream().writable.getWriter().write("<a/>" as never), TypeError);
});
