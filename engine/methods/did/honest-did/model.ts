import { InputError } from '../../../contract/errors';
import { symmetricEigen } from '../../../numerics/eigen';
import { entry, type Matrix, scale, tabulateMatrix } from '../../../numerics/matrix';
import { addScaledInPlace, dot, tabulate } from '../../../numerics/vector';

/** Event-study estimates in time order, without the reference period: `pre` of them come before it. */
export interface Estimates {
  readonly pre: number;
  readonly values: Float64Array;
  readonly covariance: Matrix;
  readonly singular: boolean;
}

/** A linear function of the estimates, as its coefficients. */
export type Form = Float64Array;

/**
 * A combination of moments that is free of the effects other than the target. At a target theta away from
 * its estimate, it equals `value - slope * theta`; its error is `noise` times a standard normal vector.
 */
export interface Moment {
  readonly value: number;
  readonly slope: number;
  readonly noise: Float64Array;
}

/** x'S y, passing over zeros: a restriction's row has at most six entries. */
export function covarianceOf(covariance: Matrix, x: Form, y: Form = x): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    if (x[i] === 0) continue;
    for (let j = 0; j < y.length; j++) total += x[i] * covariance.data[i * y.length + j] * y[j];
  }
  return total;
}

export function combineForms(forms: readonly Form[], weights: ArrayLike<number>): Form {
  const total = new Float64Array(forms[0].length);
  for (let i = 0; i < forms.length; i++) addScaledInPlace(total, weights[i], forms[i]);
  return total;
}

/** The estimates and a target, rescaled so that the target's standard error is 1. */
export class TrendModel {
  readonly pre: number;
  readonly post: number;
  readonly singular: boolean;
  /** The target's estimate and standard error, in the outcome's units. */
  readonly estimate: number;
  readonly se: number;
  /** One unit of the rescaled estimates, in the outcome's units. */
  readonly unit: number;
  readonly values: Float64Array;
  readonly covariance: Matrix;
  /** Weights on the periods after the reference; the largest is at `anchor`. */
  readonly target: Float64Array;
  readonly anchor: number;
  /** A root of the covariance of the earlier estimates and the target. */
  private readonly root: Matrix;

  constructor({ pre, values, covariance, singular }: Estimates, weights: ArrayLike<number>) {
    const form = tabulate(values.length, (i) => (i < pre ? 0 : weights[i - pre]));
    const size = form.reduce((total, weight) => total + Math.abs(weight), 0);
    const largestVariance = form.reduce((most, weight, i) => Math.max(most, weight ** 2 * entry(covariance, i, i)), 0);
    const variance = covarianceOf(covariance, form);
    if (!(variance > 1e-12 * largestVariance)) {
      throw new InputError('The "target" has no variance under this covariance matrix. Choose other weights.');
    }
    this.pre = pre;
    this.post = values.length - pre;
    this.singular = singular;
    this.estimate = dot(form, values);
    this.se = Math.sqrt(variance);
    this.unit = this.se / size;
    this.values = values.map((value) => value / this.unit);
    this.covariance = scale(covariance, this.unit ** -2);
    this.target = form.slice(pre).map((weight) => weight / size);
    this.anchor = this.target.reduce((best, weight, t, all) => (Math.abs(weight) > Math.abs(all[best]) ? t : best), 0);
    const kept = Array.from({ length: pre }, (_, i) => this.difference(0, i - pre));
    kept.push(form.map((weight) => weight / size));
    const { values: spectrum, vectors } = symmetricEigen(
      tabulateMatrix(pre + 1, pre + 1, (i, j) => covarianceOf(this.covariance, kept[i], kept[j])),
    );
    this.root = tabulateMatrix(pre + 1, pre + 1, (i, j) => entry(vectors, i, j) * Math.sqrt(Math.max(0, spectrum[j])));
  }

  /** The trend at time t (0 is the reference), differenced `order` times. */
  difference(order: number, t: number): Form {
    const form = new Float64Array(this.values.length);
    [[1], [1, -1], [1, -2, 1]][order].forEach((weight, lag) => {
      if (t !== lag) form[this.pre + t - lag - Number(t > lag)] = weight;
    });
    return form;
  }

  /** The differences that need no period after the reference. */
  earlierDifferences(order: number): Form[] {
    return Array.from({ length: this.pre + 1 - order }, (_, i) => this.difference(order, i + order - this.pre));
  }

  laterDifferences(order: number): Form[] {
    return Array.from({ length: this.post }, (_, i) => this.difference(order, i + 1));
  }

  /** The weights that give the target from the later differences. */
  differenceWeights(order: number): Float64Array {
    const weights = this.target.slice();
    for (let pass = 0; pass < order; pass++) for (let t = this.post - 2; t >= 0; t--) weights[t] += weights[t + 1];
    return weights;
  }

  sd(form: Form): number {
    return Math.sqrt(Math.max(0, covarianceOf(this.covariance, form)));
  }

  /** The moment `form - limit`. Exact for any sum of moments whose later part is a multiple of the target. */
  moment(form: Form, limit = 0): Moment {
    const { pre, root, values } = this;
    const slope = form[pre + this.anchor] / this.target[this.anchor];
    const noise = new Float64Array(pre + 1);
    let value = -limit;
    for (let i = 0; i <= pre; i++) {
      const weight = i < pre ? form[i] : slope;
      if (weight === 0) continue;
      if (i < pre) value += weight * values[i];
      for (let j = 0; j <= pre; j++) noise[j] += weight * root.data[i * (pre + 1) + j];
    }
    return { value, slope, noise };
  }
}

/** (a x + b y) / sd, with a floor under `sd` for a row that a singular covariance leaves without error. */
export function mixMoments(a: number, x: Moment, b: number, y: Moment, sd: number): Moment {
  const divisor = Math.max(sd, 1e-8);
  const noise = new Float64Array(x.noise.length);
  for (let j = 0; j < noise.length; j++) noise[j] = (a * x.noise[j] + b * y.noise[j]) / divisor;
  return { value: (a * x.value + b * y.value) / divisor, slope: (a * x.slope + b * y.slope) / divisor, noise };
}

export const standardised = (moment: Moment, sd: number): Moment => mixMoments(1, moment, 0, moment, sd);
