import { InputError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { diagonal, entry, fromColumns, type Matrix, matrix, scale, transpose } from '../../../numerics/matrix';
import { crossProduct, gram, multiply } from '../../../numerics/products';
import { addScaledInPlace } from '../../../numerics/vector';
import { type FactorPanel, groupSize } from './panel';
import { lessCovariates, rowsOfGroup, type Transformed } from './transform';

// The moment conditions that quasi-long differencing sets to zero.

/** What the estimates for any number of factors share. Everything is over the never treated. */
export interface Moments {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  readonly w: Matrix;
  /** The means of y w' and of each x w': periods by instruments. */
  readonly yw: Matrix;
  readonly xw: readonly Matrix[];
}

export function momentsOf(panel: FactorPanel, transformed: Transformed, corrected: boolean): Moments {
  const never = (values: Matrix): Matrix => rowsOfGroup(panel, values, 0);
  const raw = never(fromColumns(panel.instruments, panel.y.rows));
  const residuals = transformed.residualize(raw);
  const { dropped } = orderedCholesky(gram(residuals), 1e-12, diagonal(gram(raw)));
  if (dropped.length) {
    throw new InputError(
      `The instrument ${quoted(panel.names.instruments[dropped[0]])} is constant, or collinear with the other instruments or ` +
        'the trend covariates, among the never treated. Remove it.',
    );
  }
  const w = corrected ? residuals : raw;
  const withW = (values: Matrix): Matrix => scale(crossProduct(values, w), 1 / groupSize(panel, 0));
  const [y, x] = [never(transformed.y), transformed.x.map(never)];
  return { y, x, w, yw: withW(y), xw: x.map(withW) };
}

export const lastRows = (values: Matrix, count: number): Matrix =>
  matrix(count, values.cols, values.data.subarray((values.rows - count) * values.cols));

/** The moment conditions of periods `first` to T - p, as functions of the parameters. */
export class Conditions {
  readonly rows: number;

  constructor(
    private readonly moments: Moments,
    private readonly count: number,
    private readonly first: number,
  ) {
    this.rows = moments.y.cols - count - first;
  }

  slopes(parameters: Float64Array): Float64Array {
    return parameters.subarray(this.rows * this.count);
  }

  /** H = [I, Theta] applied to a matrix with one row a period. */
  private differenced(values: Matrix, parameters: Float64Array): Float64Array {
    const { rows, count, first } = this;
    const result = values.data.slice(first * values.cols, (first + rows) * values.cols);
    if (count > 0)
      addScaledInPlace(
        result,
        1,
        multiply(matrix(rows, count, parameters.subarray(0, rows * count)), lastRows(values, count)).data,
      );
    return result;
  }

  products(parameters: Float64Array): Matrix {
    return lessCovariates(this.moments.yw, this.moments.xw, this.slopes(parameters));
  }

  mean(parameters: Float64Array): Matrix {
    return matrix(this.rows * this.moments.w.cols, 1, this.differenced(this.products(parameters), parameters));
  }

  jacobian(parameters: Float64Array): Matrix {
    const { rows, count } = this;
    const q = this.moments.w.cols;
    const last = lastRows(this.products(parameters), count);
    const jacobian = matrix(rows * q, parameters.length);
    const bySlope = this.moments.xw.map((values) => this.differenced(values, parameters));
    for (let moment = 0; moment < rows * q; moment++) {
      const at = moment * parameters.length;
      for (let f = 0; f < count; f++)
        jacobian.data[at + Math.floor(moment / q) * count + f] = entry(last, f, moment % q);
      bySlope.forEach((column, k) => (jacobian.data[at + rows * count + k] = -column[moment]));
    }
    return jacobian;
  }

  /** Units by moments. */
  byUnit(parameters: Float64Array): Matrix {
    const { y, x, w } = this.moments;
    const differences = this.differenced(transpose(lessCovariates(y, x, this.slopes(parameters))), parameters);
    const result = matrix(y.rows, this.rows * w.cols);
    for (let unit = 0, at = 0; unit < y.rows; unit++) {
      for (let t = 0; t < this.rows; t++) {
        for (let j = 0; j < w.cols; j++) result.data[at++] = differences[t * y.rows + unit] * w.data[unit * w.cols + j];
      }
    }
    return result;
  }
}
