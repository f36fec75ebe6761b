import { compare, converge, run } from "alfven";

const { points, fields } = await run("sod", { nodes: 100 });
console.log(points.get(50, 0), fields.rho.get(50)); // ndarrays, of shape [points, dimension] and [points]

const { variants } = await compare("sod", { nodes: 100, viscosity: ["residual", "first-order"] });
for (const { label, error, fields } of variants) console.log(label, error, fields?.p.shape);

const { rows } = await converge("vortex", { degree: 1, nodes: [30, 60] });
console.log(rows[1].errors?.B.L1, rows[1].rates?.B.L1);
