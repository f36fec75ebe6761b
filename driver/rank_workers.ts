// The threads of all ranks but the first. This module imports nothing, so that they can start before the rest loads.

/** A thread that has begun to load its modules. */
export interface RankWorker {
  readonly worker: Worker;
  /** Settles when it can take its assignment, or with the reason why it never will. */
  readonly loaded: Promise<string | undefined>;
}

const waiting: RankWorker[] = [];

function startWorker(): RankWorker {
  const worker = new Worker(import.meta.url.replace(/rank_workers(?=\.\w+$)/, "worker"), { type: "module" });
  const loaded = new Promise<string | undefined>((resolve) => {
    worker.onmessage = () => resolve(undefined);
    worker.onerror = (event) => (event.preventDefault(), resolve(event.message));
  });
  return { worker, loaded };
}

/** Starts the workers of a coming run on `threads` threads, as far as there are cores. The process must end by exiting. */
export function startWorkersEarly(threads: number): void {
  while (waiting.length + 2 <= Math.min(threads, navigator.hardwareConcurrency)) waiting.push(startWorker());
}

/** Workers for one run, which must terminate them. */
export function takeWorkers(count: number): RankWorker[] {
  return Array.from({ length: count }, () => waiting.shift() ?? startWorker());
}
