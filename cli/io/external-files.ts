import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { quote, XmlError } from "../../base/error.ts";
import type { ExternalEntity, ParseOptions } from "../../parser/options.ts";
import { resolveUri } from "../../uri/resolve.ts";
import { displayName } from "./input.ts";
import { warn } from "./output.ts";
import { inRealFolder } from "./paths.ts";

/** The DTDs and entities of one document: read from its folder if that is asked for, and otherwise skipped. */
export class ExternalFiles {
  readonly options: Pick<ParseOptions, "baseUri" | "resolveEntity">;
  readonly #path: string;
  readonly #absolute: string;
  #skipped: string | undefined;

  /** Standard input counts as a file in the current folder. */
  constructor(path: string, load: boolean | undefined, baseUri: string | undefined) {
    this.#path = path;
    this.#absolute = load && path.includes("../") && existsSync(path) ? inRealFolder(path) : resolve(path);
    this.options = load
      ? {
        baseUri: resolveUri(pathToFileURL(this.#absolute).href, baseUri ?? ""),
        resolveEntity: (entity) => this.#read(entity),
      }
      : { baseUri, resolveEntity: ({ systemId }) => void (this.#skipped ??= systemId) };
  }

  warnIfSkipped(): void {
    if (this.#skipped === undefined) return;
    const effect = "its default attributes and types are missing; --load-external reads it";
    warn(`${displayName(this.#path)}: warning: The external DTD ${quote(this.#skipped)} was skipped, so ${effect}`);
  }

  #read({ uri, systemId }: ExternalEntity): Uint8Array {
    const refuse = (reason: string): XmlError => new XmlError("entity", `Cannot load ${quote(systemId)}: ${reason}`);
    const path = localPath(uri);
    const folder = dirname(this.#absolute);
    if (path === undefined) throw refuse("it is not a local file, and the network is never used");
    // The first test comes before any look at the disk, and the second catches symbolic links.
    if (!isWithin(folder, path)) throw refuse("it is outside the document's folder");
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw refuse("there is no such file");
    const real = realpathSync(path);
    if (!isWithin(realpathSync(folder), real)) throw refuse("it links outside the document's folder");
    return readFileSync(real);
  }
}

function localPath(uri: string): string | undefined {
  try {
    const url = new URL(uri);
    const path = url.host === "" ? fileURLToPath(url) : undefined;
    return path?.includes("\0") ? undefined : path;
  } catch {
    return undefined;
  }
}

function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}
