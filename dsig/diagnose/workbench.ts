import { decodeUtf8 } from "../../base/utf8.ts";
import type { EditableDocument } from "../../edit/editable-document.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { findSignatures } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";

/** A search may cost this many times what verifying the document does. */
const VERIFICATIONS = 50;
/** One call of WebCrypto takes about as long as this many bytes. */
const CALL_BYTES = 4096;

/** The document as it is, or with an accident undone. */
export interface Version {
  readonly signatures: readonly ElementNode[];
  readonly processor: ReferenceProcessor;
}

/** The document under diagnosis, other versions of it, and the budget for all that is tried. */
export class Workbench {
  readonly document: DocumentNode;
  readonly utf8: Uint8Array;
  readonly original: Version;
  /** For trials, which have this budget in place of that of `verify`, and which no weak key or hash should stop. */
  readonly policy: Policy;
  readonly #options: VerifyOptions;
  #left = 0;
  /** Copies of a signature cost a sender nothing, and must not multiply the budget. */
  #admissible: number;
  /** One accident tends to break every signature of a batch, and a tree is too large to keep many. */
  #latest: { key: string; version: Version } | undefined;

  constructor({ tree, utf8 }: EditableDocument, options: VerifyOptions) {
    const { allow = [], limits } = options;
    this.document = tree;
    this.utf8 = utf8;
    this.policy = new Policy({
      ...options,
      allow: [...allow, "sha1", "weak-keys"],
      limits: { ...limits, digestAmplification: Infinity },
    });
    this.#options = options;
    this.original = this.#versionOf(tree);
    this.#left = VERIFICATIONS * tree.bytesRead;
    this.#admissible = 2 * tree.bytesRead;
  }

  get isSpent(): boolean {
    return this.#left <= 0;
  }

  /** Lets the budget grow with something that `verify` digests. */
  admit(bytes: number, isOutside = false): void {
    if (isOutside) this.#admissible += bytes;
    const counted = Math.min(bytes, this.#admissible);
    this.#admissible -= counted;
    this.#left += VERIFICATIONS * (counted + CALL_BYTES);
  }

  spend(bytes: number, calls = 0): void {
    this.#left -= bytes + calls * CALL_BYTES;
  }

  /** A part of the source, as it is written. */
  text(start = 0, end: number = this.utf8.length): string {
    this.spend(end - start);
    return decodeUtf8(this.utf8.subarray(start, end));
  }

  /** `key` must stand for what `write` returns, which is undefined if that would be nothing new. */
  version(key: string, write: () => string | Uint8Array | undefined): Version | undefined {
    if (this.#latest?.key === key) return this.#latest.version;
    const text = write();
    if (text === undefined) return undefined;

    this.spend(text.length);
    this.#latest = { key, version: this.#versionOf(this.policy.parse(text, true)) };
    return this.#latest.version;
  }

  #versionOf(document: DocumentNode): Version {
    const options = this.#options;
    return {
      signatures: findSignatures(document, options.signatureName),
      processor: new ReferenceProcessor(document, this.policy, options),
    };
  }
}
