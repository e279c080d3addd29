import { matrix, type Matrix, tabulateMatrix } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { addScaledInPlace, extent, tabulate } from '../../../numerics/vector';
import { solveWeights } from '../../../numerics/weights';
import { meanSquare, rootMeanSquare } from '../gaps';
import { requireConverged } from '../refits';

/** Each donor's distance from the treated unit: donors by scaled predictors, and donors by fit periods. */
export interface Distances {
  readonly predictors: Matrix;
  readonly outcomes: Matrix;
}

const MATCHED = 1e-8;

/** The donor weights for any predictor weights V. Buffers are reused, since a search asks thousands of times. */
export class Matcher {
  private readonly weighted: Matrix;
  private readonly zeros: Float64Array;
  private readonly gaps: Float64Array;

  constructor(private readonly distances: Distances) {
    this.weighted = matrix(distances.predictors.rows, distances.predictors.cols);
    this.zeros = new Float64Array(distances.predictors.cols);
    this.gaps = new Float64Array(distances.outcomes.cols);
  }

  weightsFor(v: Float64Array, start?: Float64Array): Float64Array {
    const { cols, data } = this.distances.predictors;
    const scaled = this.weighted.data;
    for (let k = 0; k < cols; k++) {
      const root = Math.sqrt(v[k]);
      for (let at = k; at < data.length; at += cols) scaled[at] = root * data[at];
    }
    const found = solveWeights({ candidates: this.weighted, target: this.zeros, sumToOne: true }, start);
    requireConverged(found);
    return found.weights;
  }

  /** The mean squared outcome gap over the fit periods. */
  mspe(weights: Float64Array): number {
    const { gaps } = this;
    const { cols, data } = this.distances.outcomes;
    gaps.fill(0);
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] > 0) for (let t = 0; t < cols; t++) gaps[t] += weights[j] * data[j * cols + t];
    }
    return meanSquare(gaps);
  }

  /** The least `mspe` of any convex weights. */
  bound(): number {
    const { outcomes } = this.distances;
    return this.mspe(
      solveWeights({ candidates: outcomes, target: new Float64Array(outcomes.cols), sumToOne: true }).weights,
    );
  }

  /**
   * When every predictor that `v` counts can be matched, many weights do it: those that fit the outcome best.
   * The match is held by the method of multipliers, which is exact without a penalty so heavy that it costs digits.
   */
  exactMatch(v: Float64Array): Float64Array | undefined {
    const { predictors, outcomes } = this.distances;
    const counted = v.map((weight) => Number(weight > 0));
    const missesOf = (weights: Float64Array): Float64Array =>
      crossVector(predictors, weights).map((miss, k) => miss * counted[k]);
    const largest = (values: Float64Array): number => extent(values.map(Math.abs))[1];
    let weights = this.weightsFor(counted);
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
        const misses = missesOf(weights).map((miss, k) => miss - reachable[k]);
        if (largest(misses) < 1e-11) return weights;
        addScaledInPlace(shift, 1, misses);
      }
      for (let k = 0; k < count; k++) shift[k] /= 100;
    }
    requireConverged({ converged: largest(missesOf(weights)) <= 2 * MATCHED });
    return weights;
  }
}
