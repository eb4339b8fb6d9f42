// A Cloudflare Worker that takes a SAML response by the HTTP POST binding, and answers with its signed subject.
//
// This is not a login yet. A login must also check, in the signed assertion:
// - Issuer, against the provider whose certificate verified it;
// - Audience, Recipient and InResponseTo, against this service and the request that it sent;
// - NotBefore and NotOnOrAfter, against the clock;
// - the assertion's ID, against those seen before, so that it cannot be replayed.

// In a project of your own, this comes from "@canonxml/c14n".
import { type XmlElement, XmlError } from "../../mod.ts";
import { ASSERTION, signedAssertion } from "./signed-assertion.ts";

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
      const assertion = await signedAssertion(await readSamlResponse(request), { keys: [env.IDP_CERTIFICATE] });
      return Response.json({ subject: subjectOf(assertion), stillToCheck: STILL_TO_CHECK });
    } catch (error) {
      if (error instanceof Refusal) return Response.json({ error: error.message }, { status: error.status });
      // The library's messages advise whoever runs the service, so they go to the log and not to the client.
      console.warn(String(error));
      return answerTo(error);
    }
  },
};

function answerTo(error: unknown): Response {
  if (!(error instanceof XmlError)) return Response.json({ error: "The service has a fault" }, { status: 500 });

  const { code } = error;
  return ["signature", "digest", "policy"].includes(code)
    ? Response.json({ error: "SAMLResponse must have one assertion, signed by the provider", code }, { status: 403 })
    : Response.json({ error: "SAMLResponse cannot be read as XML", code }, { status: 400 });
}

async function readSamlResponse(request: Request): Promise<Uint8Array> {
  if (!request.headers.get("content-type")?.toLowerCase().startsWith("application/x-www-form-urlencoded")) {
    throw new Refusal(415, "The body must be a form");
  }

  // Content-Length may be missing, so the bytes are counted as they come.
  const decoder = new TextDecoder();
  let form = "";
  let size = 0;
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

function subjectOf(assertion: XmlElement): string {
  const names = assertion.elements("Subject", ASSERTION).flatMap((subject) => subject.elements("NameID", ASSERTION));
  if (names.length !== 1) throw new Refusal(422, "The signed assertion must have one NameID");
  return names[0].textContent;
}
