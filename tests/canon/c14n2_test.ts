import { expectError, expectForm } from "../support/expect.ts";

const algorithm = "c14n2",
  trim = { algorithm, trimText: true } as const,
  rewrite = { algorithm, prefixRewrite: "sequential" } as const;

Deno.test("trimming joins pieces of text, and heeds xml:space", async () => {
  await expectForm("<a> <![CDATA[ x ]]>&#32;y\xA0&#13;\n<b/> z </a>", "<a>x  y\xA0<b></b>z</a>", trim);
  await expectForm(
    "<a xml:space='preserve'> <b> 1 </b><c xml:space='default'> 2 </c></a>",
    '<a xml:space="preserve"> <b> 1 </b><c xml:space="default">2</c></a>',
    trim,
  );
});

Deno.test("a comment parts text for trimming only if it is kept", async () => {
  await expectForm("<a> x <!--c--> y </a>", "<a>x  y</a>", trim);
  await expectForm("<a> x <!--c--> y </a>", "<a>x<!--c-->y</a>", { ...trim, comments: true });
});

Deno.test("xml:space on an omitted ancestor stops trimming, and is not written", async () => {
  await expectForm("<a xml:space='preserve'><b> 1 </b></a>", "<b> 1 </b>", { ...trim, include: [{ localName: "b" }] });
});

Deno.test("rewriting numbers namespaces by first use and then by URI", async () => {
  await expectForm(
    `<z:a xmlns:z="u:2" xmlns:y="u:1" xmlns:x="u:2" y:b="1" xml:lang="en"><x:c/><d xmlns="u:0" e="1"/><f/></z:a>`,
    `<n1:a xmlns:n0="u:1" xmlns:n1="u:2" xml:lang="en" n0:b="1"><n1:c></n1:c><n2:d xmlns:n2="u:0" e="1"></n2:d><n3:f xmlns:n3=""></n3:f></n1:a>`,
    rewrite,
  );
});

const qnameAware = {
  elements: [{ localName: "name" }],
  xpathElements: [{ localName: "path" }],
  attributes: [{ localName: "type", namespace: "u:r" }],
  unqualifiedAttributes: [{ localName: "ref", parent: { localName: "link" } }],
};
const inRoot = (content: string) => `<r xmlns="u:r" xmlns:r="u:r" xmlns:p="u:p" xmlns:q="u:q">${content}</r>`;

Deno.test("each kind of QNameAware keeps its prefixes declared, and rewrites them", async () => {
  const cases = [
    ["<name> p:x </name>", '<name xmlns:p="u:p"> p:x </name>', '<n0:name xmlns:n1="u:p"> n1:x </n0:name>'],
    ["<name>x</name>", "<name>x</name>", "<n0:name>n0:x</n0:name>"],
    [
      "<path>child::q:a[@b = 'p:c']/q :*</path>",
      `<path xmlns:q="u:q">child::q:a[@b = 'p:c']/q :*</path>`,
      `<n0:path xmlns:n1="u:q">child::n1:a[@b = 'p:c']/n1 :*</n0:path>`,
    ],
    [
      "<a r:type='p:x'/>",
      '<a xmlns:p="u:p" xmlns:r="u:r" r:type="p:x"></a>',
      '<n0:a xmlns:n1="u:p" n0:type="n1:x"></n0:a>',
    ],
    [
      "<link ref='q:x'/><a ref='q:x'/>",
      '<link xmlns:q="u:q" ref="q:x"></link><a ref="q:x"></a>',
      '<n0:link xmlns:n1="u:q" ref="n1:x"></n0:link><n0:a ref="q:x"></n0:a>',
    ],
  ];
  for (const [content, plain, rewritten] of cases) {
    await expectForm(inRoot(content), `<r xmlns="u:r">${plain}</r>`, { algorithm, qnameAware });
    await expectForm(inRoot(content), `<n0:r xmlns:n0="u:r">${rewritten}</n0:r>`, { ...rewrite, qnameAware });
  }
});

Deno.test("content that is no QName stays as it is, and one that cannot be read is refused", async () => {
  const options = { algorithm, qnameAware } as const;
  await expectForm(
    inRoot("<name>p:x y</name><name>p:x<a/></name>"),
    '<r xmlns="u:r"><name>p:x y</name><name>p:x<a></a></name></r>',
    options,
  );
  await expectError(inRoot("<name>none:x</name>"), "namespace", /"none"/, options);
  await expectError(inRoot("<name>p:<?i?>x</name>"), "namespace", /splits the text/, options);
});
