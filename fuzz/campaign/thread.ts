// Work on another thread, where a hang can be seen and ended.

export function startWorker(url: URL): Worker {
  return new Worker(url, { type: "module" });
}

/** Sends a job, and waits for its answer. It gives up once `progress` has stood still for `patience` milliseconds. */
export function ask<Answer>(
  worker: Worker,
  job: unknown,
  patience: number,
  progress = (): number => 0,
): Promise<Answer> {
  const { promise, resolve, reject } = Promise.withResolvers<Answer>();
  let seen = progress();
  const watchdog = setInterval(() => {
    if (seen === progress()) reject(new Error(`No answer in ${patience / 1000} s: a hang`));
    seen = progress();
  }, patience);

  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => {
    event.preventDefault();
    reject(new Error(event.message));
  };
  worker.postMessage(job);
  return promise.finally(() => clearInterval(watchdog));
}
