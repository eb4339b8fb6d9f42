// How time grows under the limits, and how soon a refusal comes past them.
import { EXCESSIVE, GROWING, routesOf } from "../../fuzz/stress.ts";
import { XmlError } from "../../mod.ts";
import { type OwnJob, race, timer } from "../measure.ts";

/** Here a ratio near 10 is the aim. */
async function* growth(): ReturnType<OwnJob> {
  for (const [name, make] of Object.entries(GROWING)) {
    const small = routesOf(make(1));
    for (const [i, [route, large]] of routesOf(make(10)).entries()) {
      yield { document: `${name}, ${route}`, ...await race(timer(small[i][1]), timer(large)) };
    }
  }
}

const overlong = (unit: string): string => unit.repeat(65 * 1024 * 1024 / unit.length);

/** Tokens past their limit in which every character must be looked at. */
const WHITE_SPACE: typeof EXCESSIVE = {
  "a comment of LF": () => ({ xml: `<!--${overlong("\n")}--><a/>` }),
  "a comment of CR": () => ({ xml: `<!--${overlong("\r")}--><a/>` }),
  "a value of CR LF": () => ({ xml: `<a b="${overlong("\r\n")}"/>` }),
  "a value of tabs": () => ({ xml: `<a b="${overlong("\t")}"/>` }),
};

async function* refusals(documents: typeof EXCESSIVE): ReturnType<OwnJob> {
  for (const [name, make] of Object.entries(documents)) {
    for (const [route, run] of routesOf(make())) {
      const start = performance.now(),
        error = await Promise.resolve().then(run).then(() => "accepted", (error: unknown) => error);
      const isLimit = error instanceof XmlError && error.code === "limit";
      yield {
        document: `${name}, ${route}`,
        ratio: isLimit ? `${((performance.now() - start) / 1000).toFixed(2)} s` : String(error),
      };
    }
  }
}

export const STRESS_JOBS: Record<string, OwnJob> = {
  "stress, ten times the size / once": growth,
  "stress, time until refused": () => refusals(EXCESSIVE),
  "stress, 65 MiB of white space until refused": () => refusals(WHITE_SPACE),
};
