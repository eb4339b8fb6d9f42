import java.io.File;
import java.io.FileInputStream;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.xml.security.Init;
import org.apache.xml.security.keys.KeyInfo;
import org.apache.xml.security.keys.storage.StorageResolver;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/**
 * Takes pairs of a file of known certificates and a document. Santuario finds the key by KeyInfo, and the JDK reads the
 * signature and checks it with that key. Prints for each pair whether it holds, or "none" if no key is found.
 */
public class FindKeys {
  public static void main(String[] paths) throws Exception {
    Init.init();
    for (int i = 0; i < paths.length; i += 2) {
      Document document = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(new File(paths[i + 1]));
      PublicKey key = findKey(first(document, "KeyInfo"), paths[i]);
      System.out.println(key == null ? "none" : holds(first(document, "Signature"), key));
    }
  }

  private static PublicKey findKey(Element element, String knownPath) throws Exception {
    var known = new StorageResolver();
    try (var file = new FileInputStream(knownPath)) {
      for (var each : CertificateFactory.getInstance("X.509").generateCertificates(file)) known.add((X509Certificate) each);
    }

    var keyInfo = new KeyInfo(element, "");
    keyInfo.addStorageResolver(known);
    return keyInfo.getPublicKey();
  }

  private static boolean holds(Element signature, PublicKey key) throws Exception {
    var context = new DOMValidateContext(key, signature);
    return XMLSignatureFactory.getInstance("DOM").unmarshalXMLSignature(context).validate(context);
  }

  private static Element first(Document document, String localName) {
    return (Element) document.getElementsByTagNameNS(XMLSignature.XMLNS, localName).item(0);
  }
}
