// The other JavaScript libraries. Each is undefined if it cannot be loaded here.
import { joinBytes } from "../base/octets.ts";

export type Method = "c14n" | "exc-c14n";

export interface Peers {
  libxml2?(bytes: Uint8Array, method: Method): Uint8Array;
  xmldom?(text: string): unknown;
  xmlCrypto?: { canonicalize(text: string): string; verify(text: string, publicKey: string): string[] };
}

export async function loadPeers(): Promise<Peers> {
  const libxml2 = await import("libxml2-wasm").catch(() => undefined);
  const dom = await import("@xmldom/xmldom").catch(() => undefined);
  const xmlCrypto = await import("xml-crypto").catch(() => undefined);
  const parse = (text: string): ReturnType<InstanceType<NonNullable<typeof dom>["DOMParser"]>["parseFromString"]> =>
    new dom!.DOMParser({ onError: dom!.onErrorStopParsing }).parseFromString(text, "text/xml");

  return {
    xmldom: dom && parse,
    libxml2: libxml2 && ((bytes, method) => {
      const { ParseOption: { XML_PARSE_DTDATTR, XML_PARSE_HUGE, XML_PARSE_NOENT }, XmlC14NMode: modes } = libxml2;
      const option = XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_HUGE;
      const document = libxml2.XmlDocument.fromBuffer(bytes, { option }), chunks: Uint8Array[] = [];
      const mode = method === "c14n" ? modes.XML_C14N_1_0 : modes.XML_C14N_EXCLUSIVE_1_0;
      document.canonicalize({ write: (chunk) => (chunks.push(chunk.slice()), chunk.length), close: () => true }, {
        mode,
      });
      document.dispose();
      return joinBytes(chunks);
    }),
    xmlCrypto: dom && xmlCrypto && {
      canonicalize: (text) =>
        new xmlCrypto.ExclusiveCanonicalization().process(parse(text).documentElement as never, {}),
      verify(text, publicCert) {
        const signed = new xmlCrypto.SignedXml({ publicCert });
        signed.loadSignature(
          parse(text).getElementsByTagNameNS("http://www.w3.org/2000/09/xmldsig#", "Signature")[0] as never,
        );
        if (!signed.checkSignature(text)) throw new Error("xml-crypto refused the signature");
        return signed.getSignedReferences();
      },
    },
  };
}
