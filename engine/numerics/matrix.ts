/** Row-major: entry (i, j) is `data[i * cols + j]`. Plain data, so it can cross threads. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** Zeros, or a view of `data`. */
export const matrix = (rows: number, cols: number, data: Float64Array = new Float64Array(rows * cols)): Matrix => ({
  rows,
  cols,
  data,
});

/** A view, not a copy. */
export const rowOf = ({ cols, data }: Matrix, row: number): Float64Array => data.subarray(row * cols, (row + 1) * cols);

export const entry = ({ cols, data }: Matrix, row: number, col: number): number => data[row * cols + col];

export const copyOf = ({ rows, cols, data }: Matrix): Matrix => matrix(rows, cols, data.slice());

export function tabulateMatrix(rows: number, cols: number, valueAt: (row: number, col: number) => number): Matrix {
  const data = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) data[i * cols + j] = valueAt(i, j);
  return matrix(rows, cols, data);
}

export function fromDiagonal(values: ArrayLike<number>): Matrix {
  const size = values.length;
  const result = matrix(size, size);
  for (let i = 0; i < size; i++) result.data[i * size + i] = values[i];
  return result;
}

export const identity = (size: number): Matrix => fromDiagonal(new Float64Array(size).fill(1));

export function fromRows(rows: readonly ArrayLike<number>[], cols = rows[0]?.length ?? 0): Matrix {
  const result = matrix(rows.length, cols);
  rows.forEach((row, i) => result.data.set(row, i * cols));
  return result;
}

/** Give `rows` where the list may be empty. */
export function fromColumns(columns: readonly ArrayLike<number>[], rows = columns[0]?.length ?? 0): Matrix {
  const cols = columns.length;
  const data = new Float64Array(rows * cols);
  for (let j = 0; j < cols; j++) {
    const column = columns[j];
    for (let i = 0; i < rows; i++) data[i * cols + j] = column[i];
  }
  return matrix(rows, cols, data);
}

export const toRows = (a: Matrix): number[][] => Array.from({ length: a.rows }, (_, i) => Array.from(rowOf(a, i)));

/** A copy. */
export function columnOf({ rows, cols, data }: Matrix, col: number): Float64Array {
  const column = new Float64Array(rows);
  for (let i = 0; i < rows; i++) column[i] = data[i * cols + col];
  return column;
}

export const toColumns = (a: Matrix): Float64Array[] => Array.from({ length: a.cols }, (_, j) => columnOf(a, j));

export function diagonal({ rows, cols, data }: Matrix): Float64Array {
  const values = new Float64Array(Math.min(rows, cols));
  for (let i = 0; i < values.length; i++) values[i] = data[i * cols + i];
  return values;
}

export const trace = (a: Matrix): number => diagonal(a).reduce((total, value) => total + value, 0);

export function transpose({ rows, cols, data }: Matrix): Matrix {
  const flipped = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) flipped[j * rows + i] = data[i * cols + j];
  return matrix(cols, rows, flipped);
}

/** The listed rows and columns, in the order listed; `undefined` keeps them all. */
export function submatrix(a: Matrix, rows: ArrayLike<number> | undefined, cols?: ArrayLike<number>): Matrix {
  const height = rows?.length ?? a.rows;
  const width = cols?.length ?? a.cols;
  const data = new Float64Array(height * width);
  for (let i = 0; i < height; i++) {
    const start = (rows ? rows[i] : i) * a.cols;
    for (let j = 0; j < width; j++) data[i * width + j] = a.data[start + (cols ? cols[j] : j)];
  }
  return matrix(height, width, data);
}

export function leadingColumns(a: Matrix, count: number): Matrix {
  const data = new Float64Array(a.rows * count);
  for (let i = 0; i < a.rows; i++) for (let j = 0; j < count; j++) data[i * count + j] = a.data[i * a.cols + j];
  return matrix(a.rows, count, data);
}

/** A + weight B */
export function add(a: Matrix, b: Matrix, weight = 1): Matrix {
  if (a.rows !== b.rows || a.cols !== b.cols) throw new RangeError('The matrices differ in shape.');
  const data = new Float64Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] + weight * b.data[i];
  return matrix(a.rows, a.cols, data);
}

export const subtract = (a: Matrix, b: Matrix): Matrix => add(a, b, -1);

export function scale(a: Matrix, factor: number): Matrix {
  const data = new Float64Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = factor * a.data[i];
  return matrix(a.rows, a.cols, data);
}

/** diag(factors) A */
export function scaleRows({ rows, cols, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const scaled = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) scaled[i * cols + j] = factors[i] * data[i * cols + j];
  return matrix(rows, cols, scaled);
}

/** A diag(factors) */
export function scaleColumns({ rows, cols, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const scaled = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) scaled[i * cols + j] = factors[j] * data[i * cols + j];
  return matrix(rows, cols, scaled);
}

/** (A + A') / 2 */
export const symmetrized = (a: Matrix): Matrix =>
  tabulateMatrix(a.rows, a.cols, (i, j) => (entry(a, i, j) + entry(a, j, i)) / 2);
