import { type Matrix, matrix, scaleRows, submatrix } from '../../../numerics/matrix';
import { crossProduct, multiply, rowGram } from '../../../numerics/products';
import { gather, range } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import { rowsWhere } from '../../../panel/table';
import { type Cells, widthOf } from './cells';

// When every coefficient is a unit's own, the gradient's block for a unit is its x times its errors. Products with
// the gradient are therefore small products unit by unit, and it is never formed.

interface UnitCells {
  /** The place of the unit's first cell among the errors, which run unit by unit. */
  readonly first: number;
  readonly periods: Int32Array;
  readonly x: Matrix;
  readonly y: Float64Array;
}

export interface UnitLoss {
  readonly units: readonly UnitCells[];
  readonly count: number;
  readonly periods: number;
  readonly width: number;
  readonly lipschitz: number;
  /** The highest rank whose factors fit in memory. */
  readonly mostRank: number;
}

const MOST_FACTOR_ENTRIES = 2e7;

/** The cells of the first `cells.periods` periods, less those with a weight of 0. */
export function unitLossOf(cells: Cells, lipschitz: number, weights?: Float64Array): UnitLoss {
  const { periods, starts, unitOf } = cells;
  const periodOf = new Int32Array(starts[periods]);
  for (let t = 0; t < periods; t++) periodOf.fill(t, starts[t], starts[t + 1]);
  const used = rowsWhere(periodOf.length, (cell) => weights?.[cell] !== 0);
  const grouped = groupRows(gather(unitOf, used), cells.units);
  const units = range(cells.units).map((i) => {
    const own = grouped.rows.subarray(grouped.starts[i], grouped.starts[i + 1]).map((place) => used[place]);
    const [x, y] = [submatrix(cells.x, own), gather(cells.y, own)];
    return { first: grouped.starts[i], periods: own.map((cell) => periodOf[cell]), x, y };
  });
  const width = widthOf(cells);
  return { units, count: used.length, periods, width, lipschitz, mostRank: Math.floor(MOST_FACTOR_ENTRIES / width) };
}

const errorsOf = (errors: Float64Array, { first, y }: UnitCells): Float64Array =>
  errors.subarray(first, first + y.length);

/** The gradient's transpose times directions in time. */
export function gradientOnPeriods({ units, width }: UnitLoss, errors: Float64Array, span: Matrix): Matrix {
  const product = matrix(width, span.cols);
  units.forEach((unit, i) => {
    const block = crossProduct(unit.x, submatrix(span, unit.periods), errorsOf(errors, unit));
    product.data.set(block.data, i * block.data.length);
  });
  return product;
}

/** The gradient times its transpose, periods by periods. */
export function gradientGram({ units, periods: size }: UnitLoss, errors: Float64Array): Matrix {
  const total = new Float64Array(size * size);
  for (const unit of units) {
    const { periods } = unit;
    const { rows, data } = rowGram(scaleRows(unit.x, errorsOf(errors, unit)));
    for (let s = 0; s < rows; s++) {
      const row = periods[s] * size;
      for (let t = 0; t < rows; t++) total[row + periods[t]] += data[s * rows + t];
    }
  }
  return matrix(size, size, total);
}

/**
 * The errors of `paths` times the leading `axes`, and the gradient there times all the axes. `earlierSlope` is that
 * product for the `earlier` errors, which costs little more in the same pass.
 */
export function visitAxes(
  loss: UnitLoss,
  axes: Matrix,
  paths: Matrix,
  earlier: Float64Array = new Float64Array(loss.count),
): { errors: Float64Array; slope: Matrix; earlierSlope: Matrix } {
  const { cols } = axes;
  const { cols: rank, data: heights } = paths;
  const errors = new Float64Array(loss.count);
  const slope = new Float64Array(loss.periods * cols);
  const earlierSlope = new Float64Array(slope.length);
  loss.units.forEach(({ first, periods, x, y }, i) => {
    const size = x.cols * cols;
    const exposures = multiply(x, matrix(x.cols, cols, axes.data.subarray(i * size, (i + 1) * size))).data;
    for (let cell = 0; cell < y.length; cell++) {
      const t = periods[cell];
      let error = -y[cell];
      for (let k = 0; k < rank; k++) error += exposures[cell * cols + k] * heights[t * rank + k];
      errors[first + cell] = error;
      const before = earlier[first + cell];
      for (let k = 0; k < cols; k++) {
        slope[t * cols + k] += error * exposures[cell * cols + k];
        earlierSlope[t * cols + k] += before * exposures[cell * cols + k];
      }
    }
  });
  return { errors, slope: matrix(loss.periods, cols, slope), earlierSlope: matrix(loss.periods, cols, earlierSlope) };
}
