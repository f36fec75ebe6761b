import assert from "node:assert/strict";
import { InputError } from "../../../numerics/support/errors.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";
import {
  abortThreads,
  createThreadLink,
  threadCommunicator,
  threadFailure,
} from "../../../numerics/parallel/threads.ts";
import { checkConformance } from "./conformance.ts";
import { onThreads, outcomesOnThreads } from "./on_threads.ts";
import { countKnownCalls, failWhileOthersWait, reduceUnequalLengths } from "./thread_jobs.ts";

const jobs = import.meta.resolve("./thread_jobs.ts");

Deno.test("a lone rank keeps the communicator's contract", () => {
  checkConformance(serial, 10);
  checkConformance(threadCommunicator(createThreadLink(1), 0), 10);
});

for (const size of [2, 5]) {
  Deno.test(`${size} threads keep the communicator's contract`, async () => {
    await onThreads(size, import.meta.resolve("./conformance.ts"), checkConformance, 1000);
  });
}

Deno.test("an error on one thread wakes the others with the same error", async () => {
  for (const outcome of await outcomesOnThreads(3, jobs, failWhileOthersWait)) {
    assert.ok("error" in outcome);
    assert.equal(outcome.error.type, "RunError");
    assert.equal(outcome.error.message, "Density is négative.");
    assert.match(outcome.error.stack, /failWhileOthersWait/);
  }
});

Deno.test("every call after an abort throws the first error", () => {
  const link = createThreadLink(2);
  const comm = threadCommunicator(link, 0);
  const exchange = comm.halo([]);
  assert.equal(threadFailure(link), undefined);
  abortThreads(link, new InputError("first"));
  abortThreads(link, new Error("second"));
  const values = new Float64Array(1);
  const calls = [
    () => comm.reduce(values, "min"),
    () => comm.allToAll([]),
    () => comm.halo([]),
    () => exchange(values, 1),
  ];
  for (const call of calls) assert.throws(call, (error) => error instanceof InputError && error.message === "first");
});

Deno.test("anything thrown can abort, however long", () => {
  const link = createThreadLink(2);
  abortThreads(link, "x".repeat(1e6));
  assert.match(threadFailure(link)!.message, /^x{60000,}$/);
});

Deno.test("threads that disagree on a call get an error", async () => {
  await assert.rejects(onThreads(2, jobs, reduceUnequalLengths), /out of step/);
});

Deno.test("impossible thread counts and ranks are refused", () => {
  for (const size of [0, 1.5, NaN]) assert.throws(() => createThreadLink(size), InputError);
  assert.throws(() => threadCommunicator(createThreadLink(2), 2), /no rank 2/);
});

Deno.test("the counting wrapper counts what goes to other ranks", async () => {
  const counts = (await onThreads(2, jobs, countKnownCalls)).map(({ halo, reduce, allToAll }) =>
    [halo, reduce, allToAll].map(({ calls, messages, bytes }) => [calls, messages, bytes])
  );
  assert.deepEqual(counts, [[[2, 2, 64], [1, 1, 96], [1, 1, 9]], [[2, 0, 0], [1, 1, 96], [1, 1, 5]]]);
});
