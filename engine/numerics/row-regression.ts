import { withKernels } from './kernels/runtime';
import { type Matrix, matrix } from './matrix';

function regress(x: Matrix, byRow: boolean, basis: Matrix, ridges?: ArrayLike<number>): Matrix {
  const [count, between, within] = byRow ? [x.rows, x.cols, 1] : [x.cols, 1, x.cols];
  const { rows: length, cols: rank } = basis;
  return withKernels((kernels, heap) => {
    const out = heap.reserve(count * rank);
    const added = ridges ? heap.put(ridges) : heap.zeros(rank);
    kernels.regressEachRow(out, heap.put(x.data), between, within, count, length, heap.put(basis.data), rank, added);
    return matrix(count, rank, heap.read(out, count * rank));
  });
}

/**
 * Each row's least-squares coefficients on `basis` (cols x r), passing over NaN. A collinear column gets zero.
 * `ridges` penalises the square of each coefficient.
 */
export const regressRows = (x: Matrix, basis: Matrix, ridges?: ArrayLike<number>): Matrix =>
  regress(x, true, basis, ridges);

/** The same for each column, on a basis of rows x r. */
export const regressColumns = (x: Matrix, basis: Matrix): Matrix => regress(x, false, basis);
