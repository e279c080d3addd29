import { type Matrix, matrix, rowOf, submatrix } from '../../numerics/matrix';
import { gramOfColumns, sandwich } from '../../numerics/products';
import { gather, gatherIntegers, tabulate } from '../../numerics/vector';
import { schurAdder } from '../../panel/absorb/reduced';
import type { ClusteredDesign } from './clustered-design';
import { type Complement, complementOf } from './matrix-powers';

// A cluster's rows of W^(1/2) U span few dimensions however many rows it has. Its block holds their coordinates in an
// orthonormal basis of that span, found from cross-products alone, so nothing grows with the size of the cluster.

/** The part of a block that the outcome does not affect. Clusters with equal designs share one. */
export interface Shape {
  readonly columns: Int32Array;
  /** F, dimensions by columns, with F'F = U_g' W_g U_g. */
  readonly design: Matrix;
  /** F A^- F': the cluster's block of the hat matrix. */
  readonly leverage: Matrix;
  /** The powers of I less that block. */
  complement(): Complement;
  /** F is triangular in these columns. */
  readonly pivots: readonly number[];
  /** The weight of the cluster's first row. */
  readonly weight: number;
}

export interface Block {
  readonly shape: Shape;
  readonly residuals: Float64Array;
}

const MOST_REMEMBERED_NUMBERS = 3e6;
const MOST_REMEMBERED_BLOCKS = 5000;
/** A dimension with less than this share of a column's sum of squares is rounding. */
const NEGLIGIBLE = 1e-14;

/** Adds each row's weight times its value to `sums`, at the slot of the row's level. */
function addBySlot(sums: Float64Array, slots: Int32Array, values: Float64Array, weights?: Float64Array): void {
  for (let i = 0; i < slots.length; i++) sums[slots[i]] += weights ? weights[i] * values[i] : values[i];
}

/** U_g' W_g U_g, and U_g' W_g e_g as one more row. */
function crossProducts(design: ClusteredDesign, rows: Int32Array, width: number): Matrix {
  const { fit, slots, layout } = design;
  const count = fit.columns.length + 1;
  const first = width + 1 - count;
  const local = [...fit.columns, fit.residuals].map((values) => gather(values, rows));
  const weights = fit.weights && gather(fit.weights, rows);
  const products = matrix(width + 1, width);
  const { data } = products;
  layout.others.forEach(({ codes }, f) => {
    const own = gatherIntegers(slots.subarray(layout.offsets[f]), gatherIntegers(codes, rows));
    local.forEach((values, j) => addBySlot(rowOf(products, first + j), own, values, weights));
  });
  const dense = gramOfColumns(local, weights);
  for (let j = 0; j < count; j++) data.set(rowOf(dense, j).subarray(0, count - 1), (first + j) * width + first);
  for (let j = first; j < width; j++)
    for (let slot = 0; slot < first; slot++) data[slot * width + j] = data[j * width + slot];
  return products;
}

/**
 * A pivoted Cholesky factor. Pivots are judged against each column's size in the whole sample, because a column that is
 * only rounding inside this cluster must not count as a dimension.
 */
function rootOf(
  { cols: width, data }: Matrix,
  sizes: Float64Array,
  scratch: Float64Array,
): { design: Matrix; pivots: number[] } {
  const left = scratch.subarray(width * width);
  for (let j = 0; j < width; j++) left[j] = data[j * width + j];
  const pivots: number[] = [];
  for (let row = 0; pivots.length < width; row += width) {
    let pivot = -1;
    let greatest = NEGLIGIBLE;
    for (let j = 0; j < width; j++) {
      if (!(left[j] > greatest * sizes[j])) continue;
      pivot = j;
      greatest = left[j] / sizes[j];
    }
    if (pivot < 0) break;
    const root = Math.sqrt(left[pivot]);
    for (let j = 0; j < width; j++) {
      // A column that has been a pivot is marked by -Infinity.
      let value = 0;
      if (left[j] !== -Infinity) {
        value = data[pivot * width + j];
        for (let earlier = 0; earlier < row; earlier += width) value -= scratch[earlier + pivot] * scratch[earlier + j];
      }
      scratch[row + j] = value /= root;
      left[j] -= value * value;
    }
    left[pivot] = -Infinity;
    pivots.push(pivot);
  }
  return { design: matrix(pivots.length, width, scratch.slice(0, pivots.length * width)), pivots };
}

/** Solves F' x = U_g' W_g e_g, whose right side is the last row of `products`. */
function coordinates({ design: { cols, data }, pivots }: Shape, products: Matrix): Float64Array {
  const solution = new Float64Array(pivots.length);
  for (let i = 0; i < pivots.length; i++) {
    let value = products.data[cols * cols + pivots[i]];
    for (let earlier = 0; earlier < i; earlier++) value -= solution[earlier] * data[earlier * cols + pivots[i]];
    solution[i] = value / data[i * cols + pivots[i]];
  }
  return solution;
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

function createReader(design: ClusteredDesign): (cluster: number) => Block {
  const { fit, layout, levels, slots, inverse } = design;
  const addSchur = schurAdder(layout);
  const sizes = tabulate(design.size, (j) => (j < levels ? layout.totals[j] : 1 / inverse.data[j * design.size + j]));
  const known = new Map<number, { shape: Shape; products: Float64Array }>();
  let remembered = 0;
  let scratch = new Float64Array();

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
    if (scratch.length < products.data.length) scratch = new Float64Array(products.data.length);
    const root = rootOf(products, ownSizes, scratch);
    const leverage = sandwich(root.design, submatrix(inverse, columns, columns));
    let complement: Complement | undefined;
    const shape = {
      design: root.design,
      pivots: root.pivots,
      columns,
      weight,
      leverage,
      complement: () => (complement ??= complementOf(leverage)),
    };
    if ((remembered += 4 * width * width) < MOST_REMEMBERED_NUMBERS) known.set(key, { shape, products: products.data });
    return shape;
  }

  const blocks: Block[] = [];
  return (cluster) => {
    if (blocks[cluster]) return blocks[cluster];
    const rows = design.rowsOf(cluster);
    const columns = design.columnsOf(rows);
    const products = crossProducts(design, rows, columns.length);
    addSchur(rows, slots, products);
    const shape = shapeOf(columns, products, fit.weights?.[rows[0]] ?? 1);
    const block = { shape, residuals: coordinates(shape, products) };
    if (design.clusters <= MOST_REMEMBERED_BLOCKS && remembered < MOST_REMEMBERED_NUMBERS) blocks[cluster] = block;
    return block;
  };
}

const readers = new WeakMap<ClusteredDesign, (cluster: number) => Block>();

/** The function that gives a cluster's block. CR2 and the deletions share it, and what it remembers. */
export function blockReader(design: ClusteredDesign): (cluster: number) => Block {
  if (!readers.has(design)) readers.set(design, createReader(design));
  return readers.get(design)!;
}
