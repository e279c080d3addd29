import { type Matrix, matrix, rowOf, submatrix } from '../../numerics/matrix';
import { crossProduct } from '../../numerics/products';
import { range } from '../../numerics/vector';
import type { Layout } from '../../panel/absorb/layout';
import type { ReducedSystem } from '../../panel/absorb/reduced';
import type { LinearFit } from './fit';

/**
 * The model with one factor eliminated. Its design U holds the dummies of the other levels, less their means in that
 * factor, and then the fit's dense columns. A is U'WU.
 */
export interface Basis {
  readonly layout: Layout;
  /** The number of dummies; the dense columns follow them. */
  readonly levels: number;
  readonly size: number;
  /** J such that J'J is a generalised inverse of A. */
  readonly root: Matrix;
  /** Terms by columns of U: the coefficients are this times U'Wy. */
  readonly directions: Matrix;
}

export function basisOf(fit: LinearFit, layout: Layout, system: ReducedSystem): Basis {
  const { columnRoot, columnMap, indicators } = fit;
  const levelRoot = system.inverseRoot();
  const levels = layout.totals.length;
  const size = levels + columnRoot.cols;
  const root = matrix(levelRoot.rows + columnRoot.rows, size);
  for (let i = 0; i < levelRoot.rows; i++) rowOf(root, i).set(rowOf(levelRoot, i));
  for (let i = 0; i < columnRoot.rows; i++) rowOf(root, levelRoot.rows + i).set(rowOf(columnRoot, i), levels);

  const directions = matrix(columnMap.rows, size);
  for (let term = 0; term < columnMap.rows; term++) rowOf(directions, term).set(rowOf(columnMap, term), levels);
  if (indicators) {
    const own = range(indicators.count - 1).map((place) => layout.baseline + 1 + place);
    const onLevels = crossProduct(submatrix(levelRoot, undefined, own), levelRoot);
    own.forEach((_, term) => rowOf(directions, term).set(rowOf(onLevels, term)));
  }
  return { layout, levels, size, root, directions };
}

/** target += v v', for a v that is zero outside `places`. */
export function addSparseOuter({ cols, data }: Matrix, places: Int32Array, values: Float64Array): void {
  for (let i = 0; i < places.length; i++) {
    const start = places[i] * cols;
    for (let j = 0; j < places.length; j++) data[start + places[j]] += values[i] * values[j];
  }
}
