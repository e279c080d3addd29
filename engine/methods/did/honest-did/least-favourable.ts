import { brentRoot } from '../../../numerics/brent';
import { chiSquareTail, normalCdf, normalQuantile } from '../../../numerics/distributions';
import type { Random } from '../../../numerics/random';
import { addScaledInPlace, dot, norm, tabulate } from '../../../numerics/vector';
import { combineForms } from './model';
import type { DualProgram, Vertices } from './vertices';

// The quantile of the largest vertex statistic when every moment binds. The statistics span few dimensions,
// so it is an integral over directions, not a simulation.

type Points = readonly Float64Array[];
type Tail = (cutoff: number) => number;

/** Unit vectors spread over the sphere of a given dimension. */
export type Directions = (dimension: number) => Points;

/** A Fibonacci lattice in three dimensions; beyond, seeded draws, each with its opposite. */
export function sphereDirections(random: (purpose: string) => Random): Directions {
  const made = new Map<number, Points>();
  const lattice = (count: number): Points =>
    Array.from({ length: count }, (_, i) => {
      const height = 1 - (2 * i + 1) / count;
      const [radius, angle] = [Math.sqrt(1 - height ** 2), i * Math.PI * (3 - Math.sqrt(5))];
      return Float64Array.of(height, radius * Math.cos(angle), radius * Math.sin(angle));
    });
  const draws = (dimension: number, stream: Random): Points =>
    Array.from({ length: 6000 }, () => stream.normals(dimension)).flatMap((draw) =>
      [1, -1].map((sign) => combineForms([draw], [sign / norm(draw)])),
    );
  return (dimension) => {
    if (!made.has(dimension)) {
      made.set(dimension, dimension === 3 ? lattice(4000) : draws(dimension, random(`directions ${dimension}`)));
    }
    return made.get(dimension)!;
  };
}

/** Gram-Schmidt in the order given, so that the basis moves smoothly with the bound. */
function spanOf(points: Points): Points {
  const basis: Float64Array[] = [];
  for (const point of points) {
    const rest = point.slice();
    for (const axis of basis) addScaledInPlace(rest, -dot(axis, rest), axis);
    const length = norm(rest);
    if (length < 1e-6) continue;
    for (let j = 0; j < rest.length; j++) rest[j] /= length;
    basis.push(rest);
  }
  return basis;
}

/** The noise of every vertex of `program` that is the largest in some direction. */
function extremeNoises(program: DualProgram, directions: Directions): Points {
  const basis = spanOf(program.rows.map(({ noise }) => noise));
  if (basis.length === 0) return [];
  const furthest = (weights: ArrayLike<number>): Float64Array => {
    const direction = combineForms(basis, weights);
    return program.solve(({ noise }) => dot(noise, direction)).noise;
  };
  if (basis.length === 1) return [furthest([1]), furthest([-1])];
  const found: Float64Array[] = [];
  if (basis.length > 2) {
    // A vertex that only a sliver of directions picks adds next to nothing, so three dimensions need fewer.
    const tried = directions(basis.length).filter((_, i) => basis.length > 3 || i % 13 === 0);
    const byPlace = new Map(
      tried.map(furthest).map((noise) => [dot(noise, tried[0]).toFixed(9) + norm(noise).toFixed(9), noise]),
    );
    return [...byPlace.values()];
  }
  const between = (a: Float64Array, b: Float64Array): void => {
    const outward = [dot(b, basis[1]) - dot(a, basis[1]), dot(a, basis[0]) - dot(b, basis[0])];
    if (norm(outward) < 1e-9) return;
    const next = furthest(outward);
    const normal = combineForms(basis, outward);
    if (dot(next, normal) - dot(a, normal) < 1e-9 * norm(outward)) return;
    found.push(next);
    between(a, next);
    between(next, b);
  };
  const corners = [0, 1, 2, 3].map((i) => furthest([Math.cos((i * Math.PI) / 2), Math.sin((i * Math.PI) / 2)]));
  corners.forEach((corner, i) => between(corner, corners[(i + 1) % 4]));
  return [...corners, ...found];
}

/** The positive half of the 16-point Gauss-Legendre rule. */
const NODES = [
  0.0950125098376374, 0.2816035507792589, 0.4580167776572274, 0.6178762444026438, 0.755404408355003, 0.8656312023878318,
  0.9445750230732326, 0.9894009349916499,
];
const WEIGHTS = [
  0.1894506104550685, 0.1826034150449236, 0.1691565193950025, 0.1495959888165767, 0.1246289712555339,
  0.0951585116824928, 0.0622535239386479, 0.0271524594117541,
];

/** Owen's (1956) T function, for h >= 0: P(X > h, 0 < Y < a X) for independent standard normals. */
export function owenT(h: number, a: number): number {
  if (a < 0) return -owenT(h, -a);
  if (a > 1e8) return normalCdf(-h) / 2;
  if (a > 1) {
    const near = normalCdf(-h);
    const far = normalCdf(-a * h);
    return (near + far) / 2 - near * far - owenT(a * h, 1 / a);
  }
  if (h > 9) return 0;
  let total = 0;
  for (let i = 0; i < NODES.length; i++) {
    const square = 1 + (a * NODES[i]) ** 2;
    total += (WEIGHTS[i] * Math.exp(-0.5 * h * h * square)) / square;
  }
  return (a * total) / (2 * Math.PI);
}

/** In the plane, each point is the largest within a wedge, whose edges have the slopes `from` and `to`. */
function planeTail(x: Float64Array, y: Float64Array): Tail {
  const wedges: { radius: number; from: number; to: number }[] = [];
  for (let i = 0; i < x.length; i++) {
    const radius = Math.sqrt(x[i] * x[i] + y[i] * y[i]);
    let from = -Infinity;
    let to = radius > 1e-9 ? Infinity : -Infinity;
    for (let j = 0; j < x.length && from < to; j++) {
      const lead = radius - (x[i] * x[j] + y[i] * y[j]) / radius;
      const across = (x[i] * y[j] - y[i] * x[j]) / radius;
      if (across > 1e-9) to = Math.min(to, lead / across);
      else if (across < -1e-9) from = Math.max(from, lead / across);
      else if (lead < -1e-9 || (lead < 1e-9 && j < i)) to = -Infinity;
    }
    if (from < to) wedges.push({ radius, from, to });
  }
  return (cutoff) => {
    let tail = 0;
    for (const { radius, from, to } of wedges) tail += owenT(cutoff / radius, to) - owenT(cutoff / radius, from);
    return tail;
  };
}

/** The length of a standard normal vector is independent of its direction. Directions of like reach are pooled. */
function sphereTail(points: Points, directions: Points, longest: number): Tail {
  const bins = 128;
  const [counts, sums] = [new Float64Array(bins + 1), new Float64Array(bins + 1)];
  for (const direction of directions) {
    let reach = 0;
    for (const point of points) reach = Math.max(reach, dot(point, direction));
    const bin = Math.floor((bins * reach) / longest);
    counts[bin]++;
    sums[bin] += reach;
  }
  const tailOf = (cutoff: number, bin: number): number =>
    sums[bin] > 0 ? chiSquareTail(((cutoff * counts[bin]) / sums[bin]) ** 2, directions[0].length) : 0;
  return (cutoff) => counts.reduce((tail, count, bin) => tail + count * tailOf(cutoff, bin), 0) / directions.length;
}

/** The value that the largest statistic exceeds with probability `size`. */
export function leastFavourableCutoff({ listed, program }: Vertices, size: number, directions: Directions): number {
  const noises = listed.map(({ noise }) => noise);
  if (program) noises.push(...extremeNoises(program, directions));
  const basis = spanOf(noises);
  let longest = 0;
  for (const noise of noises) longest = Math.max(longest, norm(noise));
  if (basis.length === 0) return 0;
  const along = (axis?: Float64Array): Float64Array =>
    tabulate(noises.length, (i) => (axis ? dot(axis, noises[i]) : 0));
  const tail =
    basis.length <= 2
      ? planeTail(along(basis[0]), along(basis[1]))
      : sphereTail(
          noises.map((noise) => tabulate(basis.length, (j) => dot(basis[j], noise))),
          directions(basis.length),
          longest,
        );
  // One statistic alone, and the whole vector's length, bracket the answer.
  const low = Math.max(1e-9, -0.9 * longest * normalQuantile(size));
  const high = longest * (Math.sqrt(basis.length) + Math.sqrt(-2 * Math.log(size)));
  return brentRoot((cutoff) => Math.log(tail(cutoff) / size + 1e-300), low, high, 1e-8)?.x ?? 0;
}
