import type { Job, Report } from "../messages.ts";

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(url: string): string }): { createScriptURL(url: string): string };
}

/** Runs one job at a time in a worker. A new job ends the one before it, however long that would have taken. */
export class Runner {
  readonly #url: string;
  readonly #onReport: (report: Report) => void;
  #worker: Worker | undefined;
  #isBusy = false;

  constructor(script: string, onReport: (report: Report) => void) {
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
    this.#url = trustedTypes?.createPolicy("worker", { createScriptURL: () => url }).createScriptURL(url) ?? url;
    this.#onReport = onReport;
  }

  run(job: Job): void {
    this.cancel();
    this.#isBusy = true;
    (this.#worker ??= this.#start()).postMessage(job);
  }

  cancel(): void {
    if (!this.#isBusy) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#isBusy = false;
  }

  #start(): Worker {
    const worker = new Worker(this.#url);
    worker.addEventListener("message", ({ data }: MessageEvent<Report>) => {
      if (worker !== this.#worker) return;
      this.#isBusy = data.unfinished ?? false;
      this.#onReport(data);
    });
    worker.addEventListener("error", ({ message }) => {
      if (worker !== this.#worker) return;
      this.cancel();
      this.#onReport({ notes: [{ tone: "bad", title: "The browser stopped the work", text: message }], sheets: [] });
    });
    return worker;
  }
}
