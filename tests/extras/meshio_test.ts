import assert from "node:assert/strict";
import { join } from "node:path";
import { launch } from "../../driver/launch.ts";
import { endingOf, start } from "../cli/alfven.ts";
import { testInFolder, trialJob } from "../driver/trials.ts";

const SCRIPT = `import meshio, sys
data = meshio.read(sys.argv[1]).point_data
print(data["rho"].shape, data["u"].shape, (data["rho"] * data["u"][:, 0]).shape, data["rho"].max())`;

for (const cells of ["linear", "lagrange"]) {
  testInFolder(`meshio reads a scalar as a column, with ${cells} cells`, async (out) => {
    await launch(trialJob(out, { degree: 2, endTime: 0.01, output: [`vtu:times=[0],cells=${cells}`] }));
    const { stdout, stderr } = await endingOf(
      start("/usr/bin/python3", ["-c", SCRIPT, join(out, "trial_0000.vtu")], out),
    );
    assert.equal(stdout.trim(), "(169,) (169, 3) (169,) 1.0", stderr);
  });
}
