// The first request of a new workerd, with and without `warmUp` at the top of the module.
import { encryptedData, forKey } from "../../fuzz/properties/saml/encryption.ts";
import { assertionFor, ISSUER, NOW, responseAround, SERVICE, signRoot } from "../../fuzz/properties/saml/responses.ts";
import { bundle } from "../../scripts/bundle.ts";
import { withWorker } from "../../scripts/workerd.ts";
import { identity } from "../../tests/support/keys.ts";
import { median, type OwnJob, type Row } from "../measure.ts";
import type { Job } from "./job.ts";
import { signed } from "./verify-jobs.ts";

const ROUNDS = 9;
/** In a larger document the size would hide the start. */
const LARGEST = 100_000;

/** A module that has `warmUp` and `check`, and the JSON that `check` is given. */
interface Subject {
  readonly source: string;
  readonly input: unknown;
}

/** A Worker's clock stands still during start-up, so `warmUp` itself is timed as the first request of another. */
const SIDES = {
  cold: { top: "", work: "check(input)" },
  warm: { top: "await warmUp();", work: "check(input)" },
  startUp: { top: "", work: "warmUp()" },
};

type Times = Record<keyof typeof SIDES, number>;

async function measure({ source, input }: Subject): Promise<Pick<Row, "ratio" | "detail">> {
  const scripts = new Map<keyof Times, string>();
  for (const [side, { top, work }] of Object.entries(SIDES)) {
    const handler = `export default { async fetch(request) {
      const input = await request.json();
      const start = performance.now();
      await ${work};
      return Response.json(performance.now() - start);
    } };`;
    scripts.set(side as keyof Times, await bundle([source, top, handler].join("\n")));
  }

  const post = async (url: string): Promise<number> =>
    await (await fetch(url, { method: "POST", body: JSON.stringify(input) })).json();
  const rounds: Times[] = [];
  while (rounds.length < ROUNDS) {
    const times = {} as Times;
    for (const [side, script] of scripts) times[side] = await withWorker({ script }, post);
    rounds.push(times);
  }

  const of = (figure: (times: Times) => number): number => median(rounds.map(figure));
  return {
    ratio: of(({ warm, cold }) => warm / cold),
    detail: `${of(({ warm }) => warm)} ms against ${of(({ cold }) => cold)} ms; warmUp takes ` +
      `${of(({ startUp }) => startUp)} ms, ${of(({ startUp, cold }) => startUp / cold).toFixed(2)} times the latter`,
  };
}

const firstVerify: Job = async ({ bytes }) => {
  const input = bytes.length <= LARGEST && await signed(bytes);
  const source = `import { verify, warmUp } from "./dsig/mod.ts";
    const check = async ({ text, key }) => (await verify(text, { keys: [key] }))[0].references[0].element.name;`;
  return input ? await measure({ source, input }) : undefined;
};

/** Both layers are signed with RSA, and the service's key comes as PEM. */
async function* firstLogin(): AsyncGenerator<Omit<Row, "job">> {
  const { privateKey: key, certificate } = await identity("RSA", "provider");
  const own = await identity("RSA", "service");
  const data = encryptedData(await signRoot(assertionFor("ada"), { key, certificate }), forKey(own.publicKey));
  const response = responseAround(`<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`);

  const source = `import { verifyResponse, warmUp } from "./saml/mod.ts";
    const check = ({ posted, now, ...parties }) =>
      verifyResponse(posted, { ...parties, now: new Date(now), requestId: "_request", isFirstUse: () => true });`;
  const input = {
    posted: btoa(await signRoot(response, { key, certificate })),
    service: { ...SERVICE, keys: [own.privateKey] },
    provider: { entityId: ISSUER, keys: [certificate] },
    now: NOW,
  };
  yield { document: "encrypted response", ...await measure({ source, input }) };
}

export const FIRST_VERIFY_JOBS: Record<string, Job> = { "cost of a first verify after warmUp / without": firstVerify };

export const FIRST_LOGIN_JOBS: Record<string, OwnJob> = {
  "cost of a first verifyResponse after warmUp / without": firstLogin,
};
