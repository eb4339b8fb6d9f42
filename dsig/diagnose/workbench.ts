import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import type { EditableDocument } from "../../edit/editable-document.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { findSignatures } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { Effort, nodesIn, PASS_COST } from "./effort.ts";

/** What all the trials on one document share. */
export class Workbench {
  /** The document as the caller gave it. */
  readonly source: string | Uint8Array;
  readonly options: VerifyOptions;
  readonly effort: Effort;
  /** For trials, which have `effort` in place of the budget of `verify`, and which no weak key or hash should stop. */
  readonly policy: Policy;
  readonly original: Version;

  constructor(source: string | Uint8Array, { tree, utf8 }: EditableDocument, options: VerifyOptions) {
    const { allow = [], limits } = options;
    this.source = source;
    this.options = options;
    this.effort = new Effort(tree.bytesRead);
    this.policy = new Policy({
      ...options,
      allow: [...allow, "sha1", "weak-keys"],
      limits: { ...limits, digestAmplification: Infinity },
    });
    this.original = new Version(this, tree, utf8);
  }
}

/** The document as it is, or with an accident undone. */
export class Version {
  readonly document: DocumentNode;
  readonly utf8: Uint8Array;
  readonly signatures: readonly ElementNode[];
  readonly processor: ReferenceProcessor;
  readonly #bench: Workbench;
  /** One accident tends to break every signature of a batch, and a tree is too large to keep many. */
  #latest: { key: unknown; version: Version } | undefined;

  constructor(bench: Workbench, document: DocumentNode, utf8: Uint8Array) {
    this.#bench = bench;
    this.document = document;
    this.utf8 = utf8;
    this.signatures = findSignatures(document, bench.options.signatureName);
    this.processor = new ReferenceProcessor(document, bench.policy, bench.options);
  }

  /** A part of the source, as it is written. */
  text(start = 0, end: number = this.utf8.length): string {
    this.#bench.effort.spend(end - start);
    return decodeUtf8(this.utf8.subarray(start, end));
  }

  /** `key` must stand for what `write` returns, which is undefined if that would be nothing new. */
  derive(key: string, write: () => string | Uint8Array | undefined): Version | undefined {
    if (this.#latest?.key === key) return this.#latest.version;
    const written = write();
    if (written === undefined) return undefined;

    const bench = this.#bench;
    const utf8 = typeof written === "string" ? encodeUtf8(written) : written;
    bench.effort.spend(utf8.length, 1);
    const document = bench.policy.parse(written, true);
    bench.effort.spend(PASS_COST * nodesIn(document));

    this.#latest = { key, version: new Version(bench, document, utf8) };
    return this.#latest.version;
  }
}
