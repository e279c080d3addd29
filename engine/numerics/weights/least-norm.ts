import { addScaledInPlace, dot, gather, tabulate } from '../vector';
import type { NonNegativeProblem } from './active-set';
import { solveDual } from './dual-newton';

/** A row whose squared length falls to this share of the longest one's repeats the others. */
const REDUNDANT = 1e-19;
/** Against orthonormal rows, a ridge this small holds the fit to rounding. */
const SLACK = 1e-13;

/** An orthonormal basis of the span of `vectors`, which it overwrites: Gram-Schmidt, longest first. */
function basisInPlace(vectors: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  const squares = vectors.map((vector) => dot(vector, vector));
  const floor = REDUNDANT * squares.reduce((a, b) => Math.max(a, b));
  while (basis.length < vectors[0].length) {
    let longest = 0;
    for (let i = 1; i < squares.length; i++) if (squares[i] > squares[longest]) longest = i;
    if (!(squares[longest] > floor)) break;
    const next = vectors[longest];
    const inverse = 1 / Math.sqrt(squares[longest]);
    for (let j = 0; j < next.length; j++) next[j] *= inverse;
    squares[longest] = 0;
    basis.push(next);
    for (let i = 0; i < vectors.length; i++) {
      if (squares[i] <= floor) continue;
      addScaledInPlace(vectors[i], -dot(vectors[i], next), next);
      squares[i] = dot(vectors[i], vectors[i]);
    }
  }
  return basis;
}

/** Replaces the minimiser `weights` by the shortest non-negative vector on the `tied` columns with the same fit. */
export function shortenInPlace(
  { columns, rows }: NonNegativeProblem,
  tied: readonly number[],
  weights: Float64Array,
): { unique: boolean; converged: boolean } {
  const count = tied.length;
  const transposed = new Float64Array(rows * count);
  for (let j = 0; j < count; j++)
    for (let i = 0; i < rows; i++) transposed[i * count + j] = columns[tied[j] * rows + i];
  const basis = basisInPlace(Array.from({ length: rows }, (_, i) => transposed.subarray(i * count, (i + 1) * count)));
  const rank = basis.length;
  if (rank === count) return { unique: true, converged: true };
  const found = gather(weights, tied);
  const target = tabulate(rank, (i) => dot(basis[i], found));
  const constraints = new Float64Array(count * rank);
  for (let i = 0; i < rank; i++) for (let j = 0; j < count; j++) constraints[j * rank + i] = basis[i][j];
  const shortest = new Float64Array(count).fill(1);
  const converged = solveDual({ columns: constraints, count, rows: rank, target, ridge: SLACK }, shortest);
  // A vertex of the hull is fitted in one way only: keep the primal answer, whose zeros are exact.
  if (!converged || found.every((weight, j) => Math.abs(weight - shortest[j]) < 1e-9))
    return { unique: true, converged };
  tied.forEach((column, j) => (weights[column] = shortest[j]));
  return { unique: false, converged };
}
