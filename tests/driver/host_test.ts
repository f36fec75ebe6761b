import assert from "node:assert/strict";
import { groupMemoryLimit } from "../../driver/host.js";
import { alfven } from "../cli/alfven.ts";
import { testInFolder } from "./trials.ts";

const limitOf = (files: Record<string, string>) => groupMemoryLimit((path) => files[path] ?? "");

Deno.test("the memory limit is the least of a control group and those above it, in both versions", () => {
  assert.equal(
    limitOf({
      "/proc/self/cgroup": "0::/slurm/job_7/step_0/task_0\n",
      "/sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max": "max\n",
      "/sys/fs/cgroup/slurm/job_7/memory.max": "2000000000\n",
      "/sys/fs/cgroup/slurm/memory.max": "9000000000\n",
    }),
    2e9,
  );
  assert.equal(
    limitOf({
      "/proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/task_0\n0::/\n",
      "/sys/fs/cgroup/memory/slurm/job_7/task_0/memory.limit_in_bytes": "9223372036854771712\n",
      "/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes": "3000000000\n",
      "/sys/fs/cgroup/memory/other/memory.limit_in_bytes": "5\n",
    }),
    3e9,
  );
  // A container sees its own group as the root.
  assert.equal(limitOf({ "/proc/self/cgroup": "0::/docker/a\n", "/sys/fs/cgroup/memory.max": "4000\n" }), 4000);
  assert.equal(limitOf({}), undefined);
});

testInFolder("a run beyond the limit that the launcher has found is refused", async (folder) => {
  const env = { ALFVEN_HOST: JSON.stringify({ memoryLimit: 5e8 }) };
  const { code, stderr } = await alfven(["run", "orszag-tang", "--nodes", "1000"], folder, env);
  assert.equal(code, 2);
  assert.match(stderr, /this machine has 0.5 GB/);
});
