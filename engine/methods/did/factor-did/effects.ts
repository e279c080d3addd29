import { range } from '../../../numerics/vector';
import { type Average, type CohortCell, evaluateAverages, planAverages } from '../cells/averages';
import { impute, type Imputation, type Model } from './model';
import { type FactorPanel, groupSize } from './panel';
import type { Transformed } from './transform';

/** Every cohort in every period, counted by position, and their averages; the overall effect comes last. */
export interface Layout {
  readonly cells: readonly CohortCell[];
  readonly averages: readonly Average[];
}

export function layOut({ starts, y }: FactorPanel): Layout {
  const periods = range(y.cols);
  const cells = starts.flatMap((start, cohort) =>
    cohort === 0 ? [] : periods.map((period) => ({ cohort, start, period })),
  );
  return {
    cells,
    averages: planAverages(cells, periods).filter(({ table, key }) => table !== 'overall' || key === 'simple'),
  };
}

export interface Effects {
  /** One for each group; a resample may lack some. */
  readonly imputations: readonly (Imputation | undefined)[];
  readonly sizes: readonly number[];
  /** The cells, then the averages. */
  readonly values: Float64Array;
}

/** Whether a cell is fitted exactly: its cohort has no more clean periods than loadings. */
export const isSaturated = ({ clean }: FactorPanel, { cohort, period }: CohortCell, loadings: number): boolean =>
  clean[cohort] === loadings && period < loadings;

export function effectsOf(
  panel: FactorPanel,
  transformed: Transformed,
  model: Model,
  { cells, averages }: Layout,
  { twoWay, cohortSlopes }: { readonly twoWay: boolean; readonly cohortSlopes: boolean },
): Effects {
  const imputations = panel.starts.map((_, group) => impute(panel, transformed, model, group, cohortSlopes));
  const sizes = panel.starts.map((_, group) => groupSize(panel, group));
  const estimates = cells.map((cell) => {
    const effect = imputations[cell.cohort]?.effects[cell.period] ?? NaN;
    return isSaturated(panel, cell, model.factors.cols + Number(twoWay)) ? 0 * effect : effect;
  });
  return { imputations, sizes, values: evaluateAverages(averages, estimates, sizes) };
}
