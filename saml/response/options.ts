import { checkOptions, FUNCTION, isObject, OBJECT, type Rules } from "../../base/arguments.ts";
import { NAME, requireOptions } from "../arguments.ts";
import { CHECK_RULES, type CheckOptions } from "../check-options.ts";
import { checkProvider, checkService, type Provider, type Service } from "../parties.ts";

/** What a response must fit. The first four options are required. */
export interface VerifyResponseOptions extends CheckOptions {
  /** Your application. */
  service: Service;
  /** Whom you trust, or a function that finds one by the Issuer that the response claims. */
  provider: Provider | ((issuer: string) => Provider | undefined | Promise<Provider | undefined>);
  /** The `id` that `loginUrl` gave for this browser. `null` takes only a login that nobody asked for. */
  requestId: string | null;
  /**
   * Stores an assertion's ID, at least until the given time, and tells whether it was new. The two must be one atomic
   * step. It is called once, last, and only if all else holds.
   */
  isFirstUse(id: string, until: Date): boolean | Promise<boolean>;
}

const RULES: Rules<VerifyResponseOptions> = {
  service: OBJECT,
  provider: [(value) => isObject(value) || typeof value === "function", "a provider, or a function that finds one"],
  requestId: [(value) => value === null || NAME[0](value), "the id that loginUrl gave, or null"],
  isFirstUse: FUNCTION,
  ...CHECK_RULES,
};

export function checkResponseOptions(options: VerifyResponseOptions): void {
  checkOptions(options, RULES);
  // The rules see only own members, and these must not go unchecked.
  requireOptions({ ...options }, ["service", "provider", "requestId", "isFirstUse"]);
  checkService(options.service);
  if (typeof options.provider !== "function") checkProvider(options.provider);
}
