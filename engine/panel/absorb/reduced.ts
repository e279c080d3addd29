import { choleskySolve, forwardSolveMatrix, orderedCholesky } from '../../numerics/cholesky';
import { identity, type Matrix, matrix, submatrix } from '../../numerics/matrix';
import { gather, range } from '../../numerics/vector';
import { type Layout, rowsByMain } from './layout';
import { Tally } from './tally';

/** A level is redundant when the others leave less than this share of its weight. */
const REDUNDANT = 1e-9;

/** Adds to `target` the cross-products of `rows`, which are whole main levels in order. Level l goes to `slots[l]`. */
export type SchurAdder = (rows: Int32Array, slots: Int32Array, target: Matrix) => void;

/** Cross-products of the other levels' dummies once the main factor's means are gone: the Schur complement. */
export function schurAdder({ main, mainInverse, others, offsets, totals, weights }: Layout): SchurAdder {
  let current = new Tally(totals.length);
  let previous = new Tally(totals.length);
  return (rows, slots, target) => {
    const { cols, data } = target;
    // Neighbouring levels often see the same periods, and then share one outer product.
    let pending = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const weight = weights ? weights[row] : 1;
      for (let f = 0; f < others.length; f++) {
        const a = slots[offsets[f] + others[f].codes[row]];
        data[a * cols + a] += weight;
        for (let g = 0; g < f; g++) {
          const b = slots[offsets[g] + others[g].codes[row]];
          data[a * cols + b] += weight;
          data[b * cols + a] += weight;
        }
        if (main) current.add(a, weight);
      }
      if (!main || (i + 1 < rows.length && main.codes[rows[i + 1]] === main.codes[row])) continue;
      if (!current.equals(previous)) {
        previous.addOuterTo(target, -pending);
        [current, previous, pending] = [previous, current, 0];
      }
      pending += mainInverse[main.codes[row]];
      current.clear();
    }
    previous.addOuterTo(target, -pending);
    previous.clear();
  };
}

/** The normal equations of the other levels, factored. */
export interface ReducedSystem {
  /** The levels that are not redundant. */
  readonly kept: readonly number[];
  /** A solution, zero at redundant levels. */
  solve(sums: Float64Array): Float64Array;
  /** J, rank by levels, such that J'J is a generalised inverse. */
  inverseRoot(): Matrix;
}

export function reduce(layout: Layout): ReducedSystem {
  const { totals, baseline } = layout;
  const size = totals.length;
  const schur = matrix(size, size);
  if (size > 0) schurAdder(layout)(rowsByMain(layout).rows, Int32Array.from(range(size)), schur);
  // Light levels come first, so that a redundant level is a heavy one, whose pivot stands clear of rounding.
  const order = range(size)
    .filter((level) => level !== baseline)
    .sort((a, b) => Number(a > baseline) - Number(b > baseline) || totals[a] - totals[b]);
  const factor = orderedCholesky(submatrix(schur, order, order), REDUNDANT, gather(totals, order));
  const kept = factor.kept.map((place) => order[place]);
  return {
    kept,
    solve(sums) {
      const solution = new Float64Array(size);
      choleskySolve(factor, gather(sums, kept)).forEach((value, place) => (solution[kept[place]] = value));
      return solution;
    },
    inverseRoot: () => forwardSolveMatrix(factor, submatrix(identity(size), kept)),
  };
}
