import { type Matrix, matrix, submatrix } from '../../../numerics/matrix';
import { gather } from '../../../numerics/vector';
import type { Model } from './options';

/**
 * The observed cells in period order. The coefficient matrix G has a row for each period (the paper's transpose),
 * holding `own` entries for each unit and then those that all units share.
 */
export interface Cells {
  readonly model: Model;
  readonly units: number;
  readonly periods: number;
  /** The cells of period t run from `starts[t]` to `starts[t + 1]`. */
  readonly starts: Int32Array;
  readonly unitOf: Int32Array;
  readonly y: Float64Array;
  /** A row for each cell. The first `own` columns meet the unit's own coefficients. */
  readonly x: Matrix;
  readonly own: number;
  /** G is held as thin factors, never whole. Every coefficient must then be a unit's own. */
  readonly thin?: boolean;
}

export const widthOf = ({ units, own, x }: Cells): number => units * own + x.cols - own;

/** The earliest periods, as views. */
export function windowOf(cells: Cells, periods: number): Cells {
  const count = cells.starts[periods];
  const x = matrix(count, cells.x.cols, cells.x.data.subarray(0, count * cells.x.cols));
  return { ...cells, periods, x, y: cells.y.subarray(0, count) };
}

/** The listed cells, which must be in ascending order. */
export function takeCells(cells: Cells, kept: Int32Array): Cells {
  let before = 0;
  const starts = cells.starts.map((start) => {
    while (kept[before] < start) before++;
    return before;
  });
  const unitOf = kept.map((cell) => cells.unitOf[cell]);
  return { ...cells, starts, unitOf, y: gather(cells.y, kept), x: submatrix(cells.x, kept) };
}

/** Writes x'γ for the cells of period t into `fits`, with γ starting at `offset`. */
export function fitPeriod(cells: Cells, t: number, gamma: Float64Array, offset: number, fits: Float64Array): void {
  const { starts, unitOf, own, units } = cells;
  const { cols, data: x } = cells.x;
  const shared = offset + (units - 1) * own;
  for (let cell = starts[t]; cell < starts[t + 1]; cell++) {
    const block = offset + unitOf[cell] * own;
    let fit = 0;
    for (let j = 0; j < own; j++) fit += x[cell * cols + j] * gamma[block + j];
    for (let j = own; j < cols; j++) fit += x[cell * cols + j] * gamma[shared + j];
    fits[cell] = fit;
  }
}

/** Each cell's fit from a whole G, or from one row of coefficients that serves every period. */
export function fitCells(cells: Cells, gamma: Float64Array): Float64Array {
  const width = widthOf(cells);
  const fits = new Float64Array(cells.y.length);
  for (let t = 0; t < cells.periods; t++) fitPeriod(cells, t, gamma, gamma.length > width ? t * width : 0, fits);
  return fits;
}

/** λ / c, by equations (9), (19) and (24). */
export function penaltyUnit({ model, units, periods, x }: Cells): number {
  const size = model === 'homogeneous' ? units * (x.cols + periods) : units * x.cols + periods;
  return Math.sqrt(size * Math.log(units));
}

/** The paper's threshold δ on the eigenvalues, from its section 6. */
export const paperThreshold = (cells: Cells): number =>
  (2 * penaltyUnit(cells) ** 2) / (cells.model === 'homogeneous' ? cells.units ** 1.5 : 1);

export interface FitMeasures {
  readonly total?: number;
  readonly timeSeries?: number;
  readonly crossSection?: number;
}

/** The uncentred R² of equations (32) to (37), over the cells from period `first` on. */
export function fitMeasures({ units, periods, starts, unitOf, y }: Cells, fits: Float64Array, first = 0): FitMeasures {
  const sums = (length: number): Float64Array[] => [new Float64Array(length), new Float64Array(length)];
  const [overall, byUnit, byPeriod] = [sums(1), sums(units), sums(periods)];
  for (let t = first; t < periods; t++) {
    for (let cell = starts[t]; cell < starts[t + 1]; cell++) {
      for (let side = 0; side < 2; side++) {
        const square = (side ? y[cell] : y[cell] - fits[cell]) ** 2;
        overall[side][0] += square;
        byUnit[side][unitOf[cell]] += square;
        byPeriod[side][t] += square;
      }
    }
  }
  const explained = ([errors, squares]: Float64Array[]): number | undefined => {
    const shares = Array.from(errors).flatMap((error, k) => (squares[k] > 0 ? error / squares[k] : []));
    return shares.length ? 1 - shares.reduce((total, share) => total + share) / shares.length : undefined;
  };
  return { total: explained(overall), timeSeries: explained(byUnit), crossSection: explained(byPeriod) };
}
