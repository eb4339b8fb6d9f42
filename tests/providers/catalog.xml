<!-- The OASIS schemas import these from the web. -->
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <rewriteSystem
    systemIdStartString="http://www.w3.org/TR/2002/REC-xmldsig-core-20020212/"
    rewritePrefix="file:///usr/share/xml/xmltooling/"
  />
  <rewriteSystem
    systemIdStartString="http://www.w3.org/TR/2002/REC-xmlenc-core-20021210/"
    rewritePrefix="file:///usr/share/xml/xmltooling/"
  />
  <system systemId="http://www.w3.org/2001/xml.xsd" uri="file:///usr/share/xml/xmltooling/xml.xsd" />
</catalog>
