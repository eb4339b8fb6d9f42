// The documents of the samples, before any is signed.

/** Each line has something that canonicalization changes. */
export const UNTIDY_ORDER = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE order [
  <!ENTITY shop "Tea &#38;#38; Cake Ltd">
  <!ATTLIST item unit CDATA "piece">
]>
<order   total='21.50' id="7" xmlns="urn:example:orders">
  <!-- Packed on Monday -->
  <seller xmlns="urn:example:orders">&shop;</seller>
  <item sku="T-1" count="2">Sencha, 100\u00a0g</item>
  <item unit="box"
        sku="C-4">Cr&#232;me br&#xFB;l&#xE9;e</item>
  <note><![CDATA[Keep at < 8 °C]]></note>
  <address lines="1 Mill Lane\tLeeds"/>
\t<paid />
</order>
`.replaceAll("\n", "\r\n");

export const ORDER = `<order id="7" xmlns="urn:example:orders">
  <item sku="T-1" count="2">Sencha</item>
  <item sku="C-4" count="1">Crème brûlée</item>
  <total currency="EUR">21.50</total>
  <paid/>
</order>`;

export const ORDER_RESPELT = `<?xml version="1.0"?>
<order xmlns='urn:example:orders' id='7'>
  <item count='2' sku='T-1'><![CDATA[Sencha]]></item>
  <item count='1' sku='C-4'>Cr&#232;me br&#251;l&#233;e</item>
  <total currency='EUR'>21.50</total><!-- with tax -->
  <paid></paid>
</order>`;

export function inEnvelope(content: string): string {
  return `<soap:Envelope xml:lang="en"
    xmlns:soap="http://www.w3.org/2003/05/soap-envelope"
    xmlns:trace="urn:example:tracing">
  <soap:Header><trace:hop>gateway-2</trace:hop></soap:Header>
  <soap:Body>
${content}
  </soap:Body>
</soap:Envelope>`;
}

export function assertion(id: string, user: string): string {
  return `<saml:Assertion ID="${id}" Version="2.0" IssueInstant="2026-03-02T09:30:00Z">
    <saml:Issuer>https://idp.example.org</saml:Issuer>
    <saml:Subject>
      <saml:NameID>${user}</saml:NameID>
    </saml:Subject>
    <saml:Conditions NotOnOrAfter="2026-03-02T09:35:00Z"/>
  </saml:Assertion>`;
}

export function response(content: string): string {
  return `<samlp:Response ID="_r1" Version="2.0" IssueInstant="2026-03-02T09:30:00Z"
    xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol"
    xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion">
  <samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></samlp:Status>
  ${content}
</samlp:Response>`;
}
