// A SAML login in plain JavaScript, for one Node process. It has no logout and no session.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import process from "node:process";
import { KeyError, loginUrl, readProvider, serviceMetadata, verifyResponse, XmlError } from "@canonxml/c14n/saml";

const LARGEST_FORM = 256 * 1024;

// The cookie is Secure, so use localhost in Chrome or Firefox, or put a proxy for https in front of this server.
const [metadataFile, origin = "http://localhost:3000"] = process.argv.slice(2);
if (!metadataFile) throw new Error("Usage: node node-login.mjs PROVIDER_METADATA_FILE [ORIGIN]");

const provider = readProvider(readFileSync(metadataFile));
const service = { entityId: `${origin}/metadata`, consumerUrl: `${origin}/acs` };

const usedUntil = new Map();

function isFirstUse(id, until) {
  for (const [old, time] of usedUntil) if (time < new Date()) usedUntil.delete(old);
  if (usedUntil.has(id)) return false;
  usedUntil.set(id, until);
  return true;
}

async function startLogin() {
  const { url, id } = await loginUrl({ service, provider });
  const cookie = `__Host-request=${id}; Path=/; Max-Age=600; Secure; HttpOnly; SameSite=None`;
  return { status: 303, headers: { "location": url, "set-cookie": cookie } };
}

async function finishLogin(request) {
  const requestId = /(?:^|; )__Host-request=(\w+)/.exec(request.headers.cookie ?? "")?.[1];
  if (!requestId) return { status: 403, text: "Start at /login" };

  let form = "";
  for await (const chunk of request) {
    form += chunk;
    if (form.length > LARGEST_FORM) return { status: 413, text: "The form is too large" };
  }

  const response = new URLSearchParams(form).get("SAMLResponse") ?? "";
  const login = await verifyResponse(response, { service, provider, requestId, isFirstUse });
  if (login.nameId === undefined) return { status: 403, text: "Your provider sent no name" };

  // Start your own session here.
  return { text: `Hello, ${login.nameId}\n${JSON.stringify(Object.fromEntries(login.attributes))}` };
}

async function route(request) {
  const target = `${request.method} ${request.url.split("?")[0]}`;
  if (target === "GET /metadata") return { headers: { "content-type": "text/xml" }, text: serviceMetadata(service) };
  if (target === "GET /login") return await startLogin();
  if (target === "POST /acs") return await finishLogin(request);
  return { status: 404, text: "Start at /login" };
}

/** A KeyError is an XmlError too, but it is about your own keys. */
function answerTo(error) {
  console.error(error.message);
  const isRefusal = error instanceof XmlError && !(error instanceof KeyError);
  return isRefusal ? { status: 403, text: "The login was refused" } : { status: 500, text: "The service has a fault" };
}

const server = createServer(async (request, response) => {
  const { status = 200, headers, text } = await route(request).catch(answerTo);
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8", ...headers }).end(text);
});
server.listen(new URL(origin).port || 3000, "127.0.0.1", () => console.log(`Open ${origin}/login`));
