import { choleskySolve, forwardSolveMatrix, type OrderedCholesky, orderedCholesky } from '../../numerics/cholesky';
import { diagonal, fromRows, identity, type Matrix, submatrix, transpose } from '../../numerics/matrix';
import { withKernels } from '../../numerics/kernels/runtime';
import {
  blockRows,
  type Columns,
  crossOfColumns,
  gramOfColumns,
  multiply,
  multiplyVector,
} from '../../numerics/products';
import { addScaledInPlace, range } from '../../numerics/vector';

/** Normal equations lose about as many digits as the smallest pivot has zeros; past four we orthogonalise. */
const WELL_CONDITIONED = 1e-4;

/** Sums of squares about the mean and about zero. */
export interface Squares {
  readonly centred: number;
  readonly raw: number;
}

export function squaresOf(values: Float64Array, weights?: Float64Array): Squares {
  const origin = values[0];
  const [total, first, second] = withKernels((kernels, heap) => {
    const most = blockRows(values.length, 7);
    const [sums, block, factors] = [heap.zeros(3), heap.reserve(most), weights ? heap.reserve(most) : 0];
    for (let from = 0; from < values.length; from += most) {
      heap.write(block, values.subarray(from, from + most));
      if (weights) heap.write(factors, weights.subarray(from, from + most));
      kernels.addShiftedMoments(sums, block, factors, Math.min(most, values.length - from), origin);
    }
    return heap.read(sums, 3);
  });
  return {
    centred: Math.max(0, second - (first * first) / total),
    raw: second + origin * (2 * first + origin * total),
  };
}

/** A column is collinear when less than this much of it is left: 1e-7 of its spread, or rounding in its level. */
export const floorOf = ({ centred, raw }: Squares): number => 1e-14 * centred + 1e-25 * raw;

export const collinearityFloor = (values: Float64Array, weights?: Float64Array): number =>
  floorOf(squaresOf(values, weights));

/** A well-conditioned basis for the columns that are not collinear with earlier ones. */
export interface IndependentColumns {
  readonly kept: readonly number[];
  readonly basis: Columns;
  /** Row i gives the i-th basis column in terms of the kept ones. */
  readonly recipes: Matrix;
  /** J such that J'J is the inverse of the basis's Gram matrix. */
  readonly inverseRoot: Matrix;
}

/** Kept columns by orthonormal directions: it turns coordinates into slopes, and its row Gram matrix is their bread. */
export const halfBread = ({ recipes, inverseRoot }: IndependentColumns): Matrix =>
  transpose(multiply(inverseRoot, recipes));

/** The coordinates, in an orthonormal basis, of the fit of `values` on the columns. */
export const coordinatesOf = (
  values: Float64Array,
  { basis, inverseRoot }: Pick<IndependentColumns, 'basis' | 'inverseRoot'>,
  weights?: Float64Array,
): Float64Array => multiplyVector(inverseRoot, crossOfColumns(basis, [values], weights).data);

export const slopesOf = (design: IndependentColumns, coordinates: Float64Array): Float64Array =>
  multiplyVector(halfBread(design), coordinates);

function gramSchmidt(columns: Columns, floors: readonly number[], weights?: Float64Array): IndependentColumns {
  const kept: number[] = [];
  const basis: Float64Array[] = [];
  const recipes: Float64Array[] = [];
  columns.forEach((given, place) => {
    const column = given.slice();
    const recipe = new Float64Array(columns.length);
    recipe[kept.length] = 1;
    for (let pass = 0; pass < 2 && basis.length > 0; pass++) {
      crossOfColumns(basis, [column], weights).data.forEach((overlap, earlier) => {
        addScaledInPlace(column, -overlap, basis[earlier]);
        addScaledInPlace(recipe, -overlap, recipes[earlier]);
      });
    }
    const [left] = gramOfColumns([column], weights).data;
    if (!(left > floors[place])) return;
    for (const vector of [column, recipe]) for (let i = 0; i < vector.length; i++) vector[i] /= Math.sqrt(left);
    kept.push(place);
    basis.push(column);
    recipes.push(recipe);
  });
  const trimmed = recipes.map((recipe) => recipe.subarray(0, kept.length));
  return { kept, basis, recipes: fromRows(trimmed), inverseRoot: identity(kept.length) };
}

/** Whether the columns at `dropped` are each collinear with the kept columns before them, and not merely close to it. */
function allCollinear(
  columns: Columns,
  floors: readonly number[],
  factor: OrderedCholesky,
  weights?: Float64Array,
): boolean {
  return factor.dropped.every((place) => {
    const earlier = factor.kept.filter((kept) => kept < place).map((kept) => columns[kept]);
    const leading = range(earlier.length);
    const left = columns[place].slice();
    for (let pass = 0; pass < 2 && earlier.length > 0; pass++) {
      const slopes = choleskySolve(
        { lower: submatrix(factor.lower, leading, leading) },
        crossOfColumns(earlier, [left], weights).data,
      );
      slopes.forEach((slope, j) => addScaledInPlace(left, -slope, earlier[j]));
    }
    return gramOfColumns([left], weights).data[0] <= floors[place];
  });
}

export function independentColumns(
  columns: Columns,
  floors: readonly number[],
  weights?: Float64Array,
): IndependentColumns {
  const gram = gramOfColumns(columns, weights);
  const sizes = diagonal(gram).map((squares, place) => Math.max(squares, floors[place] / WELL_CONDITIONED));
  const factor = orderedCholesky(gram, WELL_CONDITIONED, sizes);
  if (!allCollinear(columns, floors, factor, weights)) return gramSchmidt(columns, floors, weights);
  const { kept } = factor;
  const unit = identity(kept.length);
  return {
    kept,
    basis: kept.map((place) => columns[place]),
    recipes: unit,
    inverseRoot: forwardSolveMatrix(factor, unit),
  };
}
