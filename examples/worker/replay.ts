import { DurableObject } from "cloudflare:workers";

/** The clock that judges an assertion is on another machine than the one that forgets its ID. */
const MARGIN_MILLISECONDS = 60_000;
/** An alarm cannot be set much later, and some providers write the year 9999 for "never". */
const LATEST_ALARM = Date.UTC(2188, 0);

/** There is one for each assertion ID. It takes its calls in turn, so of two copies that race, only one is the first. */
export class UsedId extends DurableObject {
  async claim(until: Date): Promise<boolean> {
    if (await this.ctx.storage.get("used")) return false;

    await this.ctx.storage.put("used", true);
    await this.ctx.storage.setAlarm(Math.min(until.getTime() + MARGIN_MILLISECONDS, LATEST_ALARM));
    return true;
  }

  alarm(): Promise<void> {
    return this.ctx.storage.deleteAll();
  }
}
