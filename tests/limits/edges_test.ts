// Each default limit, just under it and just over it.
import assert from "node:assert/strict";
import { verify } from "../../dsig/mod.ts";
import { canonicalize, type CanonicalizeOptions, parse } from "../../mod.ts";
import { evaluate } from "../../xpath/mod.ts";
import { encode, expectError, expectFailure, latin1 } from "../support/expect.ts";
import { throughStream } from "../support/streams.ts";
import { EXCLUSIVE, hmacKey, reference, signature, transform } from "../support/templates.ts";

const MIB = 1024 * 1024;
const each = (count: number, piece: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => piece(i)).join("");

/** `run` must take `most`, and must refuse one more with an error that names the option. */
function edge(title: string, option: string, most: number, run: (n: number) => unknown) {
  Deno.test(`${title}: ${most} is accepted, and one more is not`, async () => {
    await run(most);
    await expectFailure(() => run(most + 1), "limit", new RegExp(option));
  });
}

function documentEdge(
  title: string,
  option: string,
  most: number,
  make: (n: number) => string,
  options?: CanonicalizeOptions,
) {
  edge(title, `limits.${option}`, most, (n) => canonicalize(make(n), options));
  edge(`${title}, in a stream`, `limits.${option}`, most, (n) => throughStream(encode(make(n)), [60_000], options));
}

documentEdge("element depth", "depth", 2048, (n) => "<a>".repeat(n) + "</a>".repeat(n));
documentEdge(
  "content model depth",
  "depth",
  2048,
  (n) => `<!DOCTYPE a [<!ELEMENT a ${"(".repeat(n)}b${")".repeat(n)}>]><a/>`,
);
documentEdge(
  "attributes and declarations",
  "attributes",
  10_000,
  (n) => `<a xmlns="u:a"${each(n - 1, (i) => ` a${i}=""`)}/>`,
);
documentEdge("bytes of a name", "nameBytes", 50_000, (n) => `<é${"a".repeat(n - 2)}/>`);
documentEdge("bytes of a system identifier", "nameBytes", 50_000, (n) => `<!DOCTYPE a SYSTEM "${"a".repeat(n)}"><a/>`);

const filled = (n: number, open: string, close: string) => open + "x".repeat(n - open.length - close.length) + close;
documentEdge("bytes of a tag", "tokenBytes", 64 * MIB, (n) => filled(n, '<a b="', '"/>'), {
  exclude: [{ attribute: { localName: "b" } }],
});
documentEdge("bytes of a comment", "tokenBytes", 64 * MIB, (n) => `${filled(n, "<!--", "-->")}<a/>`);
documentEdge("bytes of an instruction", "tokenBytes", 64 * MIB, (n) => `<a>${filled(n, "<?p ", "?>")}<b/></a>`, {
  include: [{ localName: "b" }],
});
documentEdge("bytes of a DTD", "tokenBytes", 64 * MIB, (n) => `${filled(n, "<!DOCTYPE a [<!--", "-->]>")}<a/>`);
documentEdge("white space held for trimming", "tokenBytes", 64 * MIB, (n) => `<a>x${" ".repeat(n)}</a>`, {
  algorithm: "c14n2",
  trimText: true,
});
edge(
  "text held as a QName",
  "limits.tokenBytes",
  1000,
  (n) =>
    canonicalize(`<a>${"x".repeat(n)}</a>`, {
      algorithm: "c14n2",
      qnameAware: { elements: [{ localName: "a" }] },
      limits: { tokenBytes: 1000 },
    }),
);

documentEdge(
  "entity nesting",
  "entityDepth",
  40,
  (n) => `<!DOCTYPE a [<!ENTITY e1 "x">${each(n - 1, (i) => `<!ENTITY e${i + 2} "&e${i + 1};">`)}]><a>&e${n};</a>`,
);

// Each expansion costs its bytes and 20 more, so these cost 8 KiB each. The input is too small for the ratio to help.
const ENTITY = `<!DOCTYPE a [<!ENTITY e "${"x".repeat(8192 - 20)}">]>`;
documentEdge("expansions up to the threshold", "amplification", 1024, (n) => `${ENTITY}<a>${"&e;".repeat(n)}</a>`);
// Here 200,000 bytes come before the first of the references: 8,192 n <= 100 (200,000 + 3 n).
documentEdge(
  "expansions up to the ratio",
  "amplification",
  2534,
  (n) => `${ENTITY.padEnd(200_000 - 3)}<a>${"&e;".repeat(n)}</a>`,
);
documentEdge(
  "defaults up to the threshold",
  "amplification",
  1024,
  (n) => `<!DOCTYPE a [<!ATTLIST b c CDATA "${"x".repeat(8192 - 21)}">]><a>${"<b/>".repeat(n)}</a>`,
);
documentEdge(
  "repeated declarations up to the threshold",
  "amplification",
  1024,
  (n) => `<a xmlns:p="u:${"x".repeat(8192 - 23)}">${"<p:b/>".repeat(n)}</a>`,
  { algorithm: "exc-c14n" },
);

edge(
  "combining marks in a legacy encoding",
  "combining marks",
  256,
  (n) => canonicalize(latin1(`<a>e${"\xEC".repeat(n)}</a>`), { encoding: "windows-1258" }),
);

Deno.test("of two limits, the same one is met wherever the input is cut", async () => {
  await expectError("<abc𐀀/>", "limit", /nameBytes/, { limits: { nameBytes: 3, tokenBytes: 5 } });
  await expectError("<abcdefgh/>", "limit", /nameBytes/, { limits: { nameBytes: 0, tokenBytes: 4 } });
});

Deno.test("text has no limit of its own", () => {
  assert.equal(
    canonicalize(`<a>${"x".repeat(100)}<![CDATA[${"x".repeat(100)}]]></a>`, { limits: { tokenBytes: 10 } }).length,
    207,
  );
});

Deno.test("a limit can be lifted, and depth needs no stack on any route", () => {
  const xml = "<a>".repeat(100_000) + "</a>".repeat(100_000),
    limits = { depth: Infinity },
    document = parse(xml, { limits });
  for (
    const form of [
      canonicalize(xml, { limits }),
      canonicalize(document),
      canonicalize(document, { nodes: () => true }),
    ]
  ) {
    assert.equal(form.length, xml.length);
  }
  assert.equal(evaluate(document, "count(//a[not(a)]/ancestor::a)"), 99_999);
});

edge(
  "XPath nesting",
  "limits.xpathDepth",
  200,
  (n) => evaluate(parse("<a/>"), `${"self::node()[".repeat(n)}1${"]".repeat(n)}`),
);

Deno.test("the XPath budget grows with the document", async () => {
  // Each of n elements walks all those after it, which is n * n / 2 steps, against 25,000,000 and 40 for each byte.
  const count = (n: number, text = "") =>
    evaluate(parse(`<a>${text}${"<b/>".repeat(n)}</a>`), "count(//b[following-sibling::c])");
  assert.equal(count(7200), 0);
  await expectFailure(() => count(7300), "limit", /limits.xpathSteps/);
  assert.equal(count(7300, "x".repeat(20_000)), 0);
});

const A = '<a Id="a"></a>', check = (markup: string, target = A) => verify(`<r>${target}${markup}</r>`, { hmacKey });
edge("signatures", "limits.signatures", 2500, (n) => check(signature(reference("#a", "", A)).repeat(n)));
edge("references", "limits.references", 1000, (n) => check(signature(reference("#a", "", A).repeat(n))));
edge("transforms", "limits.transforms", 5, (n) => check(signature(reference("#a", transform(EXCLUSIVE).repeat(n), A))));
const LARGE = `<a Id="a">${"x".repeat(MIB)}</a>`;
edge(
  "digests of the whole input",
  "limits.digestAmplification",
  32,
  (n) => check(signature(reference("#a", "", LARGE).repeat(n)), LARGE),
);
