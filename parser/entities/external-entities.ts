import { type Budget, EXPANSION } from "../../base/budget.ts";
import { Bytes } from "../../base/bytes.ts";
import { quote } from "../../base/error.ts";
import type { Position } from "../../base/position.ts";
import { StringMap } from "../../base/string-map.ts";
import { resolveUri } from "../../uri/resolve.ts";
import type { EntityDeclaration } from "../dtd/declarations.ts";
import { Input } from "../input.ts";
import { checkSource, type ParseOptions } from "../options.ts";
import type { Scanner } from "../scanning/scanner.ts";

/** An external entity, decoded. Its replacement text starts after the text declaration. */
interface ExternalText {
  readonly uri: string;
  readonly source: Bytes;
  readonly start: number;
  readonly origin: Position;
}

/** Gets external entities from the caller. Each is asked for once, and counts once as input. */
export class ExternalEntities {
  /** The XML version of the document. */
  version = "1.0";
  readonly #options: ParseOptions;
  readonly #budget: Budget;
  /** Null for an entity that was not supplied. */
  readonly #byIdentifiers = new StringMap<ExternalText | null>();

  constructor(options: ParseOptions, budget: Budget) {
    this.#options = options;
    this.#budget = budget;
  }

  fetch(entity: EntityDeclaration, parent: Scanner): ExternalText | undefined {
    if (!this.#options.resolveEntity) return undefined;
    const { id, baseUri } = entity.external!;
    this.#budget.spend(baseUri.length + id.systemId.length + (id.publicId?.length ?? 0), EXPANSION);
    const uri = resolveUri(baseUri, id.systemId), key = `${id.publicId}\0${uri}`;
    let text = this.#byIdentifiers.get(key);
    if (text === undefined) {
      const supplied = this.#options.resolveEntity({ uri, ...id }) ?? null;
      this.#byIdentifiers.set(key, text = supplied === null ? null : this.#decode(supplied, entity, uri, parent));
    }
    return text ?? undefined;
  }

  #decode(supplied: unknown, entity: EntityDeclaration, uri: string, parent: Scanner): ExternalText {
    const input = new Input(this.#budget.limits), scanner = input.scanner;
    scanner.enter(entity, parent, uri);
    const { version = "1.0" } = input.readWhole(checkSource(supplied, "The result of resolveEntity"));
    if (version !== "1.0" && this.version === "1.0") {
      scanner.fail("syntax", `An XML 1.0 document cannot use an entity of version ${quote(version)}`);
    }
    this.#budget.externalBytes += scanner.end;
    // A copy, because the resolver may use its buffer again for the next entity.
    return { uri, source: new Bytes(scanner.data.slice(0, scanner.end)), start: scanner.pos, origin: scanner.origin };
  }
}
