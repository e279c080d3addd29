import { fromColumns } from '../numerics/matrix';
import { leastSquares } from '../numerics/qr';
import type { Random } from '../numerics/random';
import { dot, extent, sum, tabulate } from '../numerics/vector';

// Ferman and Pinto's (2019) test for an estimate that is a weighted sum of a few treated groups' residuals and many
// others'. Residuals are resampled across groups after rescaling, since small groups are noisier than large ones.
// Equation numbers are those of the 2016 draft.

/** One adoption date. Every array has one entry for each group, treated or not. */
export interface CohortResiduals {
  /** What the cohort's residuals count for in the estimate: positive for its members, negative for controls. */
  readonly loadings: Float64Array;
  /** Each group's residual, later periods against earlier, under a zero effect. */
  readonly residuals: Float64Array;
  /** How much each residual falls as the effect under the null rises by one. */
  readonly slopes: Float64Array;
  /** The variance is a line in this, which falls with the group's size. */
  readonly noisiness: Float64Array;
}

export interface GroupResiduals {
  readonly cohorts: readonly CohortResiduals[];
  /** The groups' weights in the variance regression. */
  readonly weights: Float64Array;
  /** Further regressors for the variance. */
  readonly drivers?: readonly Float64Array[];
  /** Resamples the residuals as they are, with no variance model. */
  readonly uncorrected?: boolean;
}

export interface VarianceModel {
  readonly residuals: Float64Array;
  /** The intercept and the slope on noisiness (9), before any fallback. */
  readonly a: number;
  readonly b: number;
  readonly fallback: 'none' | 'proportional' | 'constant';
  readonly variances: Float64Array;
}

export function varies(values: Float64Array): boolean {
  const [least, most] = extent(values);
  return most - least > 1e-10 * Math.max(Math.abs(least), Math.abs(most));
}

/** Regresses the squared residuals, with the effect `tested` imposed, on noisiness. */
export function fitVariance(groups: GroupResiduals, cohort: CohortResiduals, tested: number): VarianceModel {
  const { weights, drivers = [], uncorrected } = groups;
  const { noisiness } = cohort;
  const count = weights.length;
  const residuals = tabulate(count, (j) => cohort.residuals[j] - tested * cohort.slopes[j]);
  const squares = residuals.map((value) => value * value);
  const ones = new Float64Array(count).fill(1);
  const centre = (values: Float64Array): number => dot(weights, values) / sum(weights);
  const regressors = uncorrected ? [] : [noisiness, ...drivers].filter(varies);
  if (regressors.length === 0) return { residuals, a: centre(squares), b: 0, fallback: 'constant', variances: ones };

  const centred = (values: Float64Array): Float64Array => {
    const middle = centre(values);
    return tabulate(count, (j) => Math.sqrt(weights[j]) * (values[j] - middle));
  };
  const { coefficients } = leastSquares(fromColumns(regressors.map(centred)), centred(squares));
  const a = regressors.reduce((rest, values, r) => rest - coefficients[r] * centre(values), centre(squares));
  const b = regressors[0] === noisiness ? coefficients[0] : 0;
  const variances = tabulate(count, (j) =>
    regressors.reduce((total, values, r) => total + coefficients[r] * values[j], a),
  );
  if (extent(variances)[0] > 0) return { residuals, a, b, fallback: 'none', variances };
  return a < 0 && drivers.length === 0
    ? { residuals, a, b, fallback: 'proportional', variances: noisiness }
    : { residuals, a, b, fallback: 'constant', variances: ones };
}

/** A draw adds up, over groups and cohorts, the group's `scales` times a random donor's `shocks`. Both are group-major. */
interface Pool {
  readonly cohorts: number;
  readonly scales: Float64Array;
  /** Every donor twice, once with each sign. */
  readonly shocks: Float64Array;
}

function poolAt(groups: GroupResiduals, tested: number): Pool {
  const [count, cohorts] = [groups.weights.length, groups.cohorts.length];
  const scales = new Float64Array(count * cohorts);
  const shocks = new Float64Array(2 * count * cohorts);
  groups.cohorts.forEach((cohort, k) => {
    const { residuals, variances } = fitVariance(groups, cohort, tested);
    // The common scale cancels; fixing it keeps pools at nearby nulls close.
    const typical = sum(variances) / count;
    for (let j = 0; j < count; j++) {
      const sd = Math.sqrt(variances[j] / typical);
      scales[j * cohorts + k] = cohort.loadings[j] * sd;
      shocks[2 * j * cohorts + k] = residuals[j] / sd;
      shocks[(2 * j + 1) * cohorts + k] = -residuals[j] / sd;
    }
  });
  return { cohorts, scales, shocks };
}

function drawFrom({ cohorts, scales, shocks }: Pool, random: Random): number {
  const perBit = shocks.length / cohorts / 2 ** 31;
  let total = 0;
  for (let place = 0; place < scales.length; place += cohorts) {
    const donor = (((random.bits() >>> 1) * perBit) | 0) * cohorts;
    for (let k = 0; k < cohorts; k++) total += scales[place + k] * shocks[donor + k];
  }
  return total;
}

/** The exact standard deviation of a draw. */
function spreadOf({ cohorts, scales, shocks }: Pool): number {
  const cross = (values: Float64Array, k: number, l: number): number => {
    let total = 0;
    for (let place = 0; place < values.length; place += cohorts) total += values[place + k] * values[place + l];
    return total;
  };
  let variance = 0;
  for (let k = 0; k < cohorts; k++) {
    for (let l = 0; l < cohorts; l++) variance += cross(scales, k, l) * cross(shocks, k, l);
  }
  return Math.sqrt(Math.max(0, (variance * cohorts) / shocks.length));
}

/** No draw changes by more than this from one pool to the other. */
function largestChange(from: Pool, to: Pool): number {
  let change = 0;
  for (let k = 0; k < from.cohorts; k++) {
    let [largestShock, largestMove] = [0, 0];
    for (let place = k; place < from.shocks.length; place += 2 * from.cohorts) {
      largestShock = Math.max(largestShock, Math.abs(from.shocks[place]));
      largestMove = Math.max(largestMove, Math.abs(to.shocks[place] - from.shocks[place]));
    }
    for (let place = k; place < from.scales.length; place += from.cohorts) {
      change +=
        Math.abs(to.scales[place] - from.scales[place]) * largestShock + Math.abs(to.scales[place]) * largestMove;
    }
  }
  return change;
}

/** The test of any effect, and its inversion, all with the same donors and signs. */
export class SizeCorrectedTest {
  private pool?: Pool;
  private readonly values: Float64Array;
  /** A bound on how far any draw has moved since the first pool, and that bound when each draw was last made. */
  private drift = 0;
  private readonly madeAt: Float64Array;

  /** `streams` gives the random stream of each draw, afresh at every call, so no donor needs storing. */
  constructor(
    private readonly groups: GroupResiduals,
    private readonly estimate: number,
    draws: number,
    private readonly streams: (draw: number) => Random,
  ) {
    this.values = new Float64Array(draws);
    this.madeAt = new Float64Array(draws).fill(-Infinity);
  }

  se(tested: number): number {
    return spreadOf(poolAt(this.groups, tested));
  }

  /** The distribution of the estimate less `tested`, were that the effect. */
  nullDraws(tested: number): Float64Array {
    const pool = poolAt(this.groups, tested);
    return tabulate(this.values.length, (draw) => drawFrom(pool, this.streams(draw)));
  }

  /** Only the draws that could have crossed the threshold since they were last made are made again. */
  p(tested: number): number {
    const { values, madeAt } = this;
    const pool = poolAt(this.groups, tested);
    if (this.pool) this.drift += largestChange(this.pool, pool);
    this.pool = pool;
    const { drift } = this;
    const threshold = Math.abs(this.estimate - tested) * (1 - 1e-12);
    let beyond = 0;
    for (let draw = 0; draw < values.length; draw++) {
      if (Math.abs(values[draw] - threshold) <= drift - madeAt[draw]) {
        values[draw] = Math.abs(drawFrom(pool, this.streams(draw)));
        madeAt[draw] = drift;
      }
      if (values[draw] >= threshold) beyond++;
    }
    return (1 + beyond) / (1 + values.length);
  }

  /** The run of accepted effects around the estimate. An end is undefined if none is rejected within 50 standard errors. */
  interval(level: number): { lower?: number; upper?: number } {
    const step = this.se(this.estimate) / 4;
    const accepted = (steps: number): boolean => this.p(this.estimate + steps * step) > 1 - level + 1e-12;
    const end = (side: number): number | undefined => {
      let outside = 1;
      while (accepted(side * outside)) if (++outside > 200) return undefined;
      let inside = outside - 1;
      while (outside - inside > 1e-6) {
        const middle = (inside + outside) / 2;
        if (accepted(side * middle)) inside = middle;
        else outside = middle;
      }
      return this.estimate + side * inside * step;
    };
    return { lower: end(-1), upper: end(1) };
  }
}
