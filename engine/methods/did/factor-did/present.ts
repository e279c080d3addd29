import { attempt, InputError } from '../../../contract/errors';
import type { Figure, Mark } from '../../../contract/figure';
import { eventStudyFigure, fieldValues, forestFigure, periodAxis } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { describeEstimate, type EstimateRow, estimateRow } from '../../../inference/rows';
import { dot, mean, norm, range } from '../../../numerics/vector';
import type { TimeAxis } from '../../../panel/time-axis';
import { fitModel, mostFactors } from './choose';
import { effectsOf } from './effects';
import { analyticTerms, type Estimation } from './inference';
import type { Settings } from './model';
import { factorEstimatorLabels } from './options';
import { groupMean, transform } from './transform';

/** The same data under another factor model, with common slopes; undefined when that cannot be fitted. */
function alternative(
  base: Estimation,
  estimator: Settings['estimator'],
  count: number,
  twoWay: boolean,
): Estimation | undefined {
  const settings = { ...base.settings, estimator, twoWay, cohortSlopes: false };
  const found = attempt(() => {
    const transformed = twoWay === base.settings.twoWay ? base.transformed : transform(base.panel, twoWay);
    const model = fitModel(base.panel, transformed, count, settings);
    return {
      ...base,
      settings,
      transformed,
      model,
      effects: effectsOf(base.panel, transformed, model, base.layout, settings),
    };
  });
  return found instanceof InputError ? undefined : found;
}

/** The paper's figure 4. */
function modelsFigure(base: Estimation, outcome: string, level: number): Figure {
  const { panel, settings, model } = base;
  const rowFor = (estimator: Settings['estimator'], count: number): Row[] => {
    const other = alternative(
      base,
      estimator,
      count,
      estimator !== 'cce' && (settings.twoWay || settings.estimator === 'cce'),
    );
    if (!other) return [];
    const place = other.effects.values.length - 1;
    const se =
      estimator === 'qld' || estimator === 'known' ? norm(analyticTerms(other).ofValue(place, false)) : undefined;
    const term = `${factorEstimatorLabels[estimator]}, ${counted(other.model.factors.cols, 'factor')}`;
    return [estimateRow(term, other.effects.values[place], se, level)];
  };
  const rows = [
    ...range(mostFactors(panel) + 1).flatMap((count) => rowFor('qld', count)),
    ...(panel.x.length ? [] : range(Math.max(1, model.factors.cols)).flatMap((count) => rowFor('pca', count + 1))),
    ...(panel.known.cols ? rowFor('known', 0) : []),
    ...(panel.proxies.length || settings.estimator === 'cce' ? rowFor('cce', 0) : []),
  ];
  const caption = 'Intervals are analytic, and are shown where those exist.';
  return forestFigure(
    { id: 'models', title: 'The effect under other factor models', caption },
    rows,
    `Effect on ${outcome}`,
  );
}

/** The event study without factors, and the line through its leads: the paper's figures 2 and 3. */
function withoutFactors(base: Estimation): Mark[] {
  const plain = base.model.factors.cols > 0 && alternative(base, 'pca', 0, true);
  if (!plain) return [];
  const points = base.layout.averages.flatMap(({ table, key }, row) =>
    table === 'event' ? [{ x: key as number, y: plain.effects.values[base.layout.cells.length + row] }] : [],
  );
  const x = points.map((point) => point.x);
  const marks: Mark[] = [
    { kind: 'line', name: 'Without factors', tone: 'muted', dots: true, x, y: points.map(({ y }) => y) },
  ];
  const leads = points.filter((point) => point.x < 0);
  if (leads.length < 2) return marks;
  const [centre, heights] = [mean(leads.map((lead) => lead.x)), leads.map(({ y }) => y)];
  const offsets = leads.map((lead) => lead.x - centre);
  const y = x.map((time) => mean(heights) + (dot(offsets, heights) / dot(offsets, offsets)) * (time - centre));
  return [...marks, { kind: 'line', name: 'Line through its leads', tone: 'muted', dashed: true, x, y }];
}

const paths = (
  x: number[],
  observed: readonly (number | null)[],
  imputed: readonly (number | null)[],
  start: number,
): Mark[] => [
  { kind: 'rule', x: start },
  { kind: 'line', name: 'Observed', tone: 'accent', x, y: observed },
  { kind: 'line', name: 'Imputed untreated', tone: 'contrast', dashed: true, x, y: imputed },
];

export function present(
  estimation: Estimation,
  effect: EstimateRow,
  event: readonly Row[],
  time: TimeAxis,
  outcome: string,
  level: number,
): Presentation {
  const { panel, model, effects } = estimation;
  const caption = 'Leads are in-sample residuals, and so small by construction.';
  const study = eventStudyFigure(event, outcome, { id: 'event-study', title: 'Event study', caption });
  const eventTimes = event.map(({ term }) => Number(term));
  const cohorts = panel.starts.slice(1).map((start, place): Figure => {
    const observed = [...groupMean(panel, panel.y, place + 1)];
    const imputed = observed.map((value, period) => value - effects.imputations[place + 1]!.effects[period]);
    return {
      id: `cohort-${time.labels[start]}`,
      title: `First treated in ${time.labels[start]}`,
      group: 'Observed and imputed, by cohort',
      x: periodAxis(time),
      y: { label: outcome },
      marks: paths([...time.values], observed, imputed, (time.values[start] + time.values[start - 1]) / 2),
    };
  });
  return {
    headline: `With ${counted(model.factors.cols, 'factor')}, the average effect on the treated is ${describeEstimate(effect, level)}.`,
    figures: [
      { ...study, marks: [...withoutFactors(estimation), ...study.marks] },
      modelsFigure(estimation, outcome, level),
      {
        id: 'imputed',
        title: 'Observed and imputed outcomes',
        caption: 'Means of the treated; the cohorts behind them change with event time.',
        x: study.x,
        y: { label: outcome },
        marks: paths(eventTimes, fieldValues(event, 'observed'), fieldValues(event, 'counterfactual'), -0.5),
      },
      ...cohorts,
    ],
  };
}
