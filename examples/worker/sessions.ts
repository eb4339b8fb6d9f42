// Sessions are kept by user, because the provider's LogoutRequest names a user and may come without our cookie.
import { DurableObject } from "cloudflare:workers";
import type { Login } from "@canonxml/c14n/saml";
import { cookie, readCookie } from "./http.ts";

const SESSION_SECONDS = 8 * 60 * 60;

export type Session = Omit<Login, "assertion">;

export interface SessionBindings {
  SESSIONS: DurableObjectNamespace<UserSessions>;
}

/** Returns the session's cookie. */
export async function openSession({ assertion: _, ...session }: Login, env: SessionBindings): Promise<string> {
  const user = session.nameId ?? crypto.randomUUID();
  const token = await sessionsOf(user, env).open(session);
  return cookie("session", `${new URLSearchParams({ user, token })}`, SESSION_SECONDS, "Lax");
}

export async function findSession(request: Request, env: SessionBindings): Promise<Session | undefined> {
  const { user, token } = ticketOf(request);
  return user && token ? await sessionsOf(user, env).find(token) : undefined;
}

/** Returns the cookie that removes the session's. */
export async function closeSession(request: Request, env: SessionBindings): Promise<string> {
  const { user, token } = ticketOf(request);
  await sessionsOf(user, env).close(token);
  return cookie("session", "", 0, "Lax");
}

export function closeSessionsOf(user: string, indexes: string[], env: SessionBindings): Promise<void> {
  return sessionsOf(user, env).closeByIndex(indexes);
}

function ticketOf(request: Request): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(readCookie(request, "session")));
}

function sessionsOf(user: string, env: SessionBindings): UserSessions {
  return env.SESSIONS.getByName(user);
}

export class UserSessions extends DurableObject {
  async open(session: Session): Promise<string> {
    const token = crypto.randomUUID();
    const latestEnd = Date.now() + SESSION_SECONDS * 1000;
    const end = Math.min(latestEnd, session.sessionNotOnOrAfter?.getTime() ?? Infinity);

    await this.ctx.storage.put(token, { session, end });
    await this.ctx.storage.setAlarm(latestEnd);
    return token;
  }

  async find(token: string): Promise<Session | undefined> {
    const stored = await this.ctx.storage.get<{ session: Session; end: number }>(token);
    return stored && Date.now() < stored.end ? stored.session : undefined;
  }

  async close(token: string): Promise<void> {
    await this.ctx.storage.delete(token);
  }

  /** A LogoutRequest without a SessionIndex ends every session of the user: SAML Core, 3.7.3.1. */
  async closeByIndex(indexes: string[]): Promise<void> {
    for (const [token, { session }] of await this.ctx.storage.list<{ session: Session }>()) {
      if (indexes.length === 0 || indexes.includes(session.sessionIndex ?? "")) await this.close(token);
    }
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }
}
