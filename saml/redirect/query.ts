// Writing a message into a URL, by the HTTP-Redirect binding (SAML Bindings, 3.4.4.1).
import { encodeUtf8 } from "../../base/utf8.ts";
import { Signer, type SignerOptions } from "../../dsig/template/signer.ts";
import { encodeBase64 } from "../../keys/base64.ts";
import type { Provider, Service } from "../parties.ts";
import { SamlPolicy } from "../policy.ts";
import { methodOf } from "./signature-method.ts";

/** Who sends a message to whom. With `key` or `signer`, which are those of `sign`, the query is signed. */
export interface MessageOptions extends Pick<SignerOptions, "key" | "signer"> {
  /** Your application. */
  service: Service;
  /** Where the user is sent. */
  provider: Provider;
  /** Text that the provider sends back unchanged. The standard allows it 80 bytes. */
  relayState?: string;
}

interface Message {
  readonly parameter: "SAMLRequest" | "SAMLResponse";
  readonly destination: string;
  readonly xml: string;
}

/** The zlib format is raw DEFLATE between these (RFC 1950, 2.2). */
const ZLIB_HEADER = 2;
const ZLIB_CHECKSUM = 4;

/** URLSearchParams escapes all that a browser would, so the query arrives as it was signed. */
export async function urlFor({ parameter, destination, xml }: Message, options: MessageOptions): Promise<string> {
  const query = new URLSearchParams({ [parameter]: encodeBase64(await deflate(xml)) });
  if (options.relayState) query.set("RelayState", options.relayState);
  if (options.key !== undefined || options.signer !== undefined) await addSignature(query, options);

  const [address] = destination.split("#");
  return `${address}${address.includes("?") ? "&" : "?"}${query}`;
}

async function addSignature(query: URLSearchParams, { key, signer: external }: MessageOptions): Promise<void> {
  const policy = new SamlPolicy({});
  const signer = new Signer({ key, signer: external }, policy);
  const { uri } = signer.preferredMethod("SHA-256");
  const sign = await signer.prepare(methodOf(uri, policy));

  query.set("SigAlg", uri);
  query.set("Signature", encodeBase64(await sign(encodeUtf8(query.toString()))));
}

/** Early Node 20 has no "deflate-raw". */
async function deflate(xml: string): Promise<Uint8Array> {
  const stream = new Blob([xml]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer()).subarray(ZLIB_HEADER, -ZLIB_CHECKSUM);
}
