import { quote, XmlError } from "../../base/error.ts";
import { BUILT_IN } from "./single-byte.ts";

/** Spellings that the Encoding Standard lacks, or reads as a larger encoding than the one that they name. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^utf[-_]?8$/, "utf-8"],
  [/^(utf[-_]?16|(iso-10646-)?ucs-2|(cs)?unicode)$/, "utf-16"],
  [/^((us-|cs)?ascii|ansi_x3\.4-19(68|86)|iso646-us|us|(ibm|cp)367)$/, "us-ascii"],
  [/^latin-1$/, "iso-8859-1"],
  [/^latin-?9$/, "iso-8859-15"],
  [/^(iso[-_]?8859-16|latin-?10)$/, "iso-8859-16"],
];

/** The name of the encoding for a label. TextDecoder would take ISO-8859-1 for windows-1252. */
export function encodingOf(label: string): string {
  const spelling = label.trim().toLowerCase();
  const name = ALIASES.find(([pattern]) => pattern.test(spelling))?.[1] ?? standardName(spelling);
  if (name === undefined) throw new XmlError("encoding", `The encoding ${quote(label)} is not supported`);
  return name === "windows-1252" && !namesCodePage(label) ? "iso-8859-1" : name;
}

/** Whether a label means a Windows code page itself, and not the ISO encoding that the code page extends. */
export function namesCodePage(label: string): boolean {
  return /125\d|874/.test(label);
}

function standardName(label: string): string | undefined {
  if (BUILT_IN.test(label)) return label;
  try {
    const { encoding } = new TextDecoder(label);
    return encoding === "x-user-defined" ? undefined : encoding;
  } catch {
    return undefined;
  }
}
