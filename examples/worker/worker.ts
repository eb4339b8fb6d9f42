// A Cloudflare Worker that takes a SAML response by the HTTP POST binding, and answers with its signed subject.
//
// This is not a login yet. A login must also check, in the signed assertion:
// - Issuer, against the provider whose certificate verified it;
// - Audience, Recipient and InResponseTo, against this service and the request that it sent;
// - NotBefore and NotOnOrAfter, against the clock;
// - the assertion's ID, against those seen before, so that it cannot be replayed.

// In a project of your own, these come from "@canonxml/c14n/dsig" and "@canonxml/c14n".
import { type VerifiedSignature, verify } from "../../dsig/mod.ts";
import { type XmlElement, XmlError } from "../../mod.ts";

const ASSERTION = "urn:oasis:names:tc:SAML:2.0:assertion";
const PROTOCOL = "urn:oasis:names:tc:SAML:2.0:protocol";
const LARGEST_BODY = 256 * 1024;
const STILL_TO_CHECK = [
  "Issuer",
  "Status",
  "Audience",
  "Recipient",
  "InResponseTo",
  "NotBefore",
  "NotOnOrAfter",
  "replay",
];

class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export default {
  async fetch(request: Request, env: { IDP_CERTIFICATE?: string }): Promise<Response> {
    if (request.method !== "POST") {
      return Response.json({ error: "Use POST" }, { status: 405, headers: { allow: "POST" } });
    }
    if (!env.IDP_CERTIFICATE) return Response.json({ error: "IDP_CERTIFICATE is not set" }, { status: 500 });
    try {
      const signatures = await verify(await readSamlResponse(request), { keys: [env.IDP_CERTIFICATE] });
      return Response.json({ subject: subjectOf(signedAssertion(signatures)), stillToCheck: STILL_TO_CHECK });
    } catch (error) {
      if (error instanceof Refusal) return Response.json({ error: error.message }, { status: error.status });
      if (!(error instanceof XmlError)) throw error;
      const status = ["signature", "digest", "policy"].includes(error.code) ? 403 : 400;
      return Response.json({ error: error.message, code: error.code }, { status });
    }
  },
};

async function readSamlResponse(request: Request): Promise<Uint8Array> {
  if (!request.headers.get("content-type")?.toLowerCase().startsWith("application/x-www-form-urlencoded")) {
    throw new Refusal(415, "The body must be a form");
  }
  // Content-Length may be missing, so the bytes are counted as they come.
  const decoder = new TextDecoder();
  let form = "", size = 0;
  for await (const chunk of request.body ?? []) {
    if ((size += chunk.length) > LARGEST_BODY) throw new Refusal(413, `The body is over ${LARGEST_BODY} bytes`);
    form += decoder.decode(chunk, { stream: true });
  }
  const fields = new URLSearchParams(form).getAll("SAMLResponse");
  if (fields.length !== 1) throw new Refusal(400, "The form must have one SAMLResponse");
  try {
    return Uint8Array.from(atob(fields[0]), (character) => character.charCodeAt(0));
  } catch {
    throw new Refusal(400, "SAMLResponse is not base64");
  }
}

/** A provider signs the assertion, the response around it, or both. Only what `verify` returned is read. */
function signedAssertion(signatures: VerifiedSignature[]): XmlElement {
  const signed = signatures.flatMap(({ references }) => references.flatMap(({ element }) => element ?? []));
  const named = (localName: string, namespace: string): XmlElement[] =>
    signed.filter((element) => element.localName === localName && element.namespace === namespace);
  const direct = named("Assertion", ASSERTION);
  const assertions = direct.length > 0
    ? direct
    : named("Response", PROTOCOL).flatMap((response) => response.elements("Assertion", ASSERTION));
  if (assertions.length !== 1) throw new Refusal(403, `Expected one signed assertion, but found ${assertions.length}`);
  return assertions[0];
}

function subjectOf(assertion: XmlElement): string {
  const names = assertion.elements("Subject", ASSERTION).flatMap((subject) => subject.elements("NameID", ASSERTION));
  if (names.length !== 1) throw new Refusal(422, "The signed assertion must have one NameID");
  return names[0].textContent;
}
