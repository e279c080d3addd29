import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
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
