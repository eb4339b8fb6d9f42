// What --help prints. `c14n --help` has every command, and `c14n verify --help` that one alone.

interface Topic {
  readonly usage: string;
  /** CI runs them in the samples folder, in the order of the topics. */
  readonly examples: readonly string[];
  readonly sections: readonly string[];
}

const FORM = `Method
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
  --limit NAME=N                     Change a limit, such as depth=5000 *`;

const WRITING = `Writing the canonical form
  -o, --output FILE                  Write to FILE, which is replaced only on success
  --digest sha256|sha384|sha512|sha1 Write the digest in base64, as in a DigestValue`;

const SIGNING = `Signing
  --key KEY                          The private key, as PEM, DER or JWK
  --passphrase-file FILE             A file whose first line decrypts the key
  --certificate CERT                 The certificate for KeyInfo
  --template                         Fill in the unsigned Signatures that FILE has, and their empty KeyInfo elements
  --signature N                      With --template: fill only the Nth Signature
  -o, --output FILE                  Write to FILE, which is replaced only on success`;

const SHAPE = `Signing without --template
  -a, --algorithm NAME               exc-c14n (the default), c14n, c14n11, c14n2, or a W3C URI
  --inclusive-prefixes LIST          exc-c14n: the PrefixList, such as "xs #default"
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
  --keep-encoding                    Keep UTF-16 or a single-byte encoding, and do not write UTF-8`;

const VERIFYING = `Verifying
  --key CERT                         A trusted certificate, bundle or public key *
  --signature N                      Check only the Nth signature
  --manifests                        Check the references of each signed Manifest too
  -o, --output FILE                  Write the signed bytes
  --reference N                      With -o: those of the Nth reference, if there are several
  --untrusted FILE                   If a digest does not match, write the bytes that were digested`;

const SIGNATURES = `Signatures and their references
  --hmac-key FILE                    A file whose bytes are the HMAC secret, instead of --key
  --allow WHAT                       sha1, xpath, doctype, weak-keys or relative-namespaces *
  --resource URI=FILE                The content of a reference outside the document *
  --id-attribute NAME                A further attribute that holds IDs *
  --omitted-uri document|NAME|#ID    What a Reference without a URI means
  --signature-name NAME              The signature element, if it is not ds:Signature
  --ns PREFIX=URI                    Bind a prefix for names and XPath *
  --limit NAME=N                     Change a limit, such as signatures=5000 *`;

const DECRYPTING = `Decrypting
  --key KEY                          A private RSA key, as PEM, DER or JWK *
  --passphrase-file FILE             A file whose first line decrypts the keys
  --allow WHAT                       cbc, weak-keys or doctype *
  --limit NAME=N                     Change a limit, such as encryptedKeys=200 *
  -o, --output FILE                  Write to FILE, which is replaced only on success`;

const CANONICALIZE: Topic = {
  usage: 'c14n [options] [FILE]              Write the canonical form. Without FILE, or with "-", read standard input.',
  examples: [
    "c14n order.xml",
    "c14n -a exc-c14n --id order-7 --digest sha256 order.xml",
    "c14n --exclude shipped --exclude @status -o trimmed.xml order.xml",
    "c14n --ns o=urn:example:orders --xpath '(//. | //@* | //namespace::*)[ancestor-or-self::o:item]' order.xml",
  ],
  sections: [FORM, WRITING],
};

const TOPICS = {
  compare: {
    usage: "c14n compare [options] A B         Tell whether two documents have the same canonical form.",
    examples: ["c14n compare order.xml trimmed.xml"],
    sections: [FORM],
  },
  sign: {
    usage: "c14n sign --key KEY [FILE]         Add a signature, or fill in a template.",
    examples: [
      "c14n sign --key key.pem --certificate cert.pem --id a1 --after Issuer -o signed.xml response.xml",
      "c14n sign --key key.pem --detached -o order.sig order.xml",
    ],
    sections: [SIGNING, SHAPE, SIGNATURES],
  },
  verify: {
    usage: "c14n verify --key CERT [FILE]      Check the signatures, and say what each one covers.",
    examples: [
      "c14n verify --key cert.pem -o assertion.xml signed.xml",
      "c14n verify --key cert.pem --resource order.xml=order.xml order.sig",
    ],
    sections: [VERIFYING, SIGNATURES],
  },
  decrypt: {
    usage: "c14n decrypt --key KEY [FILE]      Write the document with all that is encrypted in it decrypted.",
    examples: ["c14n decrypt --key rsa.pem -o plain.xml encrypted.xml"],
    sections: [DECRYPTING],
  },
} satisfies Record<string, Topic>;

export type Command = keyof typeof TOPICS;

export const COMMANDS = Object.keys(TOPICS) as Command[];

const GENERAL = `  -h, --help                         Show this text. After a command, it shows that command alone
  --version                          Show the version`;

export function helpFor(command: Command | undefined): string {
  const topics = command ? [TOPICS[command]] : [CANONICALIZE, ...Object.values(TOPICS)];
  const list = (title: string, lines: readonly string[]): string => [title, ...lines].join("\n  ");
  const sections = [...new Set(topics.flatMap(({ sections }) => sections))];
  const names = command === "decrypt" ? "" : " A NAME is local (in any namespace), prefix:local or {uri}local.";

  return [
    ...command ? [] : ["Canonical XML and XML signatures."],
    list("Usage", topics.map(({ usage }) => usage)),
    list("Examples", topics.flatMap(({ examples }) => examples)),
    ...sections,
    ...command ? [] : [GENERAL],
    `* may be repeated.${names}\nExit status: 0 done, 1 a negative answer, 2 bad input or usage.\n`,
  ].join("\n\n");
}
