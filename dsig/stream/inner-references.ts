// The references that point into the Signature. They are checked on its tree, by the code that `verify` uses.
import { quote, XmlError } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { idTest } from "../../canon/subset/ids.ts";
import { indexIds } from "../../tree/id-index.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { isOutside, targetOf } from "../references/uris.ts";
import type { Recipe } from "../syntax/reference.ts";
import type { Authenticated } from "../verify/authenticator.ts";
import { checkReferences } from "../verify/check-references.ts";
import type { VerifyOptions } from "../verify/options.ts";
import type { VerifiedReference } from "../verify/verified.ts";
import { type ElementTarget, placeOf, type Setting } from "./coverage.ts";
import { ShapeError, shapeError } from "./shape.ts";

/** The transforms that can read nodes beyond their input, and look up any ID. */
const ROAMING = ["xpath", "filter", "token"];

/** What the inner references have taken for granted of the rest of the stream. */
export interface Assumptions {
  /** No other element bears one of these IDs or names. */
  readonly targets: ElementTarget[];
  /** Nor one of these IDs, which a transform may have looked up. */
  readonly possibleIds: string[];
}

/** Takes only the references that the Signature's tree can answer, and notes what that rests on. */
export class InnerProcessor extends ReferenceProcessor {
  readonly setting: Setting;
  readonly #resolved: ElementTarget[] = [];
  #hasRoamed = false;
  /** The reference that is being checked, if it has such a transform. */
  #roaming: Recipe | undefined;
  #callersError: unknown;

  constructor(signature: ElementNode, policy: Policy, options: VerifyOptions) {
    super(signature.document, policy, options);
    this.setting = { signature, targets: this.targets, options };
  }

  /** Checks the references of SignedInfo from `start` up to `end`, each followed by those of its Manifests. */
  async check(authenticated: Authenticated, start: number, end?: number): Promise<VerifiedReference[]> {
    const { placed, signed } = authenticated;
    const part = {
      ...authenticated,
      placed: { ...placed, references: placed.references.slice(start, end) },
      signed: { ...signed, references: signed.references.slice(start, end) },
    };

    try {
      return await checkReferences(part, this, this.setting.options.manifests);
    } catch (error) {
      const isFinal = error instanceof ShapeError || error === this.#callersError;
      throw error instanceof XmlError && !isFinal ? this.#explain(error) : error;
    }
  }

  override async bytesOf(signed: Recipe, signature: ElementNode, placed?: Recipe): Promise<Octets> {
    this.#roaming = undefined;
    // A Manifest may list files, which owe nothing to the stream.
    if (!isOutside(signed.uri)) this.#admit(signed);
    return await super.bytesOf(signed, signature, placed);
  }

  protected override async callOut<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (error) {
      this.#callersError = error;
      throw error;
    }
  }

  assumptions(): Assumptions {
    return { targets: this.#resolved, possibleIds: this.#hasRoamed ? this.#uniqueIds() : [] };
  }

  #uniqueIds(): string[] {
    const { signature, options } = this.setting;
    const bearers = new Set(indexIds(signature.document, idTest(options.idAttributes)).values().flat());
    const values = [...bearers].flatMap(({ attributes }) => attributes.map(({ value }) => value));
    return values.filter((value) => this.targets.bearersOf(value).length === 1);
  }

  #admit(recipe: Recipe): void {
    if (placeOf(recipe.uri, this.setting) === "root") throw shapeError("a Manifest lists the root");
    this.#resolved.push(targetOf(recipe.uri, this.setting.options)!.top as ElementTarget);

    if (!recipe.transforms.some(({ kind }) => ROAMING.includes(kind))) return;
    this.#roaming = recipe;
    this.#hasRoamed = true;
  }

  /** The tree lacks most of the document. So a transform may miss what it looks for, and budgets are smaller. */
  #explain(error: XmlError): XmlError {
    if (error.code === "limit") return new ShapeError("limit", error.message);
    if (!this.#roaming || error.code === "policy") return error;

    const failure = error.code === "digest" ? "its digest does not match" : error.message;
    const reference = `the reference ${quote(this.#roaming.uri ?? "")}`;
    return shapeError(`${reference} has a transform that may read the rest of the document, and fails (${failure})`);
  }
}
