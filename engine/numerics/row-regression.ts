import { withKernels } from './kernels/runtime';
import { type Matrix, matrix } from './matrix';

/**
 * Each row's least-squares coefficients on `basis` (cols x r), passing over NaN. A collinear column gets zero.
 * `ridges` penalises the square of each coefficient.
 */
export function regressRows({ rows, cols, data }: Matrix, basis: Matrix, ridges?: ArrayLike<number>): Matrix {
  const rank = basis.cols;
  return withKernels((kernels, heap) => {
    const out = heap.reserve(rows * rank);
    const added = ridges ? heap.put(ridges) : heap.zeros(rank);
    kernels.regressEachRow(out, heap.put(data), rows, cols, heap.put(basis.data), rank, added);
    return matrix(rows, rank, heap.read(out, rows * rank));
  });
}
