// Well-formed XPath expressions of each type, over the names that models use.
import fc from "fast-check";

export const XPATH_NAMESPACES = { p: "urn:a", q: "urn:ab" };

type Text = fc.Arbitrary<string>;

const TREE_AXES = ["child", "descendant", "descendant-or-self", "parent", "ancestor", "ancestor-or-self", "self"];
const SIDE_AXES = ["following-sibling", "preceding-sibling", "following", "preceding"];
const TESTS = [
  "*",
  "*",
  "node()",
  "node()",
  "a",
  "b",
  "p:*",
  "q:a",
  "text()",
  "comment()",
  "processing-instruction()",
  "processing-instruction('a')",
];

function template(strings: TemplateStringsArray, ...holes: Text[]): Text {
  return fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
}

const oneOf = (...choices: string[]): Text => fc.constantFrom(...choices);

type Expressions = {
  /** Node-sets without attributes and namespace nodes. */
  nodes: Text;
  string: Text;
  number: Text;
  boolean: Text;
};

/** `last` holds the steps that can only end a path. */
function expressionsOf(depth: number, last: Text): Expressions {
  const step = fc.oneof(template`${oneOf(...TREE_AXES, ...SIDE_AXES)}::${oneOf(...TESTS)}`, oneOf(...TESTS));
  const simple: Expressions = {
    nodes: fc.oneof(step, oneOf(".", "..", "//*", "//node()", "/*", "/")).map((path) => path === "/" ? "(/)" : path),
    string: oneOf(
      "''",
      "'a'",
      "'ab'",
      "' '",
      '"en"',
      "'2'",
      "' -1.5 '",
      "'𐀀é'",
      "name()",
      "string()",
      "normalize-space()",
    ),
    number: oneOf("0", "1", "2", "3", "1.5", ".5", "position()", "last()", "string-length()"),
    boolean: oneOf("true()", "false()", "lang('EN')"),
  };
  if (depth === 0) return simple;
  const { nodes, string, number, boolean } = expressionsOf(depth - 1, last);
  const leaves = fc.oneof(nodes, template`${nodes}/${last}`);
  const value = fc.oneof(leaves, string, number, boolean);
  const text = fc.oneof(string, leaves);
  const predicate = fc.oneof(boolean, number, leaves);
  return {
    nodes: fc.oneof(
      simple.nodes,
      template`${nodes}${oneOf("/", "//")}${step}`,
      template`${nodes}/${step}[${predicate}]`,
      template`(${nodes})[${predicate}][${predicate}]`,
      template`(${nodes} | ${nodes})`,
      template`${nodes}/${last}/..`,
    ),
    string: fc.oneof(
      simple.string,
      template`${oneOf("string", "name", "local-name", "namespace-uri", "normalize-space")}(${leaves})`,
      template`${oneOf("concat", "substring-before", "substring-after")}(${text}, ${text})`,
      template`substring(${text}, ${number})`,
      template`substring(${text}, ${number}, ${number})`,
      template`translate(${text}, ${text}, ${text})`,
    ),
    number: fc.oneof(
      simple.number,
      template`${oneOf("count", "sum", "number", "string-length")}(${leaves})`,
      template`${oneOf("floor", "ceiling", "round", "-", "number")}(${fc.oneof(number, string, boolean)})`,
      template`(${number} ${oneOf("+", "-", "*", "div", "mod")} ${number})`,
    ),
    boolean: fc.oneof(
      simple.boolean,
      template`(${value} ${oneOf("=", "!=", "<", "<=", ">", ">=", "and", "or")} ${value})`,
      template`${oneOf("not", "boolean")}(${value})`,
      template`${oneOf("contains", "starts-with")}(${text}, ${text})`,
    ),
  };
}

const ATTRIBUTE_STEPS = ["@*", "@a", "@p:*", "@xml:lang", "attribute::node()"];

/** The order of namespace nodes is left to each implementation, so these use none. The context is one element. */
export const comparableExpressions: Text = (({ nodes, string, number, boolean }) =>
  fc.oneof(
    template`count(${nodes})`,
    template`name((${nodes})[last()])`,
    template`count(//node()[${boolean}])`,
    string,
    number,
    boolean,
  ))(
    expressionsOf(3, oneOf(...ATTRIBUTE_STEPS)),
  );

const ANY_LAST_STEP = oneOf(...ATTRIBUTE_STEPS, "namespace::*", "namespace::p", "@*/following::*", "@*[id(.)]");
const ALL = expressionsOf(3, ANY_LAST_STEP);

export const nodeExpressions: Text = fc.oneof(ALL.nodes, template`${ALL.nodes}/${ANY_LAST_STEP}`);
export const expressions: Text = fc.oneof(
  nodeExpressions,
  ALL.string,
  ALL.number,
  ALL.boolean,
  template`count(. | ../${ANY_LAST_STEP}) = count(../${ANY_LAST_STEP})`,
);
