import { EigenvalueDecomposition, Matrix, pseudoInverse } from 'ml-matrix';
import type { Result } from '../../../../engine';
import { range } from '../../../../engine/numerics/vector';
import { valueAt } from '../../../support/value-at';

// Slow, obvious versions: full design matrices and dense decompositions.

export type Cell = Record<string, number>;

export const total = <T>(items: readonly T[], value: (item: T, place: number) => number) =>
  items.reduce((sum, item, place) => sum + value(item, place), 0);

/** The rows of `factors` or `loadings` for one period or unit. */
export const vectorAt = (result: Result, table: 'factors' | 'loadings', id: number) =>
  range(result.scalars.factors as number).map((k) => valueAt(result, `${table}/${id}:${k + 1}/estimate`));

/** Columns that give each level of `key` its own coefficients on `basis`. */
export function ownColumns(cells: Cell[], key: string, basis: (cell: Cell) => number[]) {
  const levels = [...new Set(cells.map((cell) => cell[key]))];
  return cells.map((cell) => levels.flatMap((level) => basis(cell).map((value) => (cell[key] === level ? value : 0))));
}

/** Weighted least squares residuals on the designs side by side, by Gram-Schmidt. */
export function residualsOn(designs: number[][][], weights = designs[0].map(() => 1)) {
  const basis: number[][] = [];
  const inner = (a: number[], b: number[]) => total(a, (value, i) => value * b[i] * weights[i]);
  const reduce = (values: number[]) =>
    basis.reduce((left, column) => {
      const share = inner(left, column);
      return left.map((value, i) => value - share * column[i]);
    }, values);
  for (const design of designs) {
    for (const j of design[0].keys()) {
      const column = design.map((row) => row[j]);
      const left = reduce(column);
      const size = inner(left, left);
      if (size > 1e-14 * inner(column, column)) basis.push(left.map((value) => value / Math.sqrt(size)));
    }
  }
  return reduce;
}

/** (Σ w b b')⁻¹ b for the vectors b of some cells. */
export function solverOver(cells: Cell[], basis: (cell: Cell) => number[], weight = (_: Cell) => 1) {
  const rows = new Matrix(cells.map((cell) => basis(cell).map((value) => value * Math.sqrt(weight(cell)))));
  const inverse = pseudoInverse(rows.transpose().mmul(rows));
  return (cell: Cell) => inverse.mmul(Matrix.columnVector(basis(cell))).to1DArray();
}

/** The leading `rank` eigenvectors of A'A. */
export function leadingVectors(a: Matrix, rank: number) {
  const { eigenvectorMatrix } = new EigenvalueDecomposition(a.transpose().mmul(a), { assumeSymmetric: true });
  return eigenvectorMatrix.subMatrix(0, a.columns - 1, a.columns - rank, a.columns - 1);
}

export const demeaned = (a: Matrix) => a.clone().center('row').center('column');
