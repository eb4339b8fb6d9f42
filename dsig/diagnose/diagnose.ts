import { unlessRejected, XmlError } from "../../base/error.ts";
import { EditableDocument } from "../../edit/editable-document.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import { Policy } from "../policy.ts";
import { checkVerifyOptions, VERIFY_RULES, type VerifyOptions } from "../verify/options.ts";
import { chooseSignatures, verify } from "../verify/verify.ts";
import { otherReadings } from "./accidents/encoding.ts";
import { Effort } from "./effort.ts";
import { Examiner } from "./examiner.ts";
import { Evidence } from "./evidence.ts";
import { type Finding, refused } from "./findings.ts";
import { Workbench } from "./workbench.ts";

/** The faults that a wrong encoding can cause. */
const UNREAD = ["encoding", "syntax", "entity"];
/** What one verification costs for each byte, and in calls of WebCrypto. */
const READING_COST = { bytes: 4, calls: 8 };

/**
 * Says why `verify` fails, from the signed document alone. It undoes each usual accident, and names the one after which
 * the signature holds. It never returns content: a document that it explains is still not verified.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { diagnose, sign } from "@canonxml/c14n/dsig";
 *
 * const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign", "verify"]);
 * const signed = new TextDecoder().decode(await sign("<order><item>Tea</item></order>", { key: pair.privateKey }));
 *
 * const [finding] = await diagnose(signed.replace("<item>", "\n  <item>"), { keys: [pair.publicKey] });
 * assert.equal(finding.cause, "white-space");
 * ```
 *
 * @returns No finding if `verify` would succeed, and otherwise at least one.
 */
export async function diagnose(source: XmlSource, options: VerifyOptions): Promise<Finding[]> {
  checkVerifyOptions(options, VERIFY_RULES);
  const copy = checkSource(source).slice();
  const settled = askingOnce(options);

  try {
    await verify(copy, settled);
    return [];
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const isUnread = UNREAD.includes(error.code);
    const findings = isUnread && await readOtherwise(copy, settled) ||
      await unlessRejected(() => examineAll(copy, settled));

    const place = error.line === undefined ? "" : ` (line ${error.line}, column ${error.column})`;
    return findings?.length ? findings : [refused(error, place)];
  }
}

/** The caller is asked for a resource once, however many trials need it. Its other callbacks may be methods. */
function askingOnce(options: VerifyOptions): VerifyOptions {
  const resources = new Map<string, Promise<XmlSource | undefined>>();
  async function ask(uri: string): Promise<XmlSource | undefined> {
    const supplied = await options.resolveReference?.(uri) ?? undefined;
    return supplied === undefined ? undefined : checkSource(supplied, "The result of resolveReference").slice();
  }

  return {
    ...options,
    findKeys: options.findKeys?.bind(options),
    signatures: options.signatures?.bind(options),
    resolveReference(uri) {
      if (!resources.has(uri)) resources.set(uri, ask(uri));
      return resources.get(uri);
    },
  };
}

async function readOtherwise(source: string | Uint8Array, options: VerifyOptions): Promise<Finding[] | undefined> {
  const effort = new Effort(source.length);
  for (const reading of otherReadings(source)) {
    if (effort.isSpent) break;
    effort.spend(READING_COST.bytes * source.length, READING_COST.calls);
    if (!await unlessRejected(() => verify(reading.text, options))) continue;

    const evidence = new Evidence();
    evidence.addMended([reading], undefined, "every signature");
    return await evidence.findings();
  }
}

async function examineAll(source: string | Uint8Array, options: VerifyOptions): Promise<Finding[]> {
  const policy = new Policy(options);
  const bench = new Workbench(source, new EditableDocument(source, policy, false), options);
  const chosen = new Set<ElementNode>(chooseSignatures(bench.original.document, options, policy));
  const examiner = new Examiner(bench, policy, options);

  const findings: Finding[] = [];
  for (const [index, signature] of bench.original.signatures.entries()) {
    if (chosen.has(signature) && !examiner.isPastLimit) findings.push(...await examiner.examine(index));
  }
  return findings;
}
