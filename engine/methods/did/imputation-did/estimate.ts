import type { RunContext } from '../../../contract/context';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { listed } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { gramOfColumns } from '../../../numerics/products';
import { ascendingSet, norm } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { covarianceRows } from '../../regression/reporter';
import { requireDistinct } from '../../regression/sample';
import { requireClusters } from '../../regression/variance-choice';
import { countDistinct, findCells, readTiming, type Timing } from '../event-timing';
import { type Imputation, impute } from './impute';
import { estimateLeads } from './leads';
import { type Options, varianceLabels } from './options';
import { present } from './present';
import { type Target, targetEstimator } from './targets';

function noteLoneClusters({ sample, rowTiming, untreated }: Imputation, { time }: Timing, notes: Notes): void {
  const clusters = countDistinct(sample.clusters[0], time.count, (row) =>
    untreated[row] ? -1 : rowTiming.starts[row],
  );
  const lone = time.labels.filter((_, start) => clusters[start] === 1);
  if (lone.length === 0) return;
  notes.warn(
    `Only one cluster is first treated in ${listed(lone, 5, 'or')}. Its own noise is missing from the standard errors, which are ` +
      'too small where that cohort matters. Compare with Gardner’s.',
  );
}

export function estimate(given: Frame, options: Options, { notes }: RunContext): Fit {
  requireDistinct(given, ['outcome', 'covariates']);
  const timing = readTiming(given, options.eventTime, notes);
  const imputation = impute(timing, notes);
  const { sample, rowTiming, untreated, fit, covariates } = imputation;
  const { data, clusters } = sample;
  requireClusters(clusters, 'The imputation estimator’s variance', true);
  const treated = findCells(timing, rowTiming, sample.weights, (row) => untreated[row] === 0);
  const meanOver = targetEstimator(imputation, treated, options.variance);
  const rowOf = (term: string, { estimate: value, scores, observations }: Target): EstimateRow => {
    const row = estimateRow(term, value, norm(scores), options.level);
    if (row.se === undefined)
      notes.warn('Some standard errors are not estimable: the model fits the rows behind them exactly.');
    return { ...row, observations };
  };

  const times = ascendingSet(treated.cells.map(({ eventTime }) => eventTime)).filter(
    (time) => time <= (options.horizons ?? Infinity),
  );
  const lags = times.map((time) => meanOver(({ eventTime }) => eventTime === time));
  const overall = meanOver(() => true);
  const { leads, tests } = estimateLeads(imputation, timing, options, notes);
  const tables = {
    effect: [rowOf('ATT', overall)],
    event: [...leads, ...lags.map((lag, place) => rowOf(String(times[place]), lag))],
    cohort: ascendingSet(treated.cells.map(({ start }) => start)).map((start) =>
      rowOf(
        timing.time.labels[start],
        meanOver((cell) => cell.start === start),
      ),
    ),
    tests,
    coefficients: covariates.map((term, place) => ({ term, estimate: fit.coefficients[place] })),
    covariance: covarianceRows(times.map(String), gramOfColumns(lags.map(({ scores }) => scores)), notes),
  };
  if (options.variance === 'bjs') noteLoneClusters(imputation, timing, notes);
  notes.convention(
    'The effects’ standard errors have no small-sample factor, and their intervals use the normal distribution.',
  );
  if (leads.length) {
    notes.convention(
      'Leads come from a separate regression on the untreated rows (CR1S, G−1 degrees of freedom) and are measured against earlier ' +
        'periods. They do not share the lags’ baseline, so a kink at treatment means nothing.',
    );
  }
  return {
    tables,
    scalars: {
      observations: data.rows,
      treatedObservations: overall.observations,
      droppedTreated: imputation.droppedTreated,
      units: data.factor('unit').count,
      clusters: clusters[0].count,
    },
    inference: `${varianceLabels[options.variance]} standard errors, clustered by ${clusters[0].name}`,
    fixedEffects: data.names('fixedEffects'),
    present: () => present(tables, imputation, timing, options.level),
  };
}
