import { withKernels } from '../../../numerics/kernels/runtime';
import { type Matrix, scaleColumns, tabulateMatrix } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { addScaledInPlace, difference, extent, product, tabulate } from '../../../numerics/vector';
import { solveWeights } from '../../../numerics/weights';
import { meanSquare, rootMeanSquare } from '../gaps';
import { requireConverged } from '../refits';

/** Each donor's distance from the treated unit: donors by scaled predictors, and donors by fit periods. */
export interface Distances {
  readonly predictors: Matrix;
  readonly outcomes: Matrix;
}

const MATCHED = 1e-8;

/** Runs `search` with a function from V to its `mspe`. Each call starts from the weights of the one before. */
export const withMatching = <T>(
  { predictors, outcomes }: Distances,
  search: (mspeAt: (v: Float64Array) => number) => T,
): T =>
  withKernels((kernels, heap) => {
    const { rows, cols } = predictors;
    const [x, y, metric, weights] = [
      heap.put(predictors.data),
      heap.put(outcomes.data),
      heap.reserve(cols),
      heap.zeros(rows),
    ];
    return search((v) => {
      heap.write(metric, v);
      const mspe = kernels.matchPredictors(x, y, rows, cols, outcomes.cols, metric, weights);
      if (Number.isNaN(mspe)) requireConverged({ converged: false });
      return mspe;
    });
  });

function closestBlend(candidates: Matrix): Float64Array {
  const found = solveWeights({ candidates, target: new Float64Array(candidates.cols), sumToOne: true });
  requireConverged(found);
  return found.weights;
}

export const weightsFor = ({ predictors }: Distances, v: Float64Array): Float64Array =>
  closestBlend(scaleColumns(predictors, v.map(Math.sqrt)));

/** The mean squared outcome gap over the fit periods. */
export const mspeOf = ({ outcomes }: Distances, weights: Float64Array): number =>
  meanSquare(crossVector(outcomes, weights));

/** The least `mspe` of any convex weights. */
export const mspeBound = (distances: Distances): number => mspeOf(distances, closestBlend(distances.outcomes));

/**
 * When every predictor that `v` counts can be matched, many weights do it: those that fit the outcome best.
 * The match is held by the method of multipliers, which is exact without a penalty so heavy that it costs digits.
 */
export function exactMatch(distances: Distances, v: Float64Array): Float64Array | undefined {
  const { predictors, outcomes } = distances;
  const counted = v.map((weight) => Number(weight > 0));
  const missesOf = (weights: Float64Array): Float64Array => product(crossVector(predictors, weights), counted);
  const largest = (values: Float64Array): number => extent(values.map(Math.abs))[1];
  let weights = weightsFor(distances, counted);
  const reachable = missesOf(weights);
  if (largest(reachable) > MATCHED) return undefined;
  const size = rootMeanSquare(outcomes.data) * Math.sqrt(outcomes.cols) || 1;
  const count = predictors.cols;
  const shift = new Float64Array(count);
  for (const penalty of [1e2, 1e3, 1e4, 1e5, 1e6]) {
    const candidates = tabulateMatrix(outcomes.rows, count + outcomes.cols, (j, i) =>
      i < count
        ? penalty * counted[i] * predictors.data[j * count + i]
        : outcomes.data[j * outcomes.cols + i - count] / size,
    );
    for (let round = 0; round < 20; round++) {
      const target = tabulate(candidates.cols, (i) => (i < count ? penalty * (reachable[i] - shift[i]) : 0));
      ({ weights } = solveWeights({ candidates, target, sumToOne: true }, weights));
      const misses = difference(missesOf(weights), reachable);
      if (largest(misses) < 1e-11) return weights;
      addScaledInPlace(shift, 1, misses);
    }
    for (let k = 0; k < count; k++) shift[k] /= 100;
  }
  requireConverged({ converged: largest(missesOf(weights)) <= 2 * MATCHED });
  return weights;
}
