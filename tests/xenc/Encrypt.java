import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.xml.security.Init;
import org.apache.xml.security.algorithms.JCEMapper;
import org.apache.xml.security.encryption.EncryptedKey;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.keys.KeyInfo;
import org.apache.xml.security.utils.XMLUtils;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Encrypts the first child of plain.xml's root with Santuario, once for each line of cases.txt, into N.xml. */
public class Encrypt {
  record Case(String cipher, String type, String place, String transport, String digest, String mask, String label) {}

  public static void main(String[] arguments) throws Exception {
    Init.init();

    int index = 0;
    for (String line : Files.readAllLines(Path.of("cases.txt"))) {
      String[] words = line.split(",", -1);
      Case one = new Case(words[0], words[1], words[2], words[3], orNull(words[4]), orNull(words[5]), words[6]);
      try (var file = new FileOutputStream(index++ + ".xml")) {
        XMLUtils.outputDOM(encrypt(one), file);
      }
    }
  }

  private static Document encrypt(Case one) throws Exception {
    Document document = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(new File("plain.xml"));
    Element target = (Element) document.getDocumentElement().getFirstChild();
    boolean isContent = one.type.equals("Content");
    var parent = isContent ? target : target.getParentNode();

    SecretKey secret = secretFor(one.cipher);
    EncryptedKey key = wrap(document, secret, "service.pem", one);
    XMLCipher cipher = XMLCipher.getInstance(one.cipher);
    cipher.init(XMLCipher.ENCRYPT_MODE, secret);

    KeyInfo keyInfo = new KeyInfo(document);
    if (one.place.equals("second recipient")) keyInfo.add(wrap(document, secret, "other.pem", one));
    if (one.place.equals("RetrievalMethod")) {
      key.setId("key");
      keyInfo.addRetrievalMethod("#key", null, "http://www.w3.org/2001/04/xmlenc#EncryptedKey");
    }
    boolean isInside = one.place.equals("KeyInfo") || one.place.equals("second recipient");
    if (isInside) keyInfo.add(key);
    if (!one.place.equals("sibling")) cipher.getEncryptedData().setKeyInfo(keyInfo);

    cipher.doFinal(document, target, isContent);
    if (!isInside) parent.appendChild(cipher.martial(document, key));
    return document;
  }

  private static SecretKey secretFor(String cipher) throws Exception {
    KeyGenerator generator = KeyGenerator.getInstance(JCEMapper.getJCEKeyAlgorithmFromURI(cipher));
    generator.init(cipher.contains("tripledes") ? 168 : JCEMapper.getKeyLengthFromURI(cipher));
    return generator.generateKey();
  }

  private static EncryptedKey wrap(Document document, SecretKey secret, String recipient, Case one) throws Exception {
    XMLCipher cipher = XMLCipher.getInstance(one.transport, null, one.digest);
    try (var file = new FileInputStream(recipient)) {
      cipher.init(XMLCipher.WRAP_MODE, CertificateFactory.getInstance("X.509").generateCertificate(file).getPublicKey());
    }
    byte[] label = one.label.isEmpty() ? null : one.label.getBytes(StandardCharsets.UTF_8);
    return cipher.encryptKey(document, secret, one.mask, label);
  }

  private static String orNull(String word) {
    return word.isEmpty() ? null : word;
  }
}
