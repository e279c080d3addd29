import type { Workspace } from '../../../contract/context';
import type { Calendar } from '../../../panel/calendar';
import { type Average, evaluateAverages, planAverages } from '../cells/averages';
import type { Clusters } from '../cells/clusters';
import { overallPlace, type Slot, slotsOf } from '../cells/cohort-tables';
import { type CellFits, fitCells } from './cells';
import type { Options } from './options';
import { type Plan, planCells } from './plan';
import type { Study } from './study';

/** Every point estimate of one sample. */
export interface Analysis {
  readonly study: Study;
  readonly plan: Plan;
  readonly fits: CellFits;
  readonly averages: readonly Average[];
  /** The cells, then the averages, and where each is reported. */
  readonly values: Float64Array;
  readonly slots: readonly Slot[];
  /** The headline's place among the values. */
  readonly headline: number;
}

export function analyse(
  study: Study,
  options: Options,
  calendar: Calendar,
  clusters?: Clusters,
  workspace?: Workspace,
): Analysis {
  const plan = planCells(study, options);
  const fits = fitCells(study, plan, options.estimator, clusters, workspace);
  const averages = planAverages(plan.cells, study.periods, options);
  const slots = slotsOf(plan.cells, averages, calendar);
  const values = evaluateAverages(averages, fits.estimates, study.sizes);
  return { study, plan, fits, averages, values, slots, headline: overallPlace(slots, options.aggregate) };
}

export const hasTreatedCell = ({ cells }: Plan, values: ArrayLike<number>): boolean =>
  cells.some(({ start, period }, place) => period >= start && !Number.isNaN(values[place]));

/** Whether a unit is treated within the sample. */
export const isTreatedIn =
  ({ cohorts, cohortOfUnit, periods }: Study) =>
  (unit: number): boolean =>
    cohorts[cohortOfUnit[unit]] <= periods[periods.length - 1];
