import type { Notes } from '../../../contract/notes';
import { counted } from '../../../contract/wording';
import { fitLinear, selecting } from '../../../inference/linear/fit';
import { varianceOf } from '../../../inference/linear/variance';
import type { TestRow } from '../../../inference/linear/wald';
import type { EstimateRow } from '../../../inference/rows';
import { ascendingSet, groupCounts } from '../../../numerics/vector';
import { Reporter } from '../../regression/reporter';
import { factorsOrConstant, sampleOf } from '../../regression/sample';
import { findCells, type Timing } from '../event-timing';
import type { Imputation } from './impute';
import type { Options } from './options';

const DEFAULT_LEADS = 3;

/** Dummies for the last periods before treatment, fitted to the untreated rows alone, and their joint test. */
export function estimateLeads(
  imputation: Imputation,
  timing: Timing,
  options: Options,
  notes: Notes,
): { leads: EstimateRow[]; tests: TestRow[] } {
  const asked = options.leads ?? DEFAULT_LEADS;
  if (asked === 0) return { leads: [], tests: [] };
  const sample = sampleOf(imputation.sample.data.where((row) => imputation.untreated[row] === 1));
  const { data, weights, clusters } = sample;
  const rowTiming = timing.of(data);
  const { cells, cellOf } = findCells(timing, rowTiming, weights, (row) => rowTiming.starts[row] > 0);
  const present = ascendingSet(cells.map(({ eventTime }) => eventTime));
  const model = {
    outcome: data.numbers('outcome'),
    regressors: data.regressors('covariates').columns,
    factors: factorsOrConstant(sample),
    weights,
  };

  // The earliest lead goes first when they are collinear: it then serves as the reference.
  let times = options.eventTime === 'periods' ? present.filter((time) => time >= -asked) : present.slice(-asked);
  for (; times.length > 0 && clusters[0].count > 1; times = times.slice(1)) {
    const levels = cells.map(({ eventTime }) => times.indexOf(eventTime) + 1);
    const indicators = { codes: cellOf.map((cell) => (cell < 0 ? 0 : levels[cell])), count: times.length + 1 };
    const fit = fitLinear({ ...model, indicators });
    if (fit.collinearIndicators.length > 0 || fit.rows <= fit.parameters) continue;
    if (times.length < (options.leads ?? 0))
      notes.warn(`The data allow ${counted(times.length, 'lead')}, not the ${asked} asked for.`);
    const reporter = new Reporter(
      fit,
      varianceOf(fit, { vcov: 'CR1S', df: 'clusters', clusters }),
      options.level,
      notes,
    );
    const contrasts = selecting(fit.coefficients.length, [...times.keys()]);
    const sizes = groupCounts(indicators.codes, indicators.count);
    return {
      leads: reporter
        .rows(times.map(String), contrasts)
        .map((row, place) => ({ ...row, observations: sizes[place + 1] })),
      tests: [reporter.test({ name: 'pretrend', contrasts }, 'Use fewer leads.')],
    };
  }
  notes.warn(
    'Pre-trends cannot be tested: that takes treated units with at least two untreated periods, and others to compare them with.',
  );
  return { leads: [], tests: [] };
}
