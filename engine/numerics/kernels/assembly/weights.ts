import { at, get, mark, release, reserve, reserveZeros, set } from './heap';
import { addScaled, dot, multiplyEach, scaleInto } from './vector';
import { ActiveSet } from './weights-active-set';
import { Dual } from './weights-dual';

/** A ridge below this share of the average squared column only breaks ties, which is done exactly instead. */
const NEGLIGIBLE_RIDGE: f64 = 2e-11;
/** A candidate that adds this share of the fit, or less, is there by rounding. */
const NEGLIGIBLE_WEIGHT: f64 = 1e-12;

function tidy(weights: usize, lengths: usize, count: i32, sumToOne: bool): void {
  const floor = NEGLIGIBLE_WEIGHT * dot(weights, lengths, count);
  let total: f64 = 0;
  for (let j = 0; j < count; j++) {
    if (get(weights, j) * get(lengths, j) <= floor) set(weights, j, 0);
    total += get(weights, j);
  }
  if (sumToOne) for (let j = 0; j < count; j++) if (get(weights, j) > 0) set(weights, j, get(weights, j) / total);
}

/**
 * With weights that add to one the loss is ‖Σ w_j (candidate_j - target)‖², which is homogeneous in w. So one more
 * row, asking Σu to be near one, gives a plain non-negative problem whose solution is an exact multiple of w.
 * `columns` then hold those differences, each followed by room for that row, and `target` is zeros.
 */
function solveColumns(columns: usize, target: usize, count: i32, cols: i32, sumToOne: bool, given: f64, weights: usize): i32 {
  const rows = cols + i32(sumToOne), lengths = reserve(count);
  let least: f64 = Infinity, total: f64 = 0;
  for (let j = 0; j < count; j++) {
    const square = dot(at(columns, j * rows), at(columns, j * rows), cols);
    set(lengths, j, square);
    total += square;
    if (square < least) least = square;
  }
  if (!isFinite(total)) return -1;
  const average = total / count, ridge = given > NEGLIGIBLE_RIDGE * average ? given : 0;
  const extra = !sumToOne ? 0 : total === 0 && ridge === 0 ? 1 : max(least, 1e-8 * average) + ridge / count;
  for (let j = 0; j < count; j++) set(lengths, j, sqrt(get(lengths, j) + extra + ridge));
  if (sumToOne) {
    const height = sqrt(extra);
    for (let j = 0; j < count; j++) set(columns, j * rows + cols, height);
    set(target, cols, height);
  }
  const ending = ActiveSet.solve(columns, lengths, target, count, rows, ridge, weights);
  let outcome = ending === ActiveSet.STALLED ? -1 : 0;
  if (ending === ActiveSet.CROWDED && !Dual.solve(columns, target, count, rows, ridge, weights)) outcome = -1;
  if (ending === ActiveSet.TIED) {
    const tied = reserve(count);
    outcome = Dual.shorten(columns, rows, tied, ActiveSet.listTied(tied), weights);
  }
  tidy(weights, lengths, count, sumToOne);
  return outcome;
}

/** In place from `weights`. Returns 0 for a unique minimiser, 1 for the shortest of several, and -1 if it stalled. */
export function constrainedWeights(candidates: usize, target: usize, count: i32, cols: i32, sumToOne: bool, ridge: f64, weights: usize): i32 {
  if (!sumToOne) return solveColumns(candidates, target, count, cols, false, ridge, weights);
  const columns = reserve(count * (cols + 1));
  for (let j = 0; j < count; j++) {
    scaleInto(at(columns, j * (cols + 1)), 1, at(candidates, j * cols), cols);
    addScaled(at(columns, j * (cols + 1)), -1, target, cols);
  }
  return solveColumns(columns, reserveZeros(cols + 1), count, cols, true, ridge, weights);
}

/**
 * One step of the nested synthetic control. Finds, in place, the convex `weights` that bring `predictors` (donors by
 * `cols`) closest to zero under the metric `v`, and returns their mean squared `outcomes`; NaN if it stalled.
 */
export function matchPredictors(predictors: usize, outcomes: usize, count: i32, cols: i32, periods: i32, v: usize, weights: usize): f64 {
  const marked = mark();
  const roots = reserve(cols), columns = reserve(count * (cols + 1)), gaps = reserveZeros(periods);
  for (let k = 0; k < cols; k++) set(roots, k, sqrt(get(v, k)));
  for (let j = 0; j < count; j++) multiplyEach(at(columns, j * (cols + 1)), at(predictors, j * cols), roots, cols);
  const outcome = solveColumns(columns, reserveZeros(cols + 1), count, cols, true, 0, weights);
  for (let j = 0; j < count; j++) if (get(weights, j) > 0) addScaled(gaps, get(weights, j), at(outcomes, j * periods), periods);
  release(marked);
  return outcome < 0 ? NaN : dot(gaps, gaps, periods) / periods;
}
