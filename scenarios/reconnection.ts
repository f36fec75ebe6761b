import { defineScenario, hall, idealMhd, pngWriter, rectangle, resistivity, shearViscosity, slipWall } from "alfven";

const { cos, cosh, PI, sin, tanh } = Math;
const LENGTH = 25.6, HEIGHT = 12.8, THICKNESS = 0.5;

/** `hall` is the inertial length of the ions. With 1, and eta = 0.005, this is the GEM problem. */
export default defineScenario({ eta: 0.02, mu: 0, flux: 0.1, hall: 0 }, ({ eta, mu, flux, hall: length }) => ({
  name: "reconnection",
  description: "a Harris current sheet that resistivity tears into a magnetic island",
  mesh: rectangle({ x: [-LENGTH / 2, LENGTH / 2], y: [-HEIGHT / 2, HEIGHT / 2], periodic: ["x"] }),
  // The cost of whistlers grows as the fourth power of the nodes.
  ...(length > 0 ? { nodes: 72, degree: 3, endTime: 30 } : { nodes: 128, degree: 2, endTime: 80 }),
  initial({ x, y }) {
    const rho = 0.2 + 1 / cosh(y / THICKNESS) ** 2, kx = 2 * PI / LENGTH, ky = PI / HEIGHT;
    // The flux function -flux cos(kx x) cos(ky y) seeds an island at the origin.
    const B = [tanh(y / THICKNESS) + flux * ky * cos(kx * x) * sin(ky * y), -flux * kx * sin(kx * x) * cos(ky * y)];
    return length > 0 ? { rho, u: [0, 0, 0], p: rho / 2, B: [...B, 0] } : { rho, u: [0, 0], p: rho / 2, B };
  },
  plugins: [
    idealMhd(length > 0 ? { gamma: 5 / 3, components: 3 } : { gamma: 5 / 3 }),
    ...(length === 0 ? [] : [hall({ length })]),
    resistivity({ eta }),
    ...(mu === 0 ? [] : [shearViscosity({ mu })]),
    slipWall({ on: ["bottom", "top"] }),
    pngWriter({ field: "p", fieldLines: true }),
  ],
}));
