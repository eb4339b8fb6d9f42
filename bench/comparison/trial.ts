// What is bundled with a library and runs beside it, in Node or workerd.

export interface Adapter {
  /** Canonical XML 1.0 without comments. With `strict`, xmldom stops at each of its warnings. */
  canonicalize(source: { bytes: Uint8Array; text: string }, strict: boolean): string;
  verify?(xml: string, certificate: string): boolean | Promise<boolean>;
}

export interface Signed {
  readonly method: string;
  readonly xml: string;
  /** The same document with a change to its signed content. */
  readonly changed: string;
  readonly certificate: string;
}

export interface Trial {
  /** Each in base64. */
  readonly documents: string[];
  readonly signatures: Signed[];
}

export interface Outcome {
  /** For each document its canonical form, or null if it was refused. */
  readonly forms: (string | null)[];
  readonly strictForms: (string | null)[];
  /** The methods for which the signed document was accepted and the changed one was not. */
  readonly verified: string[];
}

/** Decodes for the libraries that take only strings. Bad bytes count as their refusal. */
function decode(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function formOf(adapter: Adapter, base64: string, strict: boolean): string | null {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const source = {
    bytes,
    get text(): string {
      return decode(bytes);
    },
  };

  try {
    return adapter.canonicalize(source, strict);
  } catch {
    return null;
  }
}

async function accepts(adapter: Adapter, xml: string, certificate: string): Promise<boolean> {
  try {
    return await adapter.verify?.(xml, certificate) === true;
  } catch {
    return false;
  }
}

export async function run(adapter: Adapter, { documents, signatures }: Trial): Promise<Outcome> {
  const verified: string[] = [];
  for (const { method, xml, changed, certificate } of signatures) {
    if (await accepts(adapter, xml, certificate) && !await accepts(adapter, changed, certificate)) {
      verified.push(method);
    }
  }

  return {
    forms: documents.map((document) => formOf(adapter, document, false)),
    strictForms: documents.map((document) => formOf(adapter, document, true)),
    verified,
  };
}
