import { type Address, type Heap, withKernels } from '../../../numerics/kernels/runtime';
import { copyOf, type Matrix, rowOf, submatrix, transpose } from '../../../numerics/matrix';
import { crossProduct, gram } from '../../../numerics/products';
import { rowsWhere } from '../../../panel/table';
import type { Known } from '../effects';

export interface Imputer {
  readonly observed: Matrix;
  readonly known: Known;
  readonly rank: number;
  /** Singular values are lowered by this much. */
  readonly shrink?: number;
}

/** A matrix in the kernels' memory, where it stays for all the sweeps. */
interface Resident {
  readonly at: Address;
  readonly rows: number;
  readonly cols: number;
  readonly rowStep: number;
  readonly colStep: number;
}

const resident = (at: Address, rows: number, cols: number): Resident => ({ at, rows, cols, rowStep: cols, colStep: 1 });

const flipped = (a: Resident): Resident => ({
  at: a.at,
  rows: a.cols,
  cols: a.rows,
  rowStep: a.colStep,
  colStep: a.rowStep,
});

/**
 * A function that leaves in `rest` what the additive effects and the principal components do not explain of `gappy`,
 * the rows with holes. The complete rows enter only through moments that are formed once.
 */
function residualStep(
  heap: Heap,
  { known, rank, shrink = 0 }: Imputer,
  start: Matrix,
  split: Int32Array[],
): { gappy: Resident; rest: Resident; step(): void } {
  const { kernels } = heap;
  const put = ({ rows, cols, data }: Matrix): Resident => resident(heap.put(data), rows, cols);
  const room = (rows: number, cols: number): Resident => resident(heap.reserve(rows * cols), rows, cols);
  const copy = (to: Resident, from: Resident): void => kernels.copy(to.at, from.at, from.rows * from.cols);
  function add(c: Resident, weight: number, a: Resident, b: Resident, lower = false): void {
    kernels.addProduct(
      c.at,
      c.cols,
      c.rows,
      c.cols,
      a.cols,
      weight,
      a.at,
      a.rowStep,
      a.colStep,
      b.at,
      b.rowStep,
      b.colStep,
      lower,
    );
  }
  function set(c: Resident, a: Resident, b: Resident): void {
    kernels.clear(c.at, c.rows * c.cols);
    add(c, 1, a, b);
  }

  const [withHoles, complete] = split;
  const { cols } = start;
  const whole = submatrix(start, complete);
  const [wholeMoments, wholeEffects] = [gram(whole), crossProduct(whole, submatrix(known.loadings, complete))].map(put);
  const [gappy, loadings, factors] = [
    submatrix(start, withHoles),
    submatrix(known.loadings, withHoles),
    known.factors,
  ].map(put);
  const [moments, effects, rest] = [room(cols, cols), room(cols, loadings.cols), room(gappy.rows, cols)];
  const [spill, core, levels] = [
    room(cols, factors.cols),
    room(factors.cols, factors.cols),
    room(gappy.rows, factors.cols),
  ];
  const [values, vectors, scores] = [heap.reserve(cols), room(cols, rank), room(rank, gappy.rows)];

  function step(): void {
    copy(moments, wholeMoments);
    add(moments, 1, flipped(gappy), gappy, true);
    kernels.mirrorLower(moments.at, cols);
    copy(rest, gappy);
    if (loadings.cols) {
      copy(effects, wholeEffects);
      add(effects, 1, flipped(gappy), loadings);
      add(moments, -1, effects, flipped(effects));
      add(rest, -1, loadings, flipped(effects));
    }
    if (factors.cols) {
      // M G M, for the residual maker M of the known factors, as a symmetric update of G.
      set(spill, moments, factors);
      set(core, flipped(factors), spill);
      add(spill, -0.5, factors, core);
      add(moments, -1, spill, flipped(factors), true);
      add(moments, -1, factors, flipped(spill), true);
      set(levels, rest, factors);
      add(rest, -1, levels, flipped(factors));
    }
    kernels.solveSymmetric(moments.at, cols, rank, -Infinity, values, vectors.at);
    set(scores, flipped(vectors), flipped(rest));
    if (shrink > 0) {
      const squares = heap.view(values, rank);
      squares.set(squares.map((square) => (square > shrink ** 2 ? 1 - shrink / Math.sqrt(square) : 0)));
      kernels.weighRows(scores.at, scores.at, values, rank, gappy.rows);
    }
    add(rest, -1, flipped(scores), flipped(vectors));
  }
  return { gappy, rest, step };
}

/** Moves each hole to its fitted value, and tells whether the move was within the tolerance. */
function refill(cells: Float64Array, residuals: Float64Array, holes: Int32Array, tolerance: number): boolean {
  let change = 0;
  let size = 0;
  for (let k = 0; k < holes.length; k++) {
    const cell = holes[k];
    change += residuals[cell] * residuals[cell];
    size += cells[cell] * cells[cell];
    cells[cell] -= residuals[cell];
  }
  return change <= tolerance * size;
}

/**
 * Fills the holes of `start` with its own fit until their squared change is under `tolerance` of their sum of
 * squares: Algorithm 1, or with `shrink` step 1 of Algorithm 2.
 */
export function fillHoles(imputer: Imputer, start: Matrix, tolerance: number, mostSweeps: number): Matrix {
  const { observed, known } = imputer;
  if (start.rows < start.cols) {
    const turned = {
      ...imputer,
      observed: transpose(observed),
      known: { factors: known.loadings, loadings: known.factors },
    };
    return transpose(fillHoles(turned, transpose(start), tolerance, mostSweeps));
  }
  const split = [true, false].map((gappy) => rowsWhere(start.rows, (i) => rowOf(observed, i).includes(0) === gappy));
  const seen = submatrix(observed, split[0]).data;
  const holes = rowsWhere(seen.length, (cell) => seen[cell] === 0);
  const filled = copyOf(start);
  withKernels((_, heap) => {
    const { gappy, rest, step } = residualStep(heap, imputer, start, split);
    for (let sweep = 0; sweep < mostSweeps; sweep++) {
      step();
      if (refill(heap.view(gappy.at, seen.length), heap.view(rest.at, seen.length), holes, tolerance)) break;
    }
    split[0].forEach((row, place) => rowOf(filled, row).set(heap.view(gappy.at + 8 * place * start.cols, start.cols)));
  });
  return filled;
}
