// The entry point of the thread that leads one variant.
import { forbidExit } from "../no_exit.ts";
import { attemptHere, type Task, type WorkerMessage } from "./attempt.ts";

const scope = self as unknown as Worker, stop = new AbortController();
const send = (message: WorkerMessage): void => scope.postMessage(message);

forbidExit();

scope.onmessage = async ({ data }: MessageEvent<Task | "stop">) => {
  if (data === "stop") stop.abort();
  else send(await attemptHere(data, stop.signal, send));
};
