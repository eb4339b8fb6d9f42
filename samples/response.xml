<samlp:Response xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="r1">
  <Issuer>https://idp.example.org</Issuer>
  <Assertion ID="a1">
    <Issuer>https://idp.example.org</Issuer>
    <Subject><NameID>user@example.org</NameID></Subject>
  </Assertion>
</samlp:Response>
