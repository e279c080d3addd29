import { choleskySolve, forwardSolveMatrix, orderedCholesky } from '../../numerics/cholesky';
import { identity, type Matrix, matrix, submatrix } from '../../numerics/matrix';
import { gather, gatherIntegers, range } from '../../numerics/vector';
import { type Layout, rowsByMain } from './layout';
import { Tally } from './tally';

/** A level is redundant when the others leave less than this share of its weight. */
const REDUNDANT = 1e-9;

/** Adds to `target` the cross-products of `rows`, which are whole main levels in order. Level l goes to `slots[l]`. */
export type SchurAdder = (rows: Int32Array, slots: Int32Array, target: Matrix) => void;

/** Where the rows that share the level of `rows[from]` end. */
function endOfRun(codes: Int32Array, rows: Int32Array, from: number): number {
  let to = from + 1;
  while (to < rows.length && codes[rows[to]] === codes[rows[from]]) to++;
  return to;
}

/** Adds each row's weight where its slots in two factors meet. */
function addCrossings({ cols, data }: Matrix, first: Int32Array, second: Int32Array, weights?: Float64Array): void {
  for (let i = 0; i < first.length; i++) {
    const weight = weights ? weights[i] : 1;
    data[first[i] * cols + second[i]] += weight;
    data[second[i] * cols + first[i]] += weight;
  }
}

/** Cross-products of the other levels' dummies once the main factor's means are gone: the Schur complement. */
export function schurAdder({ main, mainInverse, others, offsets, totals, weights }: Layout): SchurAdder {
  let current = new Tally(totals.length);
  let previous = new Tally(totals.length);
  return (rows, slots, target) => {
    const slotsOf = offsets.map((offset) => slots.subarray(offset));
    if (others.length > 1) {
      const local = others.map(({ codes }, f) => gatherIntegers(slotsOf[f], gatherIntegers(codes, rows)));
      const own = weights && gather(weights, rows);
      local.forEach((first, f) => local.slice(0, f).forEach((second) => addCrossings(target, first, second, own)));
    }
    // Neighbouring levels often see the same periods, and then share one outer product.
    let pending = 0;
    for (let from = 0, to; from < rows.length; from = to) {
      to = main ? endOfRun(main.codes, rows, from) : rows.length;
      const run = rows.subarray(from, to);
      for (let f = 0; f < others.length; f++) current.addRows(slotsOf[f], others[f].codes, run, weights);
      current.addDiagonalTo(target);
      if (main && !current.equals(previous)) {
        previous.addOuterTo(target, -pending);
        [current, previous, pending] = [previous, current, 0];
      }
      if (main) pending += mainInverse[main.codes[run[0]]];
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
