import { symmetricEigen, symmetricEigenvalues } from '../../../numerics/eigen';
import {
  entry,
  fromRows,
  leadingColumns,
  type Matrix,
  matrix,
  rowOf,
  submatrix,
  tabulateMatrix,
} from '../../../numerics/matrix';
import { gram, multiply, multiplyTransposed, rowGram } from '../../../numerics/products';
import type { Random } from '../../../numerics/random';
import { dot, range } from '../../../numerics/vector';
import { distancesFrom, nearestOf, unitRows } from './components';
import { clusterPoints } from './descent';

// Section 3.2: polynomials of degree k vanish on a union of k subspaces, and their gradients are normal to it.

const AGREEMENT = Math.sin(0.3) ** 2;
/** Every unit votes, but in a large panel only evenly spaced ones stand. */
const MOST_CANDIDATES = 500;
const MOST_MONOMIALS = 500;

/** How many multisets of `size` there are from `kinds` values. */
export const multisetCount = (kinds: number, size: number): number =>
  Math.round(range(size).reduce((count, i) => (count * (kinds + i)) / (i + 1), 1));

/** Every list of `size` values below `kinds` in falling order. */
export const multisets = (kinds: number, size: number): number[][] =>
  size === 0 ? [[]] : range(kinds).flatMap((first) => multisets(first + 1, size - 1).map((rest) => [first, ...rest]));

/** Equations (3.7) to (3.9). A monomial is the list of its variables. */
const embed = (points: Matrix, monomials: readonly number[][]): Matrix =>
  tabulateMatrix(points.rows, monomials.length, (i, m) =>
    monomials[m].reduce((product, variable) => product * entry(points, i, variable), 1),
  );

/** How many independent polynomials vanish on subspaces of these dimensions in general position. */
function vanishingCount(r: number, dimensions: readonly number[], monomials: number[][], random: Random): number {
  const points = dimensions.flatMap((d) => {
    const count = 3 * multisetCount(d, dimensions.length) + 5;
    const basis = leadingColumns(symmetricEigen(gram(matrix(r, r, random.normals(r * r)))).vectors, d);
    const drawn = unitRows(multiplyTransposed(matrix(count, d, random.normals(count * d)), basis));
    return range(count).map((i) => rowOf(drawn, i));
  });
  const values = symmetricEigenvalues(gram(embed(fromRows(points), monomials)));
  return values.filter((value) => value < 1e-13 * values[0]).length;
}

/** The left singular vectors of the polynomials' gradients at `point`: the normal directions come first. */
function directionsAt(point: Float64Array, monomials: readonly number[][], polynomials: Matrix): Matrix {
  const slopes = matrix(point.length, monomials.length);
  monomials.forEach((variables, m) =>
    variables.forEach((variable, place) => {
      let product = 1;
      for (let other = 0; other < variables.length; other++) if (other !== place) product *= point[variables[other]];
      slopes.data[variable * monomials.length + m] += product;
    }),
  );
  return symmetricEigen(rowGram(multiply(slopes, polynomials))).vectors;
}

/** The partition that the voting leads to, with group j of dimension `dimensions[j]`, which must fall. */
export function votingPartition(
  loadings: Matrix,
  dimensions: readonly number[],
  random: Random,
): Int32Array | undefined {
  const { rows: units, cols: r } = loadings;
  if (multisetCount(r, dimensions.length) > Math.min(units, MOST_MONOMIALS)) return undefined;
  const monomials = multisets(r, dimensions.length);
  const points = unitRows(loadings);
  const count = Math.max(1, vanishingCount(r, dimensions, monomials, random));
  const least = range(count).map((m) => monomials.length - 1 - m);
  const polynomials = submatrix(symmetricEigen(gram(embed(points, monomials))).vectors, undefined, least);
  let voters = range(units).map((i) => directionsAt(rowOf(points, i), monomials, polynomials));
  const bases: Matrix[] = [];
  for (const d of dimensions) {
    if (voters.length === 0) return undefined;
    const inside = range(d).map((l) => r - 1 - l);
    const spans = voters.map((directions) => submatrix(directions, undefined, inside));
    const projectors = spans.map((span) => rowGram(span).data);
    // The distance (4.6) between two normal spaces equals that between the subspaces themselves.
    const agree = (a: number, b: number): boolean => d - dot(projectors[a], projectors[b]) < AGREEMENT;
    let [winner, most] = [0, -1];
    for (let a = 0; a < voters.length; a += Math.ceil(voters.length / MOST_CANDIDATES)) {
      let votes = 0;
      for (let b = 0; b < voters.length; b++) if (agree(a, b)) votes++;
      if (votes > most) [winner, most] = [a, votes];
    }
    bases.push(spans[winner]);
    voters = voters.filter((_, b) => !agree(winner, b));
  }
  return clusterPoints(loadings, nearestOf(distancesFrom(loadings, bases)), dimensions)?.labels;
}
