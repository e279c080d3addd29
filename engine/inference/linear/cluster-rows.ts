import { copyOf, type Matrix, matrix, rowOf, scaleColumns } from '../../numerics/matrix';
import { rowGram } from '../../numerics/products';
import { gather, ones } from '../../numerics/vector';
import type { ClusteredDesign } from './clustered-design';

/** Changes a vector over the cluster's rows in place, and returns it. */
export type Change = (vector: Float64Array) => Float64Array;

export function onRows(change: Change, vectors: Matrix): Matrix {
  const changed = copyOf(vectors);
  for (let i = 0; i < changed.rows; i++) change(rowOf(changed, i));
  return changed;
}

export const times =
  (factors: Float64Array): Change =>
  (vector) => {
    for (let i = 0; i < vector.length; i++) vector[i] *= factors[i];
    return vector;
  };

export interface LocalDesign {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** U*', columns by rows. */
  readonly design: Matrix;
  readonly weights: Float64Array;
  readonly roots: Float64Array;
  /** The eliminated factor's level in each row, in order; absent when there is none. */
  readonly levels?: Int32Array;
  /** Removes the eliminated factor from a whitened vector. */
  readonly demean: Change;
}

export function localDesign(
  { fit, layout, slots, levels, rowsOf, columnsOf }: ClusteredDesign,
  cluster: number,
): LocalDesign {
  const { main, mainInverse, others, offsets } = layout;
  const rows = rowsOf(cluster);
  const columns = columnsOf(rows);
  const size = rows.length;
  const weights = fit.weights ? gather(fit.weights, rows) : ones(size);
  const roots = weights.map(Math.sqrt);
  const demean: Change = (vector) => {
    for (let from = 0, to = 0; main && from < size; from = to) {
      const level = main.codes[rows[from]];
      let total = 0;
      for (; to < size && main.codes[rows[to]] === level; to++) total += roots[to] * vector[to];
      for (let i = from; i < to; i++) vector[i] -= roots[i] * total * mainInverse[level];
    }
    return vector;
  };
  const design = matrix(columns.length, size);
  others.forEach(({ codes }, f) => {
    for (let i = 0; i < size; i++) design.data[slots[offsets[f] + codes[rows[i]]] * size + i] = roots[i];
  });
  columns.forEach((column, place) => {
    const values = rowOf(design, place);
    if (column < levels) demean(values);
    else for (let i = 0; i < size; i++) values[i] = roots[i] * fit.columns[column - levels][rows[i]];
  });
  return { rows, columns, design, weights, roots, demean, levels: main && rows.map((row) => main.codes[row]) };
}

/** U*' W U*, the working covariance of the moments under the identity model. */
export function weightedMoments(design: ClusteredDesign): Matrix {
  const total = matrix(design.size, design.size);
  for (let cluster = 0; cluster < design.clusters; cluster++) {
    const local = localDesign(design, cluster);
    const { columns } = local;
    const { data } = rowGram(scaleColumns(local.design, local.roots));
    for (let i = 0; i < columns.length; i++) {
      for (let j = 0; j < columns.length; j++)
        total.data[columns[i] * total.cols + columns[j]] += data[i * columns.length + j];
    }
  }
  return total;
}
