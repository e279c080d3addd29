import { InputError } from '../../contract/errors';
import { counted, quoted } from '../../contract/wording';
import { type Matrix, matrix } from '../../numerics/matrix';
import { addScaledInPlace } from '../../numerics/vector';
import type { Panel } from '../../panel/panel-index';

// These methods hold every variable as a units × periods matrix with zeros in the holes.

/** Refuses a grid on which `variables` matrices and their working copies would not fit in memory. */
export function requireRoom({ unit, time }: Panel, variables: number): void {
  if (unit.count * time.count * (3 * variables + 12) <= 5e8) return;
  throw new InputError(
    `${counted(unit.count, 'unit')} by ${counted(time.count, 'period')} with ${counted(variables, 'variable')} is too ` +
      `large to hold in memory. Check that ${quoted(time.name)} is the period, or use coarser periods or fewer covariates.`,
  );
}

export function onGrid({ unit, time }: Panel, values: ArrayLike<number>): Matrix {
  const data = new Float64Array(unit.count * time.count);
  for (let row = 0; row < values.length; row++) data[unit.codes[row] * time.count + time.codes[row]] = values[row];
  return matrix(unit.count, time.count, data);
}

/** 1 where there is a row, 0 in the holes. */
export const observedCells = (panel: Panel): Matrix => onGrid(panel, new Uint8Array(panel.unit.codes.length).fill(1));

export const cellsOf = (variables: readonly Matrix[]): Float64Array[] => variables.map(({ data }) => data);

/** Entry by entry. */
export function times(a: Matrix, { data: right }: Matrix): Matrix {
  const left = a.data;
  const data = new Float64Array(left.length);
  for (let i = 0; i < data.length; i++) data[i] = left[i] * right[i];
  return matrix(a.rows, a.cols, data);
}

/** target += sign × Σ slopes[k] x[k] */
export function addSlopesInPlace(target: Matrix, x: readonly Matrix[], slopes: ArrayLike<number>, sign = 1): Matrix {
  for (let k = 0; k < x.length; k++) addScaledInPlace(target.data, sign * slopes[k], x[k].data);
  return target;
}

/** base + sign × Σ slopes[k] x[k] */
export function addSlopes(base: Matrix, x: readonly Matrix[], slopes: ArrayLike<number>, sign = 1): Matrix {
  return addSlopesInPlace(matrix(base.rows, base.cols, base.data.slice()), x, slopes, sign);
}

/** [A B] */
export function sideBySide(a: Matrix, b: Matrix): Matrix {
  if (b.cols === 0) return a;
  const cols = a.cols + b.cols;
  const data = new Float64Array(a.rows * cols);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++) data[i * cols + j] = a.data[i * a.cols + j];
    for (let j = 0; j < b.cols; j++) data[i * cols + a.cols + j] = b.data[i * b.cols + j];
  }
  return matrix(a.rows, cols, data);
}

export const zerosLike = ({ rows, cols }: Matrix): Matrix => matrix(rows, cols);

/** For each period, the one `lag` places before it on the time grid; -1 where the sample has none. */
export function earlierPeriods(positions: readonly number[], lag: number): number[] {
  const periodAt = new Map(positions.map((position, period) => [position, period]));
  return positions.map((position) => periodAt.get(position - lag) ?? -1);
}
