// The library's messages name its options; a user of the command needs the flags.

const TRANSFORMS =
  "enveloped, base64, an algorithm or its URI, exc-c14n=LIST, or xpath, intersect, subtract or union=EXPRESSION";

const FLAG_NAMES: readonly (readonly [RegExp, string | ((...groups: string[]) => string)])[] = [
  [/the option limits\.(\w+)/, "--limit $1=N"],
  [/the option allow has "([\w-]+)"/, "--allow $1 is given"],
  [/the option resolveEntity/, "--load-external"],
  [/set the option allowRelativeNamespaces/, "pass --allow-relative-namespaces"],
  [/the option doctype: "reject"/, "--doctype reject"],
  [/the option namespaces/, "--ns"],
  [/the encoding option/, "--encoding"],
  [/; the option transforms can supply it/, ""],
  [/, or pass the option decryptKey/, ""],
  [/pass the text of its X509Certificate element, or read SAML .*/, "save the text of its X509Certificate as the key"],
  [/resolveReference/, "--resource"],
  [/; give verify bytes, not a string/, ""],
  [/(add that to|give that as) the option/, "give that as the option"],
  [/the option idAttributes/, "--id-attribute"],
  [/the option (omittedUri|signatureName|keepEncoding|manifests|certificate)\b/, (_, name) => flagOf(name)],
  [/which WebCrypto lacks, but a key with verifySignature can check it/, "which this runtime cannot check"],
  [/(#(?:(?:rsa|ecdsa)-sha224|sha224-rsa-MGF1)") is not supported/, "$1 fits no --key"],
  [/; (a key with verifySignature|the option signer) can (check|make|use) it/, ""],
  [/There is no key in "findKeys" for the signature/, "The signature needs a --key, and not only --hmac-key"],
  [/The key is encrypted; .*/, "The key is encrypted; give its passphrase with --passphrase-file FILE"],
  [
    /^The option "references" does not go with "ids"/,
    "--id does not go with --reference, or with the FILEs of --detached",
  ],
  [/^The option "references\[\d+\]\.transforms" must be .*/, `Each --transform must be ${TRANSFORMS}`],
  [/^The option "references\[\d+\]\.uri"/, "--reference"],
  [/^The option "(reference|object)s\[\d+\]\.(\w+)"/, (_, item, name) => flagOf(`${item}-${name}`)],
  [/^The option "keyInfo" needs .*/, "--key-info-id needs --certificate, --key-value or --key-info"],
  [/needs "certificate", unless the key can be exported/, "needs --certificate with this key and digest"],
  [/and "hmacKey" has none/, "and --hmac-key has none"],
  [/an HMAC CryptoKey or secret bytes/, "a file of secret bytes"],
  [/^The option "keyInfo\.id"/, "--key-info-id"],
  [/(The option "|the option )?keyInfo\.keyValue"?/, "--key-value"],
  [/^The content of keyInfo/, "The content of --key-info"],
  [/^The content of objects\[(\d+)\]/, (_, index) => `The content of Object ${Number(index) + 1}`],
  [/^The option "id"/, "--signature-id"],
  [/^The option "place" needs a document/, "--enveloping and --detached leave no place to choose"],
  [/^Without a document, sign needs .*/, "Each --object needs an --object-id, and --detached a FILE or --reference"],
  [/see untrustedBytes/, "--untrusted FILE writes what was digested"],
  [/no key in "(keys|findKeys)"/, "no --key"],
  [/no key in "hmacKey"/, "no --hmac-key"],
  [/^Unknown option "limits\.(.*)"; the options/, 'There is no limit "$1"; the limits'],
  [
    /^Unknown option '--(cert|certificate|pubkey\S*)'.*/s,
    "There is no --$1 in this command; a trusted certificate goes into --key",
  ],
  [/\. To specify a positional argument.*/s, ""],
  [/^The option "limits\.(\w+)"/, "--limit $1"],
  [/^The option "canonicalization"/, "--algorithm"],
  [/^The option comments: true/, "--comments"],
  [/an array in which each is /, ""],
  [/the option signatures/, "--signature"],
  [/^The option "qnameAware"/, "Each --qname flag"],
  [/^The option "(\w+)"/, (_, name) => flagOf(name)],
];

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

export function withFlagNames(message: string): string {
  return FLAG_NAMES.reduce((text, [option, flag]) => text.replace(option, flag as string), message);
}
