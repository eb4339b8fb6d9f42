import type fc from "fast-check";
import { XmlError } from "../../mod.ts";

/** A claim about every input of a kind. Inputs are plain data, so that one can be saved as JSON and replayed. */
export interface Property<Input = unknown> {
  readonly name: string;
  readonly inputs: fc.Arbitrary<Input>;
  /** How many ordinary cases one of these costs. It is run that much less often. */
  readonly cost: number;
  /** Throws if the claim fails. It may return a word for the kind of case, which a campaign counts. */
  check(input: Input): string | void | Promise<string | void>;
}

export function property<Input>(
  name: string,
  inputs: fc.Arbitrary<Input>,
  check: Property<Input>["check"],
  cost = 1,
): Property {
  return { name, inputs, check, cost } as Property;
}

/** Returns an XmlError as a result. Any other exception fails the property. */
export async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | XmlError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}
