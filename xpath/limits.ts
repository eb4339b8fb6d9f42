import { limitError } from "../base/limits.ts";

/** Bounds on what an expression may demand. Past one, the call ends with a `limit` error. */
export interface XPathLimits {
  /** Levels of nested parentheses, predicates and function calls. The default is 200. */
  xpathDepth: number;
  /** Steps of work that any document allows. A step is about one node visited. The default is 25,000,000. */
  xpathSteps: number;
  /** Further steps for each byte of the document. The default is 40. */
  xpathStepsPerByte: number;
}

export const DEFAULT_XPATH_LIMITS: Readonly<XPathLimits> = {
  xpathDepth: 200,
  xpathSteps: 25_000_000,
  xpathStepsPerByte: 40,
};

/** Evaluating an expression, or starting a walk, costs about as much as this many visits of a node. */
export const OPERATION_STEPS = 2;

/** Counts work, so that an expression from a stranger ends in time that is linear in the document. */
export class StepBudget {
  readonly #limits: XPathLimits;
  #allowed: number;
  spent = 0;

  constructor(limits: XPathLimits) {
    this.#limits = limits;
    this.#allowed = limits.xpathSteps;
  }

  /** Lets the budget grow with a document that expressions will read. */
  admit(documentBytes: number): void {
    if (documentBytes > 0) this.#allowed += documentBytes * this.#limits.xpathStepsPerByte;
  }

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent <= this.#allowed) return;
    throw limitError("The number of XPath steps", { xpathSteps: this.#allowed }, "xpathSteps");
  }
}
