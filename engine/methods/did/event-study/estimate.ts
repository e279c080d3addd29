import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { Notes } from '../../../contract/notes';
import type { Fit, Tables } from '../../../contract/result';
import { listed } from '../../../contract/wording';
import { selecting } from '../../../inference/linear/fit';
import { clusterCount, varianceOf } from '../../../inference/linear/variance';
import type { TestRow } from '../../../inference/linear/wald';
import type { EstimateRow } from '../../../inference/rows';
import { fromRows, submatrix, toRows } from '../../../numerics/matrix';
import type { Frame } from '../../../panel/frame';
import { bootstrapContrasts } from '../../regression/bootstrap';
import { labelStandardTests } from '../../regression/hypotheses';
import { covarianceRows } from '../../regression/reporter';
import { requireDistinct } from '../../regression/sample';
import { describeVariance, withVariance } from '../../regression/variance-choice';
import { countDistinct, readTiming } from '../event-timing';
import { checkWindow } from './design';
import { eventTable, withBands } from './event-table';
import { type EventFit, fitEvents } from './fit';
import { estimatorLabels, type Options } from './options';
import { present } from './present';

function jointTests({ fit, choice, reporter, contrasts: { times, events } }: EventFit): TestRow[] {
  const hypotheses = ['pretrend', 'post']
    .map((name) => ({
      name,
      contrasts: submatrix(
        events,
        [...times.keys()].filter((k) => times[k] < 0 === (name === 'pretrend')),
      ),
    }))
    .filter(({ contrasts }) => contrasts.rows > 0);
  const oneWay = choice.clusters.length === 1 && choice.clusters[0].count > 1;
  return reporter.tests(
    hypotheses,
    oneWay ? () => varianceOf(fit, withVariance(choice, 'CR1')) : undefined,
    'Try a narrower window.',
  );
}

function cohortTables({ design, timing, contrasts, reporter, fit }: EventFit, brief: boolean): Tables {
  const { labels } = timing.time;
  const cells = brief ? [] : design.cells.filter(({ term }) => term >= 0);
  return {
    cohort: reporter.rows(
      contrasts.cohortStarts.map((start) => labels[start]),
      contrasts.cohorts,
    ),
    groupTime: reporter.rows(
      cells.map(({ start, period }) => `${labels[start]}:${labels[period]}`),
      selecting(
        fit.coefficients.length,
        cells.map(({ term }) => term),
      ),
    ),
  };
}

function noteCohorts(
  { design: { cells, cellOf }, sample, timing }: EventFit,
  { estimator }: Options,
  notes: Notes,
): void {
  const { labels, count } = timing.time;
  const clusters = countDistinct(sample.clusters[0] ?? sample.data.factor('unit'), count, (row) =>
    cellOf[row] < 0 ? -1 : cells[cellOf[row]].start,
  );
  const starts = [...clusters.keys()].filter((start) => clusters[start] > 0);
  const thin = starts.filter((start) => clusters[start] < 3).map((start) => labels[start]);
  if (thin.length) {
    notes.warn(
      `Fewer than three clusters are first treated in ${listed(thin, 5, 'or')}. Standard errors miss much of such a cohort’s own ` +
        'noise, so distrust event times that rest on it alone.',
    );
  }
  if (estimator === 'twfe' && starts.length > 1) {
    notes.warn(
      'With several cohorts whose effects differ, each two-way fixed-effects coefficient mixes in effects from other event times, ' +
        'and leads can be nonzero under parallel trends. Sun and Abraham’s estimator is free of this: compare with it.',
    );
  }
}

/** The other estimator's event table, for the overlay. */
function otherEstimator({ timing }: EventFit, options: Options, notes: Notes): readonly EstimateRow[] | undefined {
  const estimator = options.estimator === 'twfe' ? 'sunAbraham' : 'twfe';
  const rows = attempt(() => {
    const other = fitEvents(timing, { ...options, estimator }, new Notes());
    return other.reporter.rows(other.contrasts.times.map(String), other.contrasts.events);
  });
  if (!(rows instanceof InputError)) return rows;
  notes.warn(`The plot of both estimators is left out. ${estimatorLabels[estimator]}: ${rows.message}`);
  return undefined;
}

export async function estimate(given: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes, brief } = context;
  const { level } = options;
  checkWindow(options);
  requireDistinct(given, ['outcome', 'covariates']);
  const timing = readTiming(given, options.eventTime, notes);
  const fitted = fitEvents(timing, options, notes);
  const { sample, fit, choice, reporter, contrasts, covariates } = fitted;
  const { data } = sample;
  noteCohorts(fitted, options, notes);

  const terms = fit.coefficients.length;
  const [eventTerms, effectTerms] = [contrasts.times.map(String), ['ATT', 'average']];
  const slopes = selecting(
    terms,
    covariates.map((_, place) => terms - covariates.length + place),
  );
  const headline = {
    terms: [...effectTerms, ...eventTerms],
    contrasts: fromRows([contrasts.effects, contrasts.events].flatMap(toRows)),
  };
  const estimates = reporter.rows(headline.terms, headline.contrasts);
  const [effect, events] = [estimates.slice(0, 2), estimates.slice(2)];
  reporter.noteFewDf(estimates);
  const covariance = reporter.covariance(contrasts.events);
  const banded =
    options.bands && !brief
      ? await withBands(events, covariance, level, context)
      : { rows: events, criticalValue: undefined };
  // A brief run is read for its headline, and each row's bootstrap costs as much as the first.
  const resampled = brief ? { terms: ['ATT'], contrasts: submatrix(contrasts.effects, [0]) } : headline;
  const tables = {
    effect,
    event: eventTable(fitted, banded.rows),
    tests: labelStandardTests(jointTests(fitted), { pretrend: 'All leads are zero', post: 'All lags are zero' }),
    bootstrap: (await bootstrapContrasts(fit, choice, resampled, options, context)).rows,
    coefficients: reporter.rows(covariates, slopes),
    ...(options.estimator === 'sunAbraham' && cohortTables(fitted, brief)),
    covariance: covarianceRows(eventTerms, covariance, notes),
  };
  if (options.estimator === 'sunAbraham')
    notes.convention('The cohorts’ shares in each average are taken as fixed, as in fixest.');
  if (fitted.design.cells.some(({ term, reportedAs }) => term >= 0 && options.reference.includes(reportedAs))) {
    notes.warn(
      'The window starts at the reference period. Earlier leads keep their own dummies, and appear only among the effects by ' +
        'cohort and period. Widen the window to report and test them.',
    );
  }
  const other = options.overlay && !brief ? otherEstimator(fitted, options, notes) : undefined;
  return {
    tables,
    scalars: {
      observations: data.rows,
      units: data.factor('unit').count,
      periods: data.time().count,
      clusters: sample.clusters.length ? clusterCount(sample.clusters) : undefined,
      neverTreated: timing.neverTreated,
      alwaysTreated: timing.alwaysTreated,
      criticalValue: banded.criticalValue,
    },
    eventStudy: {
      periods: contrasts.times,
      estimates: events.map((row) => row.estimate),
      covariance: toRows(covariance),
      references: tables.event.filter((row) => row.reference).map(({ term }) => Number(term)),
      binned: tables.event.some((row) => row.binned),
    },
    inference: describeVariance(choice),
    fixedEffects: data.names('fixedEffects'),
    present: () => present(tables, other, data, options),
  };
}
