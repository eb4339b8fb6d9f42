// Finds the XML in what people have at hand: base64, a form body, a redirect URL, or several of these in layers.
import { type Input, LARGEST_DOCUMENT } from "../../messages.ts";
import { latin1, sniffEncoding } from "./decode.ts";

type Octets = Uint8Array<ArrayBuffer>;

export interface Unwrapped {
  source: Input;
  /** The layers that were taken off, from the outside in. */
  steps: string[];
}

const MOST_LAYERS = 6;
const TOO_LARGE = `The page takes at most ${LARGEST_DOCUMENT >> 20} MiB; the command c14n has no such bound.`;
const NOT_XML = "This is not XML, which starts with “<”. Nor is it base64, URL-encoded, or a form body or URL with a " +
  "SAMLResponse or SAMLRequest.";

/** A field of SAML's bindings or of WS-Federation, as it is sent or as a browser's developer tools list it. */
const FIELD = /(?:^|[?&#\s'"])(SAMLResponse|SAMLRequest|wresult)(?:=|:\s*)([^&]*)/;

export async function unwrap(input: Input): Promise<Unwrapped> {
  if (input.length > LARGEST_DOCUMENT) throw new Error(`The document is too large. ${TOO_LARGE}`);
  if (input.length === 0) throw new Error("The file is empty.");

  const steps: string[] = [];
  let source = input;
  for (let layer = 0; !isXml(source); layer++) {
    const inner = layer < MOST_LAYERS ? await peel(source, steps) : undefined;
    // Where something stands before the markup, the parser's error says more.
    if (inner === undefined && layer === 0 && hasMarkup(source)) break;
    if (inner === undefined) {
      throw new Error(
        layer === 0 ? NOT_XML : `After decoding (${steps.join(", ")}), this is not XML. Is it cut short?`,
      );
    }
    source = inner;
  }
  return { source, steps };
}

function isXml(source: Input): boolean {
  return /^\s*</.test(typeof source === "string" ? source : textOf(source.subarray(0, 4096)));
}

function hasMarkup(source: Input): boolean {
  return typeof source === "string" ? source.includes("<") : source.includes("<".charCodeAt(0));
}

function textOf(bytes: Octets): string {
  const encoding = sniffEncoding(bytes);
  return encoding ? new TextDecoder(encoding).decode(bytes) : latin1(bytes);
}

async function peel(source: Input, steps: string[]): Promise<Input | undefined> {
  const inflated = typeof source === "string" ? undefined : await inflate(source, steps);
  if (inflated) return inflated;

  const text = (typeof source === "string" ? source : textOf(source)).trim();
  const [, name, value] = FIELD.exec(text) ?? [];
  if (name) {
    steps.push(`field ${name}`);
    // A request line goes on after its URL, and a command after its closing quote.
    return name === "wresult" ? value : value.split(/ HTTP\/|['"#]|\n[\w-]+:/, 1)[0];
  }
  if (text === "" || hasMarkup(text)) return undefined;
  if (/%[\da-f]{2}/i.test(text)) {
    steps.push("URL-encoded");
    return decodePercents(text);
  }

  const bytes = decodeBase64(text);
  if (!bytes) return undefined;
  steps.push("base64");
  // Deflated data can start with any byte, "<" too.
  return await inflate(bytes, steps) ?? bytes;
}

/** A plus is a space in form-encoded XML. In base64, or where spaces are spelt otherwise, it is itself. */
function decodePercents(text: string): Octets {
  const hasPlusForSpace = /^(%EF%BB%BF)?(\+|%0[9AD]){0,99}%3C/i.test(text) && !/ |%20/.test(text);
  const encoded = latin1(new TextEncoder().encode(hasPlusForSpace ? text.replaceAll("+", " ") : text));
  return bytesOf(encoded.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))));
}

/** Takes both alphabets, with or without padding and line breaks. */
export function decodeBase64(text: string): Octets | undefined {
  try {
    return bytesOf(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
  } catch {
    return undefined;
  }
}

function bytesOf(binary: string): Octets {
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

async function inflate(bytes: Octets, steps: string[]): Promise<Octets | undefined> {
  for (const [format, step] of [["gzip", "gzip"], ["deflate", "zlib"], ["deflate-raw", "deflated"]] as const) {
    const inflated = await inflateAs(format, bytes);
    if (!inflated?.length) continue;
    steps.push(step);
    return inflated;
  }
  return undefined;
}

/** A browser inflates a whole chunk at once, to as much as a thousand times its size, so the chunks are small. */
const DEFLATED_CHUNK = 4096;

async function inflateAs(format: CompressionFormat, bytes: Octets): Promise<Octets | undefined> {
  let at = 0;
  const deflated = new ReadableStream<BufferSource>({
    pull: (stream) => at < bytes.length ? stream.enqueue(bytes.slice(at, at += DEFLATED_CHUNK)) : stream.close(),
  });
  const reader = deflated.pipeThrough(new DecompressionStream(format)).getReader();

  const chunks: Octets[] = [];
  for (let length = 0; length <= LARGEST_DOCUMENT;) {
    const result = await reader.read().catch(() => undefined);
    if (!result) return undefined;
    if (result.done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(result.value);
    length += result.value.length;
  }
  await reader.cancel().catch(() => {});
  throw new Error(`The document inflates to too much. ${TOO_LARGE}`);
}
