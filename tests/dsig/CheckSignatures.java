import java.io.File;
import java.io.FileInputStream;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import javax.xml.crypto.URIDereferencer;
import javax.xml.crypto.URIReferenceException;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;

/** Takes pairs of a certificate and a document, and prints for each pair whether the first signature holds. */
public class CheckSignatures {
  private static final XMLSignatureFactory FACTORY = XMLSignatureFactory.getInstance("DOM");

  private static final URIDereferencer SAME_DOCUMENT = (reference, context) -> {
    String uri = reference.getURI();
    if (uri == null || !(uri.isEmpty() || uri.startsWith("#"))) throw new URIReferenceException("External: " + uri);
    return FACTORY.getURIDereferencer().dereference(reference, context);
  };

  public static void main(String[] paths) throws Exception {
    for (int i = 0; i < paths.length; i += 2) {
      System.out.println(holds(readDocument(paths[i + 1]), readKey(paths[i])));
    }
  }

  private static boolean holds(Document document, PublicKey key) throws Exception {
    var context = new DOMValidateContext(key, document.getElementsByTagNameNS(XMLSignature.XMLNS, "Signature").item(0));
    context.setURIDereferencer(SAME_DOCUMENT);
    // Secure validation refuses SHA-1, which the library writes on request.
    context.setProperty("org.jcp.xml.dsig.secureValidation", false);
    return FACTORY.unmarshalXMLSignature(context).validate(context);
  }

  private static Document readDocument(String path) throws Exception {
    var parsers = DocumentBuilderFactory.newDefaultNSInstance();
    parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
    return parsers.newDocumentBuilder().parse(new File(path));
  }

  private static PublicKey readKey(String path) throws Exception {
    try (var file = new FileInputStream(path)) {
      return CertificateFactory.getInstance("X.509").generateCertificate(file).getPublicKey();
    }
  }
}
