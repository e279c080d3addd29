import { NEVER } from '../../../panel/adoption';
import type { CohortCell } from '../cells/averages';
import type { Options } from './options';
import type { Study } from './study';

/** The change from period `base` to period `now`, both as indexes. They are equal in a reference cell. */
export interface Cell extends CohortCell {
  readonly now: number;
  readonly base: number;
}

/** Cells that share their units, covariates and weights, and so their first steps. */
export interface Comparison {
  readonly cohort: number;
  /** The other cohorts from this one on are the controls. */
  readonly firstControl: number;
  /** Uses the rows of two periods as cross-sections, in place of each unit's change. It then has one cell. */
  readonly stacked: boolean;
  /** The periods that supply covariates and weights; absent where each row supplies its own. */
  readonly covariatePeriod?: number;
  readonly weightPeriod?: number;
  readonly cells: number[];
}

export interface Plan {
  readonly cells: readonly Cell[];
  readonly comparisons: readonly Comparison[];
}

function constantWithinUnits({ unitOfRow, unitRows }: Study, values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    if (unitOfRow[row] >= 0 && values[row] !== values[unitRows[unitOfRow[row]]]) return false;
  }
  return true;
}

/** Karim, Nielsen, MacKinnon and Webb (2026), equations (6) and (7). */
export function planCells(study: Study, { anticipation, basePeriod, control, weightPeriod }: Options): Plan {
  const { periods, cohorts, sample, weights } = study;
  const balanced = sample === 'balanced';
  const fixedCovariates = balanced && study.covariates.every((column) => constantWithinUnits(study, column));
  const fixedWeights = !weights || (balanced && constantWithinUnits(study, weights));
  const stacked = !balanced || (weightPeriod === 'varying' && !fixedWeights);
  const cells: Cell[] = [];
  const comparisons = new Map<string, Comparison>();

  cohorts.forEach((start, cohort) => {
    if (start === NEVER) return;
    const lastClean = periods.findLastIndex((period) => period + anticipation < start);
    periods.forEach((period, now) => {
      const base = period >= start || basePeriod === 'universal' ? lastClean : now - 1;
      if (base < 0) return;
      const place = cells.push({ cohort, start, period, now, base }) - 1;
      if (base === now) return;
      const earlier = Math.min(now, base);
      const untreatedUntil = periods[Math.max(now, base)] + anticipation;
      const firstControl = cohorts.findIndex((other) =>
        control === 'never' ? other === NEVER : other > untreatedUntil,
      );
      const weightFrom = { earlier: balanced ? earlier : undefined, base: lastClean, first: 0, varying: undefined }[
        weightPeriod
      ];
      const shape = {
        cohort,
        firstControl: firstControl < 0 ? cohorts.length : firstControl + Number(firstControl === cohort),
        stacked,
        covariatePeriod: fixedCovariates ? 0 : balanced ? earlier : undefined,
        weightPeriod: sample === 'crossSections' || (!balanced && !weights) ? undefined : fixedWeights ? 0 : weightFrom,
      };
      const key = stacked ? String(place) : JSON.stringify(shape);
      if (!comparisons.has(key)) comparisons.set(key, { ...shape, cells: [] });
      comparisons.get(key)!.cells.push(place);
    });
  });
  return { cells, comparisons: [...comparisons.values()] };
}
