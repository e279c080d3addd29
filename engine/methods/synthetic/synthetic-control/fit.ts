import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { fromColumns, matrix, type Matrix, rowOf } from '../../../numerics/matrix';
import { leastSquares } from '../../../numerics/qr';
import { addScaledInPlace, range } from '../../../numerics/vector';
import { solveWeights, type WeightFit } from '../../../numerics/weights';
import { requireConverged } from '../refits';

/** Every series covers all periods. */
export interface Regression {
  readonly observed: Float64Array;
  /** Donors by periods. */
  readonly donors: Matrix;
  /** The regressors whose coefficients are not constrained. */
  readonly free: readonly Float64Array[];
  readonly freeNames: readonly string[];
  readonly sumToOne: boolean;
}

export interface Coefficients {
  readonly weights: Float64Array;
  readonly free: Float64Array;
  readonly unique: boolean;
}

// Shares of a series' sum of squares below which the free regressors explain all of it.
const COLLINEAR = 1e-18;
const EXPLAINED = 1e-24;

/** Fits on chosen periods, each drawn some number of times. Its buffers serve every subsample. */
export class PeriodFitter {
  /** The free regressors, the donors, then the observed series. */
  private readonly source: Float64Array;
  /** The same series on the chosen periods, less their projections on the free regressors. */
  private readonly work: Float64Array;
  /** For each series, its coordinates along the orthonormalised free regressors. */
  private readonly shares: Float64Array;

  constructor(private readonly regression: Regression) {
    const { observed, donors, free } = regression;
    const series = free.length + donors.rows + 1;
    this.source = new Float64Array(series * observed.length);
    free.forEach((values, k) => this.source.set(values, k * observed.length));
    this.source.set(donors.data, free.length * observed.length);
    this.source.set(observed, (series - 1) * observed.length);
    this.work = new Float64Array(this.source.length);
    this.shares = new Float64Array(series * free.length);
  }

  /** False when the free regressors lose rank on these periods. */
  project(periods: readonly number[], roots: readonly number[]): boolean {
    const { source, work, shares } = this;
    const { observed, free, donors } = this.regression;
    const rows = periods.length;
    for (let s = 0, at = 0; s <= free.length + donors.rows; s++, at += rows) {
      let before = 0;
      for (let i = 0; i < rows; i++)
        before += (work[at + i] = roots[i] * source[s * observed.length + periods[i]]) ** 2;
      let after = before;
      for (let k = 0; k < free.length && k < s; k++) {
        let share = 0;
        for (let i = 0; i < rows; i++) share += work[k * rows + i] * work[at + i];
        after = 0;
        for (let i = 0; i < rows; i++) after += (work[at + i] -= share * work[k * rows + i]) ** 2;
        shares[s * free.length + k] = share;
      }
      if (s < free.length) {
        if (!(after > COLLINEAR * before)) return false;
        const length = (shares[s * free.length + s] = Math.sqrt(after));
        for (let i = 0; i < rows; i++) work[at + i] /= length;
      } else if (after <= EXPLAINED * before) work.fill(0, at, at + rows);
    }
    return true;
  }

  /** `roots` are the square roots of the periods' counts. Undefined when the free regressors lose rank. */
  fit(periods: readonly number[], roots: readonly number[], start?: ArrayLike<number>): Coefficients | undefined {
    if (!this.project(periods, roots)) return undefined;
    const { donors, free, sumToOne } = this.regression;
    const [rows, last] = [periods.length, free.length + donors.rows];
    const candidates = matrix(donors.rows, rows, this.work.subarray(free.length * rows, last * rows));
    const target = this.work.subarray(last * rows, (last + 1) * rows);
    return this.withFree(solveWeights({ candidates, target, sumToOne }, start), last);
  }

  /** Fits one donor to the others, on the `rows` periods last projected. Its own weight is zero. */
  fitDonor(place: number, rows: number): Coefficients {
    const { donors, free, sumToOne } = this.regression;
    const all = this.work.subarray(free.length * rows, (free.length + donors.rows) * rows);
    const target = all.slice(place * rows, (place + 1) * rows);
    // The last donor stands in its place for the while, which spares copying the others.
    const last = donors.rows - 1;
    all.copyWithin(place * rows, last * rows);
    const found = solveWeights({ candidates: matrix(last, rows, all.subarray(0, last * rows)), target, sumToOne });
    all.set(target, place * rows);
    const weights = new Float64Array(donors.rows);
    weights.set(found.weights);
    weights[last] = weights[place];
    weights[place] = 0;
    return this.withFree({ ...found, weights }, free.length + place);
  }

  /** Adds the free coefficients, for the fit of one of the series. */
  private withFree(found: WeightFit, series: number): Coefficients {
    requireConverged(found);
    const { shares } = this;
    const { donors } = this.regression;
    const count = this.regression.free.length;
    const free = new Float64Array(count);
    for (let k = count - 1; k >= 0; k--) {
      let left = shares[series * count + k];
      for (let j = 0; j < donors.rows; j++) left -= found.weights[j] * shares[(count + j) * count + k];
      for (let later = k + 1; later < count; later++) left -= free[later] * shares[later * count + k];
      free[k] = left / shares[k * count + k];
    }
    return { weights: found.weights, free, unique: found.unique };
  }
}

/** The fit on the first `periods` periods. */
export function fitBefore(regression: Regression, periods: number): Coefficients {
  const { free, freeNames } = regression;
  if (free.length >= periods) {
    throw new InputError(
      `The free regressors (${listed(freeNames)}) number ${free.length}, and need more than the ${periods} pre-treatment periods. Use fewer.`,
    );
  }
  const found = new PeriodFitter(regression).fit(range(periods), new Array<number>(periods).fill(1));
  if (found) return found;
  const { dropped } = leastSquares(
    fromColumns(free.map((values) => values.subarray(0, periods))),
    new Float64Array(periods),
  );
  const names = listed((dropped.length ? dropped : [free.length - 1]).map((k) => quoted(freeNames[k])));
  throw new InputError(
    `Before treatment, ${names} is constant or collinear with the other free regressors. Remove it.`,
  );
}

export function predict({ donors, free }: Regression, coefficients: Coefficients): Float64Array {
  const { weights } = coefficients;
  const fitted = new Float64Array(donors.cols);
  for (let j = 0; j < donors.rows; j++) if (weights[j] !== 0) addScaledInPlace(fitted, weights[j], rowOf(donors, j));
  free.forEach((values, k) => addScaledInPlace(fitted, coefficients.free[k], values));
  return fitted;
}

/** Predicts any donor from the others, fitted on the first `periods` periods. Undefined where `fitBefore` would refuse. */
export function donorPredictor(regression: Regression, periods: number): ((place: number) => Float64Array) | undefined {
  const fitter = new PeriodFitter(regression);
  if (regression.free.length >= periods || !fitter.project(range(periods), new Array<number>(periods).fill(1)))
    return undefined;
  return (place) => predict(regression, fitter.fitDonor(place, periods));
}
