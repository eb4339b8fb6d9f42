// A Cloudflare Worker that finds one provider in a federation's signed metadata: GET /?entityID=...
// The feed streams through, so its size does not count against the Worker's memory. Each request reads it all: a
// service of your own would keep the answers in a cache.

import { verifyStream, warmUp } from "@canonxml/c14n/dsig";
import type { XmlElement } from "@canonxml/c14n";

const METADATA = "urn:oasis:names:tc:SAML:2.0:metadata";
const DSIG = "http://www.w3.org/2000/09/xmldsig#";

interface Provider {
  entityID: string;
  signOn: { binding?: string; location?: string }[];
  certificates: string[];
}

// Compiling would take more CPU than a first request may have. Start-up has a budget of its own.
await warmUp();

export default {
  async fetch(request: Request, env: { FEED_URL?: string; FEED_CERTIFICATE?: string }): Promise<Response> {
    const entityID = new URL(request.url).searchParams.get("entityID");
    if (request.method !== "GET") return refusal(405, "Use GET", { allow: "GET" });
    if (!entityID) return refusal(400, "The query must have an entityID");
    if (!env.FEED_URL || !env.FEED_CERTIFICATE) return refusal(500, "FEED_URL or FEED_CERTIFICATE is not set");

    try {
      const provider = await findProvider(entityID, env.FEED_URL, env.FEED_CERTIFICATE);
      return provider ? Response.json(provider) : refusal(404, "The feed has no such provider");
    } catch (error) {
      console.warn(String(error));
      return refusal(502, "The feed cannot be read or trusted");
    }
  },
};

async function findProvider(entityID: string, url: string, certificate: string): Promise<Provider | undefined> {
  // `map` sees each entry before the digest is known, so it only picks. What it returns is handed over once that holds.
  const { root, collected } = await verifyStream(() => download(url), {
    keys: [certificate],
    collect: {
      name: { localName: "EntityDescriptor", namespace: METADATA },
      map: (entity, groups) => entity.getAttribute("entityID") === entityID ? { entity, groups } : undefined,
    },
  });

  // An old feed keeps its valid signature, and may list keys that have since been withdrawn.
  if (root.getAttribute("validUntil") === undefined || hasExpired(root)) throw new Error("The feed is not current");
  if (collected.length > 1) throw new Error("The feed has this entityID more than once");
  if (collected.length === 0) return undefined;

  // A validUntil holds for all that its element contains (SAML Metadata, 2.3.1, 2.3.2 and 2.4.1).
  const [{ entity, groups }] = collected;
  if ([...groups, entity].some(hasExpired)) return undefined;

  const roles = entity.elements("IDPSSODescriptor", METADATA);
  const current = roles.filter((role) => !hasExpired(role));
  return roles.length > 0 && current.length === 0 ? undefined : describe(entityID, current);
}

async function download(url: string): Promise<ReadableStream<Uint8Array>> {
  const { ok, status, body } = await fetch(url);
  if (!ok || !body) throw new Error(`The feed's server answered with the status ${status}`);
  return body;
}

function hasExpired(element: XmlElement): boolean {
  const validUntil = element.getAttribute("validUntil");
  return validUntil !== undefined && !(Date.now() < Date.parse(validUntil));
}

function describe(entityID: string, roles: XmlElement[]): Provider {
  const signOn = roles.flatMap((role) => role.elements("SingleSignOnService", METADATA))
    .map((service) => ({ binding: service.getAttribute("Binding"), location: service.getAttribute("Location") }));
  const certificates = roles.flatMap((role) => role.elements("KeyDescriptor", METADATA))
    .filter((key) => key.getAttribute("use") !== "encryption")
    .flatMap((key) => key.elements("KeyInfo", DSIG))
    .flatMap((info) => info.elements("X509Data", DSIG))
    .flatMap((data) => data.elements("X509Certificate", DSIG))
    .map((certificate) => certificate.textContent.replace(/\s/g, ""));
  return { entityID, signOn, certificates };
}

function refusal(status: number, error: string, headers?: HeadersInit): Response {
  return Response.json({ error }, { status, headers });
}
