export const HELP = `Canonical XML and XML signatures.

Usage
  c14n [options] [FILE]              Write the canonical form. Without FILE, or with "-", read standard input.
  c14n compare [options] A B         Tell whether two documents have the same canonical form.
  c14n verify --key CERT [FILE]      Check the signatures, and say what each one covers.
  c14n sign --key KEY [FILE]         Add a signature, or fill in a template.

Examples
  c14n order.xml
  c14n -a exc-c14n --id order-7 --digest sha256 order.xml
  c14n --exclude shipped --exclude @status -o trimmed.xml order.xml
  c14n --ns o=urn:example:orders --xpath '(//. | //@* | //namespace::*)[ancestor-or-self::o:item]' order.xml
  c14n compare order.xml trimmed.xml
  c14n sign --key key.pem --certificate cert.pem --id a1 --after Issuer -o signed.xml response.xml
  c14n verify --key cert.pem -o assertion.xml signed.xml
  c14n sign --key key.pem --detached -o order.sig order.xml
  c14n verify --key cert.pem --resource order.xml=order.xml order.sig

Method
  -a, --algorithm NAME               c14n (the default), c14n11, exc-c14n, c14n2, or a W3C URI
  --comments                         Keep comments
  --allow-relative-namespaces        Accept namespace URIs that have no scheme
  --inclusive-prefixes LIST          exc-c14n: the PrefixList, such as "xs #default"
  --trim-text                        c14n2: trim white space around text
  --prefix-rewrite sequential        c14n2: rename prefixes to n0, n1...
  --qname-element NAME               c14n2: an element whose text is a QName *
  --qname-xpath-element NAME         c14n2: an element whose text is an XPath *
  --qname-attribute NAME             c14n2: a prefixed attribute whose value is a QName *
  --qname-unqualified-attribute NAME@ATTRIBUTE
                                     c14n2: the same for an attribute without a prefix *

Part of the document
  --id ID                            Only the element with this ID *
  --id-attribute NAME                A further attribute that holds IDs *
  --include NAME|#ID                 Only these elements *
  --exclude NAME|#ID|@NAME           Leave out these elements or attributes *
  --xpath EXPRESSION                 Only this node-set; a node does not bring its children
  --ns PREFIX=URI                    Bind a prefix for names and XPath *

Reading
  --encoding LABEL                   The encoding, whatever the XML declaration says
  --doctype reject                   Refuse a document that has a DOCTYPE
  --load-external                    Read DTDs and entities from files at or below the document's folder
  --base-uri URI                     Resolve their system identifiers against this URI
  --limit NAME=N                     Change a limit, such as depth=5000 *

Writing
  -o, --output FILE                  Write to FILE, which is replaced only on success
  --digest sha256|sha384|sha512|sha1 Write the digest in base64, as in a DigestValue

verify and sign (also take --id-attribute, --ns, --limit and -o)
  --hmac-key FILE                    A file whose bytes are the HMAC secret, instead of --key
  --allow WHAT                       sha1, xpath, doctype, weak-keys or relative-namespaces *
  --resource URI=FILE                The content of a reference outside the document *
  --omitted-uri document|NAME|#ID    What a Reference without a URI means
  --signature-name NAME              The signature element, if it is not ds:Signature

verify
  --key CERT                         A trusted certificate, bundle or public key *
  --signature N                      Check only the Nth signature
  --manifests                        Check the references of each signed Manifest too
  -o FILE, --reference N             Write the signed bytes; of the Nth reference, if there are several
  --untrusted FILE                   If a digest does not match, write the bytes that were digested

sign
  --key KEY                          The private key, as PEM, DER or JWK
  --passphrase-file FILE             A file whose first line decrypts the key
  --certificate CERT                 The certificate for KeyInfo
  --template                         Fill in the unsigned Signatures that FILE has, and their empty KeyInfo elements
  --signature N                      With --template: fill only the Nth Signature

sign without --template (also takes -a and --inclusive-prefixes)
  --id ID                            Sign this element, not the whole document *
  --reference URI                    Instead of --id: a Reference, "-" for one without a URI. After it may come: *
    --transform STEP                 enveloped, base64, an algorithm, the URI of one, exc-c14n=LIST, xpath=EXPRESSION,
                                     or of Filter 2.0 intersect=, subtract= or union=EXPRESSION *
    --reference-id ID, --reference-type URI
  --after, --before, --first-in, --last-in NAME|#ID
                                     Where the Signature goes; by default, last in what is signed
  --enveloping                       Put FILE inside the Signature, in an Object with the Id "object"
  --detached                         Write only a Signature, over any number of FILEs of any kind
  --object FILE                      XML for an Object. After it may come: *
    --object-id ID, --object-mime-type TYPE
  --key-value                        Write the public key into KeyInfo
  --key-info FILE, --key-info-id ID  Further XML for KeyInfo, and its Id
  --signature-id ID                  The Id of the Signature
  --prefix PREFIX                    Instead of ds; "" for none
  --digest NAME                      sha256 (the default), sha384, sha512, sha224, sha1, or the URI of one
  --padding pkcs1|pss                The scheme for an RSA key
  --keep-encoding                    Keep UTF-16 or a single-byte encoding, and do not write UTF-8

  -h, --help                         Show this text
  --version                          Show the version

* may be repeated. A NAME is local (in any namespace), prefix:local or {uri}local.
Exit status: 0 done, 1 different or not verified, 2 bad input or usage.
`;
