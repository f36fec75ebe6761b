import { scalarLaw } from "alfven";

scalarLaw({ flux: (q, { x, y }) => [-y * q, x * q] });
scalarLaw({ flux: (q) => [q * q / 2, 0], speed: (q) => [q, 0] });
