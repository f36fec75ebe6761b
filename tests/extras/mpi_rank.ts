// The program that mpi_test.ts launches.
import { InputError } from "../../numerics/support/errors.ts";
import { type MpiJob, openMpi } from "../../numerics/parallel/mpi.ts";
import { checkConformance } from "../numerics/parallel/conformance.ts";

let job: MpiJob;
try {
  job = openMpi();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  Deno.exit(2);
}
const { comm } = job;
if (Deno.args[0] === "abort" && comm.rank === 1) {
  console.error("Rank 1 gives up.");
  job.abort(7);
}
checkConformance(comm, 200);
console.log(`rank ${comm.rank} of ${comm.size} conforms`);
job.finalize();
