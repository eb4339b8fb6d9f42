import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Security;
import java.security.cert.CertificateFactory;
import java.security.spec.AlgorithmParameterSpec;
import javax.xml.crypto.Data;
import javax.xml.crypto.OctetStreamData;
import javax.xml.crypto.XMLCryptoContext;
import javax.xml.crypto.XMLStructure;
import javax.xml.crypto.dsig.TransformService;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.crypto.dsig.spec.TransformParameterSpec;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;

/**
 * Takes a certificate, a SOAP message and files. Prints for each file whether the signature holds with that attachment.
 * Debian's WSS4J 1.6 knows no attachments, so this is the JDK, with the SwA profile's transform for binary content.
 */
public class CheckAttachment {
  private static final XMLSignatureFactory FACTORY = XMLSignatureFactory.getInstance("DOM");
  private static final String WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
  private static final String TRANSFORM =
      "http://docs.oasis-open.org/wss/oasis-wss-SwAProfile-1.1#Attachment-Content-Signature-Transform";

  public static void main(String[] paths) throws Exception {
    Security.addProvider(new Transforms());
    try (var file = new FileInputStream(paths[0])) {
      var key = CertificateFactory.getInstance("X.509").generateCertificate(file).getPublicKey();
      for (int i = 2; i < paths.length; i++) System.out.println(holds(paths[1], Files.readAllBytes(Path.of(paths[i])), key));
    }
  }

  private static boolean holds(String path, byte[] attachment, PublicKey key) throws Exception {
    var message = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(new File(path));
    var context = new DOMValidateContext(key, message.getElementsByTagNameNS(XMLSignature.XMLNS, "Signature").item(0));
    for (String name : new String[] { "Messaging", "Body" }) {
      context.setIdAttributeNS((Element) message.getElementsByTagNameNS("*", name).item(0), WSU, "Id");
    }

    context.setURIDereferencer((reference, own) -> reference.getURI().startsWith("#")
        ? FACTORY.getURIDereferencer().dereference(reference, own)
        : new OctetStreamData(new ByteArrayInputStream(attachment)));
    return FACTORY.unmarshalXMLSignature(context).validate(context);
  }

  public static class Transforms extends Provider {
    Transforms() {
      super("Attachments", "1", "The transform of the SwA profile");
      put("TransformService." + TRANSFORM, BinaryContent.class.getName());
    }
  }

  public static class BinaryContent extends TransformService {
    public Data transform(Data data, XMLCryptoContext context) {
      return data;
    }

    public Data transform(Data data, XMLCryptoContext context, OutputStream output) {
      return data;
    }

    public void init(TransformParameterSpec parameters) {}

    public void init(XMLStructure parent, XMLCryptoContext context) {}

    public void marshalParams(XMLStructure parent, XMLCryptoContext context) {}

    public AlgorithmParameterSpec getParameterSpec() {
      return null;
    }

    public boolean isFeatureSupported(String feature) {
      return false;
    }
  }
}
