// The library against what the package exports. Each checks the other.
import assert from "node:assert/strict";
import { ChunkedCanonicalizer } from "../../../canon/chunked.ts";
import { canonicalizeToString, XmlError } from "../../../mod.ts";
import { ALGORITHMS } from "../../generators/forms.ts";
import { documents, malformedDocuments } from "../../mod.ts";
import { property } from "../property.ts";

export const forms = property("forms", documents().map(saveable), ({ bytes, forms, formsWithComments }) => {
  for (const algorithm of ALGORITHMS) {
    assert.equal(canonicalizeToString(Uint8Array.from(bytes), { algorithm }), forms[algorithm]);
    assert.equal(
      canonicalizeToString(Uint8Array.from(bytes), { algorithm, comments: true }),
      formsWithComments[algorithm],
    );
  }
});

export const malformed = property("malformed", malformedDocuments().map(saveable), ({ bytes, fault }) => {
  assert.throws(() => canonicalizeToString(Uint8Array.from(bytes)), XmlError, fault);

  const stream = new ChunkedCanonicalizer({});
  const byteByByte =
    (): unknown => [...bytes.flatMap((byte) => [...stream.push(Uint8Array.of(byte))]), ...stream.end()];
  assert.throws(byteByByte, XmlError, `${fault}, in a stream`);
}, 3);

function saveable<Document extends { bytes: Uint8Array }>(
  document: Document,
): Omit<Document, "bytes"> & { bytes: number[] } {
  return { ...document, bytes: [...document.bytes] };
}
