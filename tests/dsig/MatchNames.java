import java.io.FileInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import javax.security.auth.x500.X500Principal;

/** Takes pairs of a certificate and a file that holds a name. Prints for each pair whether that is its subject. */
public class MatchNames {
  public static void main(String[] paths) throws Exception {
    for (int i = 0; i < paths.length; i += 2) {
      try (var file = new FileInputStream(paths[i])) {
        var certificate = (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(file);
        var name = new X500Principal(Files.readString(Path.of(paths[i + 1])));
        System.out.println(name.equals(certificate.getSubjectX500Principal()));
      }
    }
  }
}
