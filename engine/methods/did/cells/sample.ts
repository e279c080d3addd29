import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import type { Matrix } from '../../../numerics/matrix';
import { type Columns, gramOfColumns } from '../../../numerics/products';
import { dot, extent, gather, mean, ones, standardDeviation } from '../../../numerics/vector';
import type { Regressors } from '../../../panel/frame';

/** One treated group and one comparison group. Every array has one entry an observation. */
export interface CellSample {
  /** The constant, then the standardised covariates. */
  readonly x: Columns;
  /** The covariates' names, without the constant. */
  readonly names: readonly string[];
  readonly treated: Float64Array;
  readonly weights: Float64Array;
  /** 1 in the later period of repeated cross-sections; absent in a panel, where the outcome is a change. */
  readonly post?: Float64Array;
}

/** X'v */
export const crossWith = (x: Columns, values: Float64Array): number[] => x.map((column) => dot(column, values));

/** The constant and the given rows of the covariates. */
export const designAt = (covariates: Columns, rows: ArrayLike<number>): Columns => [
  ones(rows.length),
  ...covariates.map((column) => gather(column, rows)),
];

function standardised(values: Float64Array): Float64Array {
  const scores = new Float64Array(values.length);
  const [least, greatest] = extent(values);
  if (least === greatest) return scores;
  const centre = mean(values);
  const spread = standardDeviation(values);
  for (let i = 0; i < values.length; i++) scores[i] = (values[i] - centre) / spread;
  return scores;
}

/** Standardises, so that dollars cubed can sit beside a dummy, and drops with a warning what is collinear. */
export function usableCovariates({ names, columns }: Regressors, notes: Notes): Regressors {
  if (names.length === 0) return { names, columns };
  const scores = columns.map(standardised);
  const { kept, dropped } = orderedCholesky(gramOfColumns(scores));
  if (dropped.length) {
    const lost = listed(dropped.map((place) => quoted(names[place])));
    notes.warn(`Left out ${lost}: constant, or collinear with the covariates listed earlier.`);
  }
  return { names: kept.map((place) => names[place]), columns: kept.map((place) => scores[place]) };
}

export interface NormalEquations {
  /** The columns that the earlier ones determine; their coefficients are 0. */
  readonly collinear: readonly number[];
  solve(rightSide: ArrayLike<number>): Float64Array;
}

export function normalEquations(gram: Matrix, tolerance = 1e-11): NormalEquations {
  const factor = orderedCholesky(gram, tolerance);
  return {
    collinear: factor.dropped,
    solve(rightSide) {
      if (factor.dropped.length === 0) return choleskySolve(factor, rightSide);
      const solution = new Float64Array(rightSide.length);
      choleskySolve(factor, gather(rightSide, factor.kept)).forEach(
        (value, place) => (solution[factor.kept[place]] = value),
      );
      return solution;
    },
  };
}

/** Refuses a singular regression among `group`, naming the covariate. */
export function requireFullRank({ collinear }: NormalEquations, names: readonly string[], group: string): void {
  if (collinear.length === 0) return;
  throw new InputError(
    `The regression among ${group} is singular: ${quoted(names[collinear[0] - 1])} is constant there, or collinear with ` +
      'other covariates. Remove it, or merge its rare categories.',
  );
}
