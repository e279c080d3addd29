import { InputError } from '../../../contract/errors';
import { brentRoot } from '../../../numerics/brent';
import { cholesky, choleskySolve } from '../../../numerics/cholesky';
import { normalCdf, normalDensity, normalQuantile } from '../../../numerics/distributions';
import { add, identity, type Matrix, submatrix, tabulateMatrix, trace } from '../../../numerics/matrix';
import { multiplyVector, quadraticForm } from '../../../numerics/products';
import { dot, range, tabulate } from '../../../numerics/vector';
import { combineForms, covarianceOf, type Moment, type TrendModel } from './model';

/** The `level` quantile of |N(shift, 1)|. */
export function foldedQuantile(shift: number, level: number): number {
  let cutoff = Math.max(0, shift + normalQuantile(level));
  for (let round = 0; round < 50; round++) {
    const miss = normalCdf(shift - cutoff) + normalCdf(-cutoff - shift) - (1 - level);
    const step = miss / (normalDensity(cutoff - shift) + normalDensity(cutoff + shift));
    cutoff += step;
    if (Math.abs(step) < 1e-13 * (1 + cutoff)) break;
  }
  return cutoff;
}

interface Knot {
  readonly penalty: number;
  readonly weights: Float64Array;
}

/** The minimiser of g'Q g / 2 + p'g + penalty |g|_1 is linear between these knots, which end at a penalty of 0. */
export function lassoKnots(q: Matrix, p: Float64Array): Knot[] {
  const signs = new Float64Array(p.length);
  let weights: Float64Array = new Float64Array(p.length);
  let penalty = p.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const knots = [{ penalty, weights }];
  while (penalty > 0) {
    const active = range(p.length).filter((j) => signs[j] !== 0);
    const factor = cholesky(submatrix(q, active, active));
    if (!factor || knots.length > 100 * (p.length + 1)) {
      throw new InputError(
        'The covariance of the estimates is too near singular for a fixed-length interval. ' +
          'Narrow the "window", or choose the conditional test.',
      );
    }
    const pace = new Float64Array(p.length);
    choleskySolve(
      factor,
      active.map((j) => signs[j]),
    ).forEach((value, i) => (pace[active[i]] = value));
    const [fitted, rates] = [multiplyVector(q, weights), multiplyVector(q, pace)];
    let event = { fall: penalty, place: -1, sign: 0 };
    const consider = (room: number, rate: number, place: number, sign: number): void => {
      if (rate > 1e-11 && Math.max(0, room) / rate < event.fall)
        event = { fall: Math.max(0, room) / rate, place, sign };
    };
    for (let j = 0; j < p.length; j++) {
      if (signs[j] !== 0) consider(signs[j] * weights[j], -signs[j] * pace[j], j, 0);
      else for (const sign of [1, -1]) consider(penalty + sign * (p[j] + fitted[j]), 1 - sign * rates[j], j, sign);
    }
    weights = combineForms([weights, pace], [1, event.fall]);
    penalty -= event.fall;
    if (event.place >= 0) [signs[event.place], weights[event.place]] = [event.sign, 0];
    knots.push({ penalty, weights });
  }
  return knots;
}

function weightsAt(knots: readonly Knot[], penalty: number): Float64Array {
  const next = knots.findIndex((knot) => knot.penalty <= penalty);
  if (next === 0) return knots[0].weights;
  const [high, low] = [knots[next - 1], knots[next]];
  const share = (penalty - low.penalty) / (high.penalty - low.penalty);
  return combineForms([high.weights, low.weights], [share, 1 - share]);
}

/** In the model's units; `estimator.value` is measured from the target's estimate. */
export interface FixedLength {
  readonly estimator: Moment;
  readonly sd: number;
  readonly maxBias: number;
  readonly halfLength: number;
}

/**
 * The shortest fixed-length interval under a bound on second differences: (10) to (13) of the 2020 draft.
 * Trading variance against bias is a lasso in the weights on the earlier second differences, traced once.
 */
export function fixedLengthIntervals(model: TrendModel): (m: number, level: number) => FixedLength {
  const { rows } = model.covariance;
  const covariance = add(
    model.covariance,
    identity(rows),
    model.singular ? (1e-10 * trace(model.covariance)) / rows : 0,
  );
  const laterWeights = model.differenceWeights(2);
  const total = combineForms(model.laterDifferences(2), laterWeights);
  const earlier = model.earlierDifferences(2);
  const q = tabulateMatrix(earlier.length, earlier.length, (i, j) => covarianceOf(covariance, earlier[i], earlier[j]));
  const p = tabulate(earlier.length, (i) => covarianceOf(covariance, earlier[i], total));
  const totalVariance = covarianceOf(covariance, total);
  const knots = lassoKnots(q, p);
  const size = (weights: Float64Array): number => weights.reduce((sum, weight) => sum + Math.abs(weight), 0);

  return (m, level) => {
    const bound = m / model.unit;
    const candidate = (penalty: number): { weights: Float64Array; sd: number; maxBias: number; cutoff: number } => {
      const weights = weightsAt(knots, penalty);
      const sd = Math.sqrt(Math.max(1e-18, totalVariance + 2 * dot(p, weights) + quadraticForm(q, weights)));
      const maxBias = bound * (size(laterWeights) + size(weights));
      return { weights, sd, maxBias, cutoff: foldedQuantile(maxBias / sd, level) };
    };
    // The length is flat at its minimum and the centre is not, so solve the first-order condition.
    const condition = (penalty: number): number => {
      const { sd, maxBias, cutoff } = candidate(penalty);
      const slope = Math.tanh((maxBias / sd) * cutoff);
      return penalty * (cutoff - (maxBias / sd) * slope) - bound * sd * slope;
    };
    const most = knots[0].penalty;
    const penalty = m === 0 || most === 0 ? 0 : (brentRoot(condition, 0, most, 1e-14 * most)?.x ?? most);
    const { weights, sd, maxBias, cutoff } = candidate(penalty);
    const estimator = model.moment(combineForms([total, ...earlier], [1, ...weights]));
    return { estimator, sd, maxBias, halfLength: sd * cutoff };
  };
}
