// Generated documents, each heavy in one thing that a canonicalizer can be slow at.
import type { BenchDocument } from "./measure.ts";

const SIZE = 1_000_000;

function repeated(piece: (n: number) => string, size = SIZE): string {
  const pieces: string[] = [];
  for (let length = 0; length < size; length += pieces.at(-1)!.length) pieces.push(piece(pieces.length));
  return pieces.join("");
}

const record = (n: number): string =>
  `  <p:entry id="e${n}" kind="plain">\n    <p:name xml:lang="en">Entry number ${n}</p:name>\n` +
  `    <q:link rel="next" href="https://example.org/entries/${n + 1}"/>\n  </p:entry>\n`;
const feed = (size: number): string => `<p:feed xmlns:p="urn:p" xmlns:q="urn:q">\n${repeated(record, size)}</p:feed>`;

const provider = (n: number): string =>
  `<md:EntityDescriptor entityID="https://idp${n}.example.org/">
  <md:IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <md:Extensions><ui:UIInfo><ui:DisplayName xml:lang="en">Arts &amp; Crafts ${n}</ui:DisplayName></ui:UIInfo></md:Extensions>
    <md:KeyDescriptor><ds:KeyInfo><ds:X509Data><ds:X509Certificate>${
    `${btoa(String(n).padEnd(48, "certificate"))}\n`.repeat(16)
  }</ds:X509Certificate></ds:X509Data></ds:KeyInfo></md:KeyDescriptor>
    <md:SingleSignOnService Location="https://idp${n}.example.org/sso" Binding="urn:example:binding"/>
  </md:IDPSSODescriptor>
</md:EntityDescriptor>\n`;

const SHAPES: Record<string, () => string> = {
  "small-feed": () => feed(6000),
  "feed": () => feed(SIZE),
  "federation": () =>
    '<md:EntitiesDescriptor xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata" xmlns:ds="http://www.w3.org/2000/09/xmldsig#"' +
    ` xmlns:ui="urn:oasis:names:tc:SAML:metadata:ui">${repeated(provider)}</md:EntitiesDescriptor>`,
  "crlf": () => feed(SIZE).replaceAll("\n", "\r\n"),
  "cjk": () =>
    `<文書>${
      repeated((n) => `<段落 番号="${n}">請求書は月末までに発行され、${n}番として記録される。</段落>\n`, SIZE / 2)
    }</文書>`,
  "references": () =>
    `<a>${repeated((n) => `<b c="x &amp; y">&lt;p&gt;caf&#233; &amp; th&#xE9; &quot;${n}&quot;&lt;/p&gt;</b>`)}</a>`,
  "base64": () => `<a>${repeated((n) => btoa(String(n).padEnd(57, "canonical")))}</a>`,
  "base64-attribute": () => `<a b="${repeated((n) => btoa(String(n).padEnd(57, "canonical")))}"/>`,
  "cdata": () => `<a>${repeated((n) => `<b><![CDATA[<p class="x">Item ${n} & <i>more</i></p>]]></b>`)}</a>`,
  "declarations": () =>
    `<a>${repeated((n) => `<p:b xmlns:p="urn:example:${n % 50}" xmlns='urn:d'><c p:d='${n}'/></p:b>`)}</a>`,
  "entities": () =>
    `<!DOCTYPE a [<!ENTITY firm "Example <b>Ltd</b>">]><a>${repeated((n) => `<c>&firm; sold ${n}</c>`)}</a>`,
};

export function generatedDocuments(): BenchDocument[] {
  return Object.entries(SHAPES).map(([name, make]) => ({ name, bytes: new TextEncoder().encode(make()) }));
}
