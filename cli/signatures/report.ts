// What `verify` says of signatures.
import { excerpt, quote } from "../../base/error.ts";
import { CLUE } from "../../dsig/diagnose/findings.ts";
import type { Finding, TrustedKey, VerifiedSignature } from "../../dsig/mod.ts";
import { withFlagNames } from "../flag-names.ts";

/** A signature that holds, whether its document was held or streamed. */
export interface Verdict extends Pick<VerifiedSignature, "key" | "algorithm"> {
  readonly covers: readonly { uri: string; rootName: string | undefined; size: number }[];
}

export interface Wording {
  /** The number of the first signature. */
  readonly first: number;
  /** What a reference with an empty URI, or with none, stands for. */
  readonly withoutUri: string;
  pathOf(key: TrustedKey | undefined): string;
}

export function verdictOf({ key, algorithm, references }: VerifiedSignature): Verdict {
  const covers = references.map(({ uri, element, bytes }) => ({ uri, rootName: element?.name, size: bytes.length }));
  return { key, algorithm, covers };
}

export function report(verdicts: readonly Verdict[], { first, withoutUri, pathOf }: Wording): string {
  let text = "";
  let count = 0;
  for (const [index, { key, algorithm, covers }] of verdicts.entries()) {
    text += `Signature ${first + index} is verified with ${pathOf(key)} (${algorithm.split("#")[1]}). It covers:\n`;
    for (const { uri, rootName, size } of covers) {
      const content = rootName === undefined ? "" : `<${excerpt(rootName)}>, `;
      text += `  ${++count}. ${uri === "" ? withoutUri : quote(uri)}: ${content}${size} bytes\n`;
    }
  }
  return text;
}

export function warnings(verdicts: readonly Verdict[]): string[] {
  return verdicts.flatMap(({ covers }) => covers).flatMap(({ size }, index) =>
    size === 0 ? [`Reference ${index + 1} covers zero bytes, and so protects nothing`] : []
  );
}

export function explanations(findings: readonly Finding[]): string[] {
  const isNumbered = findings.some(({ signature = 0 }) => signature > 0);
  return findings.map(({ cause, message, signature }) => {
    const place = isNumbered && signature !== undefined ? ` in signature ${signature + 1}` : "";
    return `  ${cause}${place}: ${withFlagNames(message).replaceAll(` ${CLUE}`, `\n    ${CLUE}`)}`;
  });
}
