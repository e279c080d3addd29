import type { Figure } from '../../../contract/figure';
import { eventStudyFigure, periodAxis } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { ascendingSet } from '../../../numerics/vector';
import { findCells, type Timing } from '../event-timing';
import { describePretrend } from '../pretrend-wording';
import type { Imputation } from './impute';

const MOST_PLOTTED_COHORTS = 24;

function pathFigures({ sample, rowTiming, fit }: Imputation, timing: Timing): Figure[] {
  const { data, weights } = sample;
  const { time } = timing;
  const outcome = data.numbers('outcome');
  const { cells, cellOf } = findCells(timing, rowTiming, weights, (row) => rowTiming.starts[row] >= 0);
  const [observed, gaps] = [outcome, fit.residuals].map((values) => {
    const means = new Float64Array(cells.length);
    cellOf.forEach(
      (cell, row) => cell >= 0 && (means[cell] += ((weights?.[row] ?? 1) * values[row]) / cells[cell].weight),
    );
    return means;
  });
  const starts = ascendingSet(cells.filter(({ eventTime }) => eventTime >= 0).map(({ start }) => start));
  const group = `Observed and imputed means, ${starts.length > MOST_PLOTTED_COHORTS ? `first ${MOST_PLOTTED_COHORTS} cohorts` : 'by cohort'}`;
  return starts.slice(0, MOST_PLOTTED_COHORTS).map((start) => {
    const own = [...cells.keys()].filter((cell) => cells[cell].start === start);
    const x = own.map((cell) => time.values[cells[cell].period]);
    return {
      id: `paths-${time.labels[start]}`,
      title: `First treated in ${time.labels[start]}`,
      group,
      x: periodAxis(time),
      y: { label: data.label('outcome') },
      marks: [
        { kind: 'rule', x: (time.values[start] + time.values[Math.max(0, start - 1)]) / 2 },
        { kind: 'line', name: 'Observed', tone: 'accent', x, y: own.map((cell) => observed[cell]) },
        {
          kind: 'line',
          name: 'Imputed without treatment',
          tone: 'contrast',
          dashed: true,
          x,
          y: own.map((cell) => observed[cell] - gaps[cell]),
        },
      ],
    };
  });
}

export function present(
  {
    effect,
    event,
    tests,
  }: { readonly effect: readonly EstimateRow[]; readonly event: readonly Row[]; readonly tests: readonly Row[] },
  imputation: Imputation,
  timing: Timing,
  level: number,
): Presentation {
  const outcome = imputation.sample.data.name('outcome');
  const caption = tests.length
    ? `Leads and lags have different baselines. ${describePretrend(tests, level)}`.trim()
    : undefined;
  return {
    headline: `Against their imputed untreated outcomes, the average effect on the treated units’ ${outcome} is ${describeEstimate(effect[0], level)}.`,
    figures: [
      eventStudyFigure(event, imputation.sample.data.label('outcome'), {
        id: 'event-study',
        title: 'Event study',
        caption,
      }),
      ...pathFigures(imputation, timing),
    ],
  };
}
