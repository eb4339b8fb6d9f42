// A SAML login on Cloudflare Workers. The library judges every message, so only cookies and sessions are left to do.

import {
  KeyError,
  loginUrl,
  logoutUrl,
  serviceMetadata,
  verifyRedirect,
  verifyResponse,
  warmUp,
  XmlError,
} from "@canonxml/c14n/saml";
import { cookie, escaped, page, readCookie, readForm, redirect, Refusal } from "./http.ts";
import { closeSession, closeSessionsOf, findSession, openSession } from "./sessions.ts";
import { type Env, providerOf, serviceOf } from "./settings.ts";

export { UsedId } from "./replay.ts";
export { UserSessions } from "./sessions.ts";

const LOGIN_SECONDS = 15 * 60;
const REQUEST_ID = /^\w+$/;
const SUCCESS = "urn:oasis:names:tc:SAML:2.0:status:Success";

const ROUTES = new Map<string, (request: Request, env: Env) => Response | Promise<Response>>([
  ["GET /", home],
  ["GET /metadata", metadata],
  ["GET /login", startLogin],
  ["POST /acs", finishLogin],
  ["POST /logout", startLogout],
  ["GET /slo", receiveLogout],
]);

// Start-up has its own allowance of CPU time, so the library is compiled now and not in the first request.
await warmUp();

export default {
  async fetch(request: Request, env: Env): Promise<Response> {
    const route = ROUTES.get(`${request.method} ${new URL(request.url).pathname}`);
    if (!route) return page("There is no such page.", 404);

    try {
      return await route(request, env);
    } catch (error) {
      // The library's messages advise whoever runs the service, so they go to the log and not to the client.
      console.warn(String(error instanceof Refusal ? error.cause ?? error : error));
      return error instanceof Refusal ? page(error.message, error.status) : page("The service has a fault.", 500);
    }
  },
};

async function home(request: Request, env: Env): Promise<Response> {
  const session = await findSession(request, env);
  if (!session) return page('<a href="/login">Log in</a>');

  const attributes = [...session.attributes].map(([name, values]) =>
    `<li>${escaped(`${name}: ${values.join(", ")}`)}</li>`
  );
  return page(
    `<h1>Hello, ${escaped(session.nameId ?? "user")}</h1>` +
      `<ul>${attributes.join("")}</ul><form method="post" action="/logout"><button>Log out</button></form>`,
  );
}

function metadata(_: Request, env: Env): Response {
  return new Response(serviceMetadata(serviceOf(env)), { headers: { "content-type": "application/samlmetadata+xml" } });
}

async function startLogin(request: Request, env: Env): Promise<Response> {
  const relayState = new URL(request.url).searchParams.get("next") ?? undefined;
  const { url, id } = await loginUrl({ ...partiesOf(env), key: env.PRIVATE_KEY, relayState });

  // The answer comes as a POST from the provider's site, and a browser sends only SameSite=None cookies with that.
  return redirect(url, cookie("request", id, LOGIN_SECONDS, "None"));
}

async function finishLogin(request: Request, env: Env): Promise<Response> {
  const parties = partiesOf(env);
  const form = await readForm(request);
  const response = form.get("SAMLResponse");
  const requestId = readCookie(request, "request");
  if (!response) throw new Refusal(400, "The form has no SAMLResponse.");
  if (!requestId || !REQUEST_ID.test(requestId)) {
    throw new Refusal(403, 'This browser has no login under way. <a href="/login">Log in</a>');
  }

  const login = await verifyResponse(response, {
    ...parties,
    requestId,
    isFirstUse: (id, until) => env.USED_IDS.getByName(id).claim(until),
    allow: env.ALLOW_CBC === "true" ? ["cbc"] : [],
  }).catch(refuse);

  const next = onThisSite(form.get("RelayState") ?? "/", env);
  return redirect(next, await openSession(login, env), cookie("request", "", 0, "None"));
}

/** Another site cannot log the user out, because its POST comes without the session's cookie. */
async function startLogout(request: Request, env: Env): Promise<Response> {
  const session = await findSession(request, env);
  if (!session) return redirect("/");

  const expired = await closeSession(request, env);
  const parties = partiesOf(env);
  if (!parties.provider.logoutUrl || !session.nameId) return redirect("/", expired);

  const { url } = await logoutUrl({ ...parties, key: env.PRIVATE_KEY, login: session });
  return redirect(url, expired);
}

/** The provider answers our LogoutRequest here, and sends its own when the user logs out elsewhere. */
async function receiveLogout(request: Request, env: Env): Promise<Response> {
  const { service, provider } = partiesOf(env);
  const { element, relayState } = await verifyRedirect(request.url, { provider, destination: service.logoutUrl })
    .catch(refuse);

  if (element.localName === "LogoutResponse") {
    const status = element.elements("Status")[0]?.elements("StatusCode")[0]?.getAttribute("Value");
    return status === SUCCESS ? redirect("/") : page("You are logged out here, but not at your identity provider.");
  }

  const [nameId] = element.elements("NameID");
  if (element.localName !== "LogoutRequest" || !nameId) throw new Refusal(400, "The message names nobody to log out.");
  await closeSessionsOf(nameId.textContent, element.elements("SessionIndex").map((index) => index.textContent), env);
  if (!provider.logoutUrl) return page("You are logged out.");

  const inResponseTo = element.getAttribute("ID");
  const { url } = await logoutUrl({ service, provider, key: env.PRIVATE_KEY, inResponseTo, relayState });
  return redirect(url);
}

function partiesOf(env: Env) {
  return { service: serviceOf(env), provider: providerOf(env) };
}

/** A KeyError is about a key in our settings. Any other XmlError is about the client's message. */
function refuse(error: unknown): never {
  if (!(error instanceof XmlError) || error instanceof KeyError) throw error;
  throw new Refusal(403, "The identity provider's message was refused.", { cause: error });
}

/** Nothing signs a form's RelayState, and anyone can write a link to /login. */
function onThisSite(target: string, env: Env): string {
  const root = new URL("/", env.ORIGIN).href;
  const url = URL.canParse(target, root) ? new URL(target, root).href : root;
  return url.startsWith(root) ? url : root;
}
