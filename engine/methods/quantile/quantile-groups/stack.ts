import { type Matrix, matrix } from '../../../numerics/matrix';
import { sum } from '../../../numerics/vector';

/** The rows, unit by unit. */
export interface Stack {
  readonly design: Matrix;
  readonly y: Float64Array;
  /** Unit i has the rows from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  readonly band: Band;
}

/** The design again, each row cut to the even `span` of entries, from its place in `firsts`, outside which it is zero. */
interface Band {
  readonly entries: Float64Array;
  readonly firsts: Int32Array;
  readonly span: number;
}

export const even = (count: number): number => count + (count & 1);

function bandOf({ rows, cols, data }: Matrix): Band {
  const firsts = new Int32Array(rows);
  let span = 2;
  for (let t = 0; t < rows; t++) {
    let [first, end] = [0, cols];
    while (first < cols && data[t * cols + first] === 0) first++;
    while (end > first && data[t * cols + end - 1] === 0) end--;
    firsts[t] = first;
    span = Math.max(span, even(end - first));
  }
  const entries = new Float64Array(rows * span);
  for (let t = 0; t < rows; t++) {
    const first = (firsts[t] = Math.min(firsts[t], even(cols) - span));
    for (let b = first; b < Math.min(cols, first + span); b++) entries[t * span + b - first] = data[t * cols + b];
  }
  return { entries, firsts, span };
}

export const stackRows = (design: Matrix, y: Float64Array, starts: Int32Array): Stack => ({
  design,
  y,
  starts,
  band: bandOf(design),
});

/** An odd count of coefficients needs a zero after it, which the band may reach. */
export function residualAt({ band: { entries, firsts, span }, y }: Stack, row: number, padded: Float64Array): number {
  let residual = y[row];
  for (let b = 0, first = firsts[row]; b < span; b++) residual -= entries[row * span + b] * padded[first + b];
  return residual;
}

export const unitCount = ({ starts }: Stack): number => starts.length - 1;

/** The rows of some units, from values stacked like the outcome with `width` to a row. */
export function rowsOf({ starts }: Stack, members: readonly number[], values: Float64Array, width = 1): Float64Array {
  const taken = new Float64Array(width * sum(members.map((i) => starts[i + 1] - starts[i])));
  let filled = 0;
  for (const i of members) {
    taken.set(values.subarray(width * starts[i], width * starts[i + 1]), filled);
    filled += width * (starts[i + 1] - starts[i]);
  }
  return taken;
}

export function designOf(stack: Stack, members: readonly number[]): Matrix {
  const { cols, data } = stack.design;
  const taken = rowsOf(stack, members, data, cols);
  return matrix(taken.length / cols, cols, taken);
}
