import java.io.FileInputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;

/** Prints the subject, issuer, serial number and dates of each certificate on one line, with the names URL-encoded. */
public class ReadCertificates {
  public static void main(String[] paths) throws Exception {
    for (String path : paths) {
      try (var file = new FileInputStream(path)) {
        var certificate = (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(file);
        System.out.println(String.join(
            " ",
            URLEncoder.encode(certificate.getSubjectX500Principal().getName(), StandardCharsets.UTF_8),
            URLEncoder.encode(certificate.getIssuerX500Principal().getName(), StandardCharsets.UTF_8),
            certificate.getSerialNumber().toString(),
            certificate.getNotBefore().toInstant().toString(),
            certificate.getNotAfter().toInstant().toString()));
      }
    }
  }
}
