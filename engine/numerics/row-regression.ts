import { withKernels } from './kernels/runtime';
import { type Matrix, matrix } from './matrix';

function regress(data: Float64Array, count: number, between: number, within: number, basis: Matrix): Matrix {
  return withKernels((kernels, heap) => {
    const out = heap.reserve(count * basis.cols);
    kernels.regressEachRow(out, heap.put(data), between, within, count, basis.rows, heap.put(basis.data), basis.cols);
    return matrix(count, basis.cols, heap.read(out, count * basis.cols));
  });
}

/** Each row's least-squares coefficients on `basis` (cols x r), passing over NaN. A collinear column gets zero. */
export const regressRows = (x: Matrix, basis: Matrix): Matrix => regress(x.data, x.rows, x.cols, 1, basis);

/** The same for each column, on a basis of rows x r. */
export const regressColumns = (x: Matrix, basis: Matrix): Matrix => regress(x.data, x.cols, 1, x.cols, basis);
