// The worker behind on_threads.ts.
import { abortThreads, threadCommunicator } from "../../../numerics/parallel/threads.ts";

const scope = self as unknown as Worker;

scope.onmessage = async ({ data: { link, rank, module, name, argument } }) => {
  try {
    scope.postMessage({ result: (await import(module))[name](threadCommunicator(link, rank), argument) });
  } catch (error) {
    abortThreads(link, error);
    const { constructor, message, stack } = error as Error;
    scope.postMessage({ error: { type: constructor.name, message, stack } });
  }
};
