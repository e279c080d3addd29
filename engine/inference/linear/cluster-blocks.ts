import { type Matrix, matrix, rowOf, submatrix } from '../../numerics/matrix';
import { gram, sandwich } from '../../numerics/products';
import { addScaledInPlace, tabulate } from '../../numerics/vector';
import { schurAdder } from '../../panel/absorb/reduced';
import type { ClusteredDesign } from './clustered-design';

// A cluster's rows of W^(1/2) U span few dimensions however many rows it has. Its block holds their coordinates in an
// orthonormal basis of that span, found from cross-products alone, so nothing grows with the size of the cluster.

/** The part of a block that the outcome does not affect. Clusters with equal designs share one. */
export interface Shape {
  readonly columns: Int32Array;
  /** F, dimensions by columns, with F'F = U_g' W_g U_g. */
  readonly design: Matrix;
  /** F A^- F': the cluster's block of the hat matrix. */
  readonly leverage: Matrix;
  /** F is triangular in these columns. */
  readonly pivots: readonly number[];
  /** The weight of the cluster's first row. */
  readonly weight: number;
}

export interface Block {
  readonly shape: Shape;
  readonly residuals: Float64Array;
}

const MOST_REMEMBERED_NUMBERS = 2e6;

/** U_g' W_g U_g, and U_g' W_g e_g as one more row. */
function crossProducts(design: ClusteredDesign, rows: Int32Array, width: number): Matrix {
  const { fit, slots, layout } = design;
  const sources = [...fit.columns, fit.residuals];
  const count = sources.length;
  const first = width + 1 - count;
  const local = new Float64Array(rows.length * count);
  sources.forEach((values, j) => {
    for (let i = 0; i < rows.length; i++) local[i * count + j] = values[rows[i]];
  });
  const weights = fit.weights && tabulate(rows.length, (i) => fit.weights![rows[i]]);
  const products = matrix(width + 1, width);
  const { data } = products;
  layout.others.forEach(({ codes }, f) => {
    for (let i = 0; i < rows.length; i++) {
      const slot = slots[layout.offsets[f] + codes[rows[i]]];
      const weight = weights ? weights[i] : 1;
      for (let j = 0; j < count; j++) data[(first + j) * width + slot] += weight * local[i * count + j];
    }
  });
  const dense = gram(matrix(rows.length, count, local), weights);
  for (let j = 0; j < count; j++) data.set(rowOf(dense, j).subarray(0, count - 1), (first + j) * width + first);
  for (let j = first; j < width; j++)
    for (let slot = 0; slot < first; slot++) data[slot * width + j] = data[j * width + slot];
  return products;
}

/**
 * A pivoted Cholesky factor. Pivots are judged against each column's size in the whole sample, because a column that is
 * only rounding inside this cluster must not count as a dimension.
 */
function rootOf(products: Matrix, sizes: Float64Array, floor: number): { design: Matrix; pivots: number[] } {
  const width = products.cols;
  const left = tabulate(width, (j) => products.data[j * width + j]);
  const factor = matrix(width, width);
  const pivots: number[] = [];
  while (pivots.length < width) {
    let [pivot, greatest] = [-1, floor];
    for (let j = 0; j < width; j++) if (left[j] > greatest * sizes[j]) [pivot, greatest] = [j, left[j] / sizes[j]];
    if (pivot < 0) break;
    const row = rowOf(factor, pivots.length);
    row.set(rowOf(products, pivot));
    for (let i = 0; i < pivots.length; i++) {
      const [start, share] = [i * width, factor.data[i * width + pivot]];
      for (let j = 0; j < width; j++) row[j] -= share * factor.data[start + j];
    }
    for (const done of pivots) row[done] = 0;
    const root = Math.sqrt(left[pivot]);
    for (let j = 0; j < width; j++) left[j] -= (row[j] /= root) ** 2;
    left[pivot] = 0;
    pivots.push(pivot);
  }
  return { design: matrix(pivots.length, width, factor.data.slice(0, pivots.length * width)), pivots };
}

/** Solves F' x = U_g' W_g e_g. */
function coordinates({ design, pivots }: Shape, moments: Float64Array): Float64Array {
  const left = moments.slice();
  return tabulate(pivots.length, (i) => {
    const value = left[pivots[i]] / design.data[i * design.cols + pivots[i]];
    addScaledInPlace(left, -value, rowOf(design, i));
    return value;
  });
}

function fingerprint(values: ArrayLike<number>, length: number): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += values[i] * (1 + ((i * 40503) & 0xffff) / 0x10000);
  return total;
}

function sameStart(a: ArrayLike<number>, b: ArrayLike<number>, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The function that gives a cluster's block. */
export function blockReader(design: ClusteredDesign): (cluster: number) => Block {
  const { fit, layout, levels, slots, inverse } = design;
  const addSchur = schurAdder(layout);
  const sizes = tabulate(design.size, (j) => (j < levels ? layout.totals[j] : 1 / inverse.data[j * design.size + j]));
  const known = new Map<number, { shape: Shape; products: Float64Array }>();
  let remembered = 0;

  function shapeOf(columns: Int32Array, products: Matrix, weight: number): Shape {
    const width = columns.length;
    const key = fingerprint(products.data, width * width) + fingerprint(columns, width);
    const match = known.get(key);
    if (
      match?.shape.weight === weight &&
      match.shape.columns.length === width &&
      sameStart(match.shape.columns, columns, width) &&
      sameStart(match.products, products.data, width * width)
    ) {
      return match.shape;
    }
    const ownSizes = tabulate(width, (j) => sizes[columns[j]]);
    const root = rootOf(products, ownSizes, 1e-14);
    const shape = { ...root, columns, weight, leverage: sandwich(root.design, submatrix(inverse, columns, columns)) };
    if ((remembered += 3 * width * width) < MOST_REMEMBERED_NUMBERS) known.set(key, { shape, products: products.data });
    return shape;
  }

  return (cluster) => {
    const rows = design.rowsOf(cluster);
    const columns = design.columnsOf(rows);
    const products = crossProducts(design, rows, columns.length);
    addSchur(rows, slots, products);
    const shape = shapeOf(columns, products, fit.weights?.[rows[0]] ?? 1);
    return { shape, residuals: coordinates(shape, rowOf(products, columns.length)) };
  };
}
