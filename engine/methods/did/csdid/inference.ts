import type { RunContext } from '../../../contract/context';
import type { Row, Scalars } from '../../../contract/result';
import { rounded } from '../../../contract/wording';
import { interquartileSe, multiplierDraws, uniformCritical } from '../../../inference/multiplier-bootstrap';
import type { Columns } from '../../../numerics/products';
import { norm } from '../../../numerics/vector';
import { propagate } from '../cells/averages';
import { warnOfFewClusters } from '../cells/clusters';
import { cohortTableInfo } from '../cells/cohort-tables';
import { resampledError } from '../cells/rounding';
import { type Analysis, isTreatedIn } from './analysis';
import { jackknife, type Setting } from './jackknife';

export interface Uncertainty {
  readonly se?: number;
  readonly df?: number;
  /** The multiple of `se` that gives the simultaneous band. */
  readonly critical?: number;
}

export interface Inference {
  /** One for each value. */
  readonly errors: readonly Uncertainty[];
  readonly scalars?: Scalars;
  readonly leaveOneOut?: readonly Row[];
}

/** Contributions summed by cluster: of each cohort's size, and of the values; under a bootstrap, up to the event rows. */
export interface Contributions {
  readonly ofSizes: Columns;
  readonly ofValues: Columns;
  /** Standard errors no larger than this are rounding noise. */
  readonly noise: number;
}

const bandScalars = {
  groupTime: 'criticalGroupTime',
  event: 'criticalEvent',
  cohort: 'criticalCohort',
  calendar: 'criticalCalendar',
} as const;

/** The cells and sizes are resampled once; the averages are linear in them. */
async function bootstrap(
  { study, fits, averages, values, slots }: Analysis,
  { options }: Setting,
  { ofSizes, noise }: Contributions,
  context: RunContext,
): Promise<Inference> {
  const drawn = await multiplierDraws([...fits.sums, ...ofSizes], options.draws, options.multiplier, context);
  const draws = propagate(
    averages,
    values,
    study.sizes,
    drawn.slice(0, fits.sums.length),
    drawn.slice(fits.sums.length),
  );
  const errors: Uncertainty[] = draws.map((column) => ({ se: interquartileSe(column) }));
  const scalars: Record<string, number> = {};
  for (const table of Object.keys(bandScalars) as (keyof typeof bandScalars)[]) {
    const places = [...slots.keys()].filter((place) => slots[place].table === table && errors[place].se! > noise);
    if (places.length === 0) continue;
    const critical = uniformCritical(
      places.map((place) => draws[place]),
      places.map((place) => errors[place].se!),
      options.level,
    );
    scalars[bandScalars[table]] = critical;
    for (const place of places) errors[place] = { ...errors[place], critical };
    if (critical < 7) continue;
    context.notes.warn(
      `The simultaneous band of "${cohortTableInfo[table].title}" is ${rounded(critical)} standard errors wide on each side, ` +
        'a sign of very small cohorts or too few clusters. Do not rely on it.',
    );
  }
  return { errors, scalars };
}

export async function infer(
  analysis: Analysis,
  setting: Setting,
  contributions: Contributions,
  context: RunContext,
): Promise<Inference> {
  const { inference } = setting.options;
  if (inference === 'jackknife') {
    const { spread, leaveOneOut } = await jackknife(analysis, setting, context);
    const { ofValues, noise } = contributions;
    const seOf = (place: number): number => resampledError(spread.se(place) ?? 0, norm(ofValues[place]), noise);
    return {
      errors: analysis.slots.map((_, place) => ({ se: seOf(place), df: spread.replicates(place) - 1 })),
      leaveOneOut,
    };
  }
  warnOfFewClusters(setting.clusters, isTreatedIn(analysis.study), 'Choose the cluster jackknife.', context.notes);
  if (inference === 'bootstrap') return bootstrap(analysis, setting, contributions, context);
  return { errors: contributions.ofValues.map((column) => ({ se: norm(column) })) };
}
