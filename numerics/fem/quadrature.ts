/** Points in barycentric coordinates, with weights that sum to 1. */
export interface Quadrature {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** The Gauss-Legendre rule on [0, 1], as (point, weight) pairs. */
function gaussLegendre(count: number): [number, number][] {
  return Array.from({ length: count }, (_, i) => {
    let x = Math.cos(Math.PI * (i + 0.75) / (count + 0.5)), slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let below = 1, value = x;
      for (let n = 2; n <= count; n++) [below, value] = [value, ((2 * n - 1) * x * value - (n - 1) * below) / n];
      slope = count * (x * value - below) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

/** A rule on the simplex that is exact to `degree`: a Gauss rule on the cube, collapsed. */
export function simplexQuadrature(dimension: number, degree: number): Quadrature {
  if (dimension === 0) return { points: [[1]], weights: [1] };
  const base = simplexQuadrature(dimension - 1, degree);
  const line = gaussLegendre(Math.ceil((degree + dimension) / 2));
  return {
    points: line.flatMap(([t]) => base.points.map((point) => [...point.map((part) => part * (1 - t)), t])),
    weights: line.flatMap(([t, w]) =>
      base.weights.map((weight) => weight * w * dimension * (1 - t) ** (dimension - 1))
    ),
  };
}

/** The rule on the face opposite a vertex, in the cell's barycentric coordinates. */
export function faceQuadrature(dimension: number, degree: number, opposite: number): Quadrature {
  const { points, weights } = simplexQuadrature(dimension - 1, degree);
  return { points: points.map((point) => point.toSpliced(opposite, 0, 0)), weights };
}

// Dunavant's rules of degree 2, 4 and 6 (1985): a weight and two barycentric coordinates for each orbit.
const TRIANGLE_ORBITS: Record<number, number[][]> = {
  2: [[1 / 3, 1 / 6, 1 / 6]],
  4: [
    [0.223381589678011, 0.445948490915965, 0.445948490915965],
    [0.109951743655322, 0.091576213509771, 0.091576213509771],
  ],
  6: [
    [0.116786275726379, 0.249286745170910, 0.249286745170910],
    [0.050844906370207, 0.063089014491502, 0.063089014491502],
    [0.082851075618374, 0.053145049844817, 0.310352451033784],
  ],
};

/** Like `simplexQuadrature`, but on triangles with fewer points and no favoured vertex. */
export function symmetricQuadrature(dimension: number, degree: number): Quadrature {
  if (dimension !== 2 || !TRIANGLE_ORBITS[degree]) return simplexQuadrature(dimension, degree);
  const members = TRIANGLE_ORBITS[degree].flatMap(([weight, a, b]) => {
    const c = 1 - a - b, turns = [[a, b, c], [b, c, a], [c, a, b]];
    const points = a === b ? turns : [...turns, ...turns.map((point) => point.toReversed())];
    return points.map((point) => ({ point, weight }));
  });
  return { points: members.map(({ point }) => point), weights: members.map(({ weight }) => weight) };
}
