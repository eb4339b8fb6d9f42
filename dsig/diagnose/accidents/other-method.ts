// A signer that did something else than its signature says.
import { equalBytes } from "../../../base/bytes.ts";
import { decodeUtf8, encodeUtf8 } from "../../../base/utf8.ts";
import type { AlgorithmName } from "../../../canon/algorithms.ts";
import type { CanonicalizeOptions } from "../../../canon/options.ts";
import { spellDeclaration } from "../../../canon/writing/escapes.ts";
import { HASH_NAMES, HASHES } from "../../../keys/algorithms.ts";
import { encodeBase64 } from "../../../keys/base64.ts";
import { hexOf } from "../../../keys/der.ts";
import { ElementNode } from "../../../tree/nodes.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import type { Reference } from "../../syntax/reference.ts";
import type { Proof } from "../findings.ts";
import type { Subject, Trial } from "../subject.ts";
import type { Workbench } from "../workbench.ts";

const TITLES: Record<AlgorithmName, string> = {
  "c14n": "inclusive C14N 1.0",
  "c14n11": "inclusive C14N 1.1",
  "exc-c14n": "Exclusive C14N",
  "c14n2": "C14N 2.0",
};
const UNWRITTEN = "as written, with no canonicalization at all";

/** The smallest departure comes first, since several may give the same bytes. */
export function otherMethodTrials(subject: Subject, bench: Workbench): Trial[] {
  const trial = (undoing: string, attempt: Trial["attempt"]): Trial => ({ cause: "other-method", undoing, attempt });
  const by = (undoing: string, method: CanonicalizeOptions): Trial =>
    trial(undoing, () => subject.bytesBy(method, bench.original.processor));

  const { method } = subject;
  const own = method.algorithm as AlgorithmName;
  const others = (["c14n", "exc-c14n", "c14n11"] as const).filter((algorithm) => algorithm !== own);
  const instead = (algorithm: AlgorithmName): string =>
    `under ${TITLES[algorithm]} in place of ${TITLES[own]}` +
    (algorithm === "exc-c14n" ? ", as it would if unused declarations had been added after signing" : "");

  return [
    by("with the comments that the method or the URI drops", { ...method, comments: true }),
    ...method.comments
      ? [
        by("without the comments that the method keeps, which may also have been added after signing", {
          ...method,
          comments: false,
        }),
      ]
      : [],
    ...method.inclusivePrefixes?.length
      ? [by("if the PrefixList is ignored", { ...method, inclusivePrefixes: [] })]
      : [],
    ...others.map((algorithm) => by(instead(algorithm), { algorithm, comments: false })),
    ...others.map((algorithm) => by(`${instead(algorithm)}, with comments`, { algorithm, comments: true })),
    ...spellings(subject, bench).map((write) => trial(UNWRITTEN, write)),
  ];
}

/** The source of a subject, less the Signature if that lies in it, in the ways in which signers cut it out. */
function spellings({ top, parts: { signature } }: Subject, bench: Workbench): (() => string)[] {
  const element = top instanceof ElementNode ? top : top?.root;
  const outer = element && tagOffsets(element);
  if (!element || !outer) return [];

  const hole = element !== signature && element.contains(signature) ? tagOffsets(signature) : undefined;
  const between = (start: number, end?: number): string =>
    hole ? bench.text(start, hole.before) + bench.text(hole.after, end) : bench.text(start, end);
  const asItIs = (): string => between(outer.before, outer.after);
  if (element !== top) return [asItIs, () => between(0), () => between(0, outer.after)];

  // Markup that is signed by itself declares its namespace, which may be left to its parent afterwards.
  const afterName = outer.before + encodeUtf8(`<${element.name}`).length;
  const declaration = spellDeclaration(element.prefix, element.namespace);
  return [asItIs, () => `<${element.name} ${declaration}${between(afterName, outer.after)}`];
}

/** Faults of the DigestValue itself, for the bytes as they are. */
export async function misspeltDigest(
  { digest }: Reference,
  computed: Uint8Array,
  { bytes }: Subject,
): Promise<Proof | undefined> {
  const proof = (undoing: string): Proof => ({ cause: "other-method", undoing });
  const hex = hexOf(computed);
  if (encodeBase64(digest).toLowerCase() === hex) return proof("if the DigestValue is read as hex, not as base64");
  if (decodeUtf8(digest).toLowerCase() === hex) return proof("if the DigestValue is the base64 of the digest in hex");

  const hash = digest.length === computed.length
    ? undefined
    : HASH_NAMES.find((name) => HASHES[name].bytes === digest.length);
  if (hash && equalBytes(digest, new Uint8Array(await crypto.subtle.digest(hash, bytes)))) {
    return proof(`under ${hash}, which is not the DigestMethod`);
  }
}
