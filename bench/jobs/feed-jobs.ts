// Jobs that verify a large signed feed, each in a process of its own. They apply to SAML metadata only.
import { readFileSync } from "node:fs";
import process from "node:process";
import { bundle } from "../../scripts/bundle.ts";
import { isInstalled, outputOf, projectFile } from "../../scripts/tools.ts";
import { withWorker } from "../../scripts/workerd.ts";
import { type Feed, type Shape, withFeed } from "../feed.ts";
import { median, MEGABYTE, NOT_INSTALLED } from "../measure.ts";
import { cost, GNU_TIME, raceProcesses } from "../processes.ts";
import type { Job } from "./job.ts";

const MEGABYTES = 80;
const ROUNDS = 3;
const DENO = [process.execPath, "run", "-A"];

const WORKER = `import { verifyStream } from "./dsig/mod.ts";
  const collect = { name: { localName: "EntityDescriptor" }, map: (entity) => entity.getAttribute("entityID") };
  export default {
    async fetch({ body }, { KEY }) {
      return Response.json(body && (await verifyStream(body, { keys: [KEY], collect })).collected.length);
    },
  };`;

function command({ path, keyPath }: Feed): string[] {
  return [...DENO, projectFile("cli/main.ts"), "verify", "--key", keyPath, path];
}

function besideXmlsec(shape: Shape): Job {
  return async ({ bytes }) => {
    if (!isInstalled("xmlsec1", GNU_TIME)) return { ratio: NOT_INSTALLED };
    return await withFeed(
      bytes,
      { megabytes: MEGABYTES, shape },
      (feed) => raceProcesses(command(feed), ["xmlsec1", "--verify", "--pubkey-pem", feed.keyPath, feed.path]),
    );
  };
}

const growth: Job = async ({ bytes }) => {
  if (!isInstalled(GNU_TIME)) return { ratio: NOT_INSTALLED };
  const peak = (megabytes: number): Promise<number | undefined> =>
    withFeed(bytes, { megabytes }, (feed) => cost(command(feed)).megabytes);

  const small = await peak(MEGABYTES);
  const large = await peak(10 * MEGABYTES);
  if (!small || !large) return undefined;
  return { ratio: large / small, detail: `${large.toFixed(0)} MB against ${small.toFixed(0)} MB` };
};

/** The peak is that of the whole process, with the runtime and the caller's copy of the document. */
const oneCall: Job = async ({ bytes }) => {
  if (!isInstalled(GNU_TIME)) return { ratio: NOT_INSTALLED };
  return await withFeed(bytes, { megabytes: MEGABYTES }, ({ path, keyPath, megabytes }) => {
    const probe = [...DENO, projectFile("bench/probe.ts"), "verify", path, keyPath];
    const peak = median(Array.from({ length: ROUNDS }, () => cost(probe).megabytes));
    return { ratio: peak / megabytes, detail: `${peak.toFixed(0)} MB for ${megabytes.toFixed(0)} MB` };
  });
};

/** The peak resident megabytes of the workerd that this process has started, as Linux tells them. */
function peakOfWorker(): number {
  const id = outputOf(["pgrep", "-x", "-P", String(process.pid), "workerd"]).trim();
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))![1]) * 1024 / MEGABYTE;
}

const inWorkerd: Job = ({ bytes }) =>
  withFeed(bytes, { megabytes: MEGABYTES }, async ({ path, keyPath, entities }) => {
    const setup = { script: await bundle(WORKER), variables: { KEY: readFileSync(keyPath, "utf8") } };
    return await withWorker(setup, async (url) => {
      await (await fetch(url)).json();
      const idle = peakOfWorker();

      const start = performance.now();
      const collected = await (await fetch(url, { method: "POST", body: (await Deno.open(path)).readable })).json();
      const seconds = (performance.now() - start) / 1000;
      if (collected !== entities) throw new Error(`${collected} of ${entities} entities were collected`);

      const detail = `above ${idle.toFixed(0)} MB; ${entities} entityIDs in ${seconds.toFixed(1)} s`;
      return { ratio: `${(peakOfWorker() - idle).toFixed(0)} MB`, detail };
    });
  });

export const FEED_JOBS: Record<string, Job> = {
  "feed: c14n verify, 80 MB / xmlsec1": besideXmlsec("metadata"),
  "feed: c14n verify, a XAdES list of 80 MB / xmlsec1": besideXmlsec("list"),
  "feed: cost in memory of c14n verify, 800 MB / 80 MB": growth,
  "feed: cost in memory of verify, 80 MB / the document": oneCall,
  "feed: cost in memory of verifyStream in workerd, 80 MB": inWorkerd,
};
