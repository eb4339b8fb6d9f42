// Pages, redirects, cookies and forms.

const LARGEST_BODY = 256 * 1024;

/** A fault of the client. The message is the HTML that it is shown. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string, options?: ErrorOptions) {
    super(message, options);
    this.status = status;
  }
}

export function page(html: string, status = 200): Response {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "cache-control": "no-store",
  };
  return new Response(`<!DOCTYPE html><title>SAML login</title>${html}`, { status, headers });
}

/** Text for a page, whatever it holds. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function redirect(location: string, ...cookies: string[]): Response {
  const headers = new Headers({ location, "cache-control": "no-store" });
  for (const one of cookies) headers.append("set-cookie", one);
  return new Response(null, { status: 303, headers });
}

/** The prefix __Host- keeps a neighbouring subdomain from setting the cookie. */
export function cookie(name: string, value: string, seconds: number, sameSite: "Lax" | "None"): string {
  return `__Host-${name}=${value}; Max-Age=${seconds}; SameSite=${sameSite}; Path=/; Secure; HttpOnly`;
}

export function readCookie(request: Request, name: string): string | undefined {
  const start = `__Host-${name}=`;
  return request.headers.get("cookie")?.split(/; */).find((one) => one.startsWith(start))?.slice(start.length);
}

/** Content-Length may be missing, so the bytes are counted as they come. */
export async function readForm(request: Request): Promise<URLSearchParams> {
  const decoder = new TextDecoder();
  let form = "";
  let size = 0;

  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > LARGEST_BODY) throw new Refusal(413, `The form is over ${LARGEST_BODY} bytes.`);
    form += decoder.decode(chunk, { stream: true });
  }
  return new URLSearchParams(form);
}
