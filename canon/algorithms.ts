/** The short name of a method: C14N 1.0, C14N 1.1, Exclusive C14N or C14N 2.0. */
export type AlgorithmName = "c14n" | "c14n11" | "exc-c14n" | "c14n2";

/** The W3C identifier of a method. In a 1.x URI, the ending `#WithComments` keeps comments. */
export type AlgorithmUri =
  | "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
  | "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments"
  | "http://www.w3.org/2006/12/xml-c14n11"
  | "http://www.w3.org/2006/12/xml-c14n11#WithComments"
  | "http://www.w3.org/2001/10/xml-exc-c14n#"
  | "http://www.w3.org/2001/10/xml-exc-c14n#WithComments"
  | "http://www.w3.org/2010/xml-c14n2";

/** A method's name or URI, also where its type is only `string`, as when it was read from a signature. */
export type AnyAlgorithm = AlgorithmName | AlgorithmUri | (string & Record<never, never>);

export interface Algorithm {
  readonly method: AlgorithmName;
  /** Undefined if the identifier leaves it to a parameter. */
  readonly comments?: boolean;
  readonly uri: AlgorithmUri;
}

export const ALGORITHMS: readonly Algorithm[] = [
  { method: "c14n", comments: false, uri: "http://www.w3.org/TR/2001/REC-xml-c14n-20010315" },
  { method: "c14n", comments: true, uri: "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments" },
  { method: "c14n11", comments: false, uri: "http://www.w3.org/2006/12/xml-c14n11" },
  { method: "c14n11", comments: true, uri: "http://www.w3.org/2006/12/xml-c14n11#WithComments" },
  { method: "exc-c14n", comments: false, uri: "http://www.w3.org/2001/10/xml-exc-c14n#" },
  { method: "exc-c14n", comments: true, uri: "http://www.w3.org/2001/10/xml-exc-c14n#WithComments" },
  { method: "c14n2", uri: "http://www.w3.org/2010/xml-c14n2" },
];

export function isAlgorithm(value: unknown): value is AlgorithmName | AlgorithmUri {
  return ALGORITHMS.some(({ method, uri }) => value === method || value === uri);
}

export function algorithmOf(uri: string): Algorithm | undefined {
  return ALGORITHMS.find((algorithm) => algorithm.uri === uri);
}
