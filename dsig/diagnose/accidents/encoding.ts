// UTF-8 that was read as ISO-8859-1 or windows-1252, the reverse, and legacy text that was not normalized.
import type { Octets } from "../../../base/octets.ts";
import { decodeUtf8 } from "../../../base/utf8.ts";
import { encodingOf } from "../../../parser/encoding/labels.ts";
import { MULTI_BYTE, multiByteDecoder } from "../../../parser/encoding/multi-byte.ts";
import { singleByteDecoder } from "../../../parser/encoding/single-byte.ts";
import type { Proof } from "../findings.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";
import { restorations, RESTORED } from "./top-bit.ts";

const LEGACY = ["ISO-8859-1", "windows-1252"];
/** A character of several bytes in UTF-8, with each byte as the character of its number. */
const SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}/g;
const NON_ASCII = /[\x80-\uFFFF]/;
export const REPLACEMENT = "\uFFFD";
/** A reader of UTF-8 turns each of these into U+FFFD. They are the commonest in the languages of Western Europe. */
const LETTERS = "éüöäñçóáíãèåøßàêúæ";

const DECLARED = /^<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)/;
const LONGEST_DECLARATION = 256;

const MISREAD = "once UTF-8 is no longer read as";

function decodeAs(label: string, bytes: Uint8Array): string {
  return singleByteDecoder(label.toLowerCase(), false)(bytes, true);
}

/** The characters of windows-1252 from the byte 80 on, where it differs from ISO-8859-1. */
const CODE_PAGE = /* @__PURE__ */ decodeAs(
  "windows-1252",
  /* @__PURE__ */ Uint8Array.from({ length: 0x20 }, (_, i) => 0x80 + i),
);

/** Turns the characters of that range into those of their bytes, and so both encodings into one. */
function asBytes(text: string): string {
  return text.replace(/[\u0100-\uFFFF]/g, (character) => {
    const index = CODE_PAGE.indexOf(character);
    return index < 0 ? character : String.fromCharCode(0x80 + index);
  });
}

function bytesOf(text: string): Octets {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Only what reads as UTF-8 is mended, so that text which came another way stays. */
function unscramble(text: string): string {
  return text.replace(/[\x80-\uFFFF]{2,}/g, (run) => {
    const bytes = asBytes(run);
    const mended = bytes.replace(SEQUENCE, (sequence) => decodeUtf8(bytesOf(sequence)));
    return mended === bytes ? run : mended;
  });
}

export function encodingTrials(subject: Subject): Trial[] {
  const { bytes, form } = subject;
  if (!NON_ASCII.test(form)) return [];
  const trial = (undoing: string, attempt: Trial["attempt"]): Trial => ({ cause: "encoding", undoing, attempt });

  return [
    trial(`${MISREAD} ${LEGACY.join(" or ")}`, () => unscramble(form)),
    ...LEGACY.map((label) => trial(`if UTF-8 is read as ${label}, as the signer did`, () => decodeAs(label, bytes))),
    trial(`as bytes of ${LEGACY.join(" or ")}, which the signer took for UTF-8`, () => bytesOf(asBytes(form))),
    trial(
      "with the top bit of each byte cleared, so the signer read it as ASCII",
      () => bytes.map((byte) => byte & 0x7f),
    ),
    trial(
      "if its legacy encoding is not normalized to NFC, which C14N demands and the signer left out",
      () => unnormalized(subject),
    ),
  ];
}

/** A string is parsed as it is, so decoding the source here leaves out what C14N 1.0, 2.1 asks for. */
function unnormalized(subject: Subject): Promise<Subject> | undefined {
  const { bench: { source, original, effort }, place: { index } } = subject;
  const label = typeof source !== "string" && DECLARED.exec(decodeUtf8(source.subarray(0, LONGEST_DECLARATION)))?.[1];
  const name = label && encodingOf(label);
  if (!name || name.startsWith("utf-")) return undefined;

  const version = original.derive("without NFC", () => {
    effort.spend(4 * source.length);
    const text = MULTI_BYTE.test(name) ? multiByteDecoder(name)(source, true) : decodeAs(name, source);
    return text.normalize() === text ? undefined : text;
  });
  return version && subject.at({ version, index });
}

/** What a reader of UTF-8 has replaced is lost, but one letter can be found by trying. */
export function* lostLetterTrials(subject: Subject): Generator<Trial> {
  const { form } = subject;
  for (const letter of form.includes(REPLACEMENT) ? LETTERS : "") {
    const undoing = `with the letter that became U+FFFD when ${LEGACY.join(" or ")} was read as UTF-8`;
    yield { cause: "encoding", undoing, attempt: () => form.replaceAll(REPLACEMENT, letter) };
  }
}

export interface Reading extends Proof {
  readonly text: string;
}

/** Other readings of a source that cannot even be parsed. A string is parsed whatever its declaration says. */
export function* otherReadings(source: string | Uint8Array): Generator<Reading> {
  const reading = (undoing: string, text: string): Reading => ({ cause: "encoding", undoing, text });
  const text = typeof source === "string" ? source : decodeUtf8(source);
  if (!NON_ASCII.test(text)) {
    for (const restore of restorations(text)) yield reading(RESTORED, restore());
    return;
  }

  if (typeof source !== "string") yield reading("if the bytes are read as UTF-8", text);
  yield reading(`${MISREAD} ${LEGACY.join(" or ")}`, unscramble(text));
  if (typeof source === "string") return;
  for (const label of LEGACY) yield reading(`if the bytes are read as ${label}`, decodeAs(label, source));
}
