import { InputError } from '../../contract/errors';
import { addScaledInPlace, dot, product } from '../../numerics/vector';
import { addOthersInPlace, type Layout, mainMeans, otherSums, rowsByMain } from './layout';
import { addEffectsInPlace } from './levels';
import { Tally } from './tally';

const TOLERANCE = 1e-12;
const MOST_ITERATIONS = 50_000;

/** One over the Schur complement's diagonal; zero for a level that the main factor absorbs. */
function preconditioner(layout: Layout): Float64Array {
  const { others, offsets, totals, weights, mainInverse } = layout;
  const { starts, rows } = rowsByMain(layout);
  const diagonal = totals.slice();
  const tally = new Tally(totals.length);
  for (let level = 0; level < mainInverse.length; level++) {
    for (let i = starts[level]; i < starts[level + 1]; i++) {
      for (let f = 0; f < others.length; f++) tally.add(offsets[f] + others[f].codes[rows[i]], weights?.[rows[i]] ?? 1);
    }
    for (let i = 0; i < tally.size; i++)
      diagonal[tally.places[i]] -= tally.values[tally.places[i]] ** 2 * mainInverse[level];
    tally.clear();
  }
  return diagonal.map((value, level) => (value > 1e-12 * totals[level] ? 1 / value : 0));
}

/**
 * Solves the reduced normal equations by preconditioned conjugate gradients, for more levels than can be factored.
 * `squares` is the sum of squares of the column behind `sums`; it says when what is left is rounding.
 */
export function iterativeSolver(layout: Layout): (sums: Float64Array, squares: number) => Float64Array {
  const scales = preconditioner(layout);
  const work = new Float64Array(layout.rows);
  const apply = (effects: Float64Array): Float64Array => {
    addOthersInPlace(layout, work.fill(0), effects);
    addEffectsInPlace(work, layout.main!, mainMeans(layout, work), -1);
    return otherSums(layout, work);
  };
  return (sums, squares) => {
    const solution = new Float64Array(sums.length);
    const residual = sums.slice();
    let direction = product(residual, scales);
    let size = dot(residual, direction);
    const target = Math.max(TOLERANCE ** 2 * size, 1e-29 * squares);
    for (let iteration = 0; !(size <= target); iteration++) {
      const image = apply(direction);
      const step = size / dot(direction, image);
      if (iteration === MOST_ITERATIONS || !(step > 0)) {
        throw new InputError(
          'The fixed effects could not be removed: their levels are too loosely linked for the solver to converge. ' +
            'Use fewer or coarser fixed effects.',
        );
      }
      addScaledInPlace(solution, step, direction);
      addScaledInPlace(residual, -step, image);
      const next = new Float64Array(sums.length);
      for (let level = 0; level < next.length; level++) next[level] = residual[level] * scales[level];
      const nextSize = dot(residual, next);
      addScaledInPlace(next, nextSize / size, direction);
      [direction, size] = [next, nextSize];
    }
    return solution;
  };
}
