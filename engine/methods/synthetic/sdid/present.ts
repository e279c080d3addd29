import type { Figure, Mark } from '../../../contract/figure';
import { eventStudyFigure, fieldValues, forestFigure, histogramMark, periodAxis } from '../../../contract/figures';
import type { Presentation, Row, Tables } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { rowOf } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { dot, extent, mean, range } from '../../../numerics/vector';
import type { DonorPanel } from '../design';
import {
  backgroundLines,
  gapFigure,
  lineOver,
  outcomeFigure,
  pathFigure,
  fitFigures,
  grouped,
  weightsFigure,
} from '../figures';
import { type Study, studyOf } from '../treated';
import type { CohortFit, Model } from './estimate';
import type { Inference } from './inference';
import { type Estimator, estimatorLabels } from './options';
import { treatedMean } from './problems';

interface Findings {
  readonly panel: DonorPanel;
  readonly model: Model;
  readonly cohorts: readonly CohortFit[];
  readonly effect: EstimateRow;
  readonly tables: Tables;
  readonly inference?: Inference;
}

/** Cohorts beyond this many have tables but no plots of their own. */
const MOST_COHORTS = 12;

/** The unshifted synthetic path, the four weighted means that make the estimate, and the time weights beneath. */
function parallelogramFigure(study: Study, { block, weights, start }: CohortFit): Figure {
  const { time } = study.panel;
  const synthetic = crossVector(block.controls, weights.unit);
  const means = (series: Float64Array): number[] => [dot(weights.time, series), mean(series.subarray(start))];
  const [x, treated, controls] = [time.values, study.observed, synthetic].map(means);
  const untreated = treated[0] + controls[1] - controls[0];
  const [low, high] = extent([...study.observed, ...synthetic, untreated]);
  const floor = low - 0.2 * (high - low);
  const height = (0.15 * (high - low)) / extent(weights.time)[1];
  const halfWidth = 0.35 * Math.min(...range(start).map((t) => time.values[t + 1] - time.values[t]));
  const barEdges = range(start).flatMap((t) => [-1, -1, 1, 1].map((side) => time.values[t] + side * halfWidth));
  const barTops = range(start).flatMap((t) => [0, 1, 1, 0].map((up) => floor + up * height * weights.time[t]));
  const marks: Mark[] = [
    { kind: 'line', name: 'Time weights', tone: 'muted', x: barEdges, y: barTops },
    lineOver(time, synthetic, { name: 'Weighted controls', tone: 'accent' }),
    { kind: 'line', tone: 'accent', dots: true, dashed: true, x, y: controls },
    { kind: 'line', tone: 'ink', dots: true, dashed: true, x, y: treated },
    { kind: 'line', name: 'Parallel trend', tone: 'muted', dots: true, dashed: true, x, y: [treated[0], untreated] },
    { kind: 'line', name: 'Effect', tone: 'contrast', x: [x[1], x[1]], y: [untreated, treated[1]] },
  ];
  const caption =
    'Dots are weighted means before treatment and plain means after it. The bars beneath are the time weights.';
  return outcomeFigure(study, { id: 'parallelogram', title: 'The difference in differences', caption }, marks);
}

const timeWeightsFigure = ({ time }: DonorPanel, { weights, start }: CohortFit): Figure => ({
  id: 'time-weights',
  title: 'Time weights',
  x: periodAxis({ ...time, labels: time.labels.slice(0, start) }),
  y: { label: 'Weight' },
  marks: [{ kind: 'bars', tone: 'accent', x: Array.from(time.values.subarray(0, start)), y: Array.from(weights.time) }],
});

function controlsFigure({ panel, observed }: Study, { block, weights, start, effects }: CohortFit): Figure {
  const change = (series: Float64Array): number => mean(series.subarray(start)) - dot(weights.time, series);
  const own = change(observed);
  const points = (used: boolean): Mark => {
    const places = range(panel.donors.length).filter((place) => weights.unit[place] > 0 === used);
    const y = places.map((place) => weights.unit[place]);
    return {
      kind: 'points',
      tone: used ? 'accent' : 'muted',
      hollow: !used,
      x: places.map((place) => own - change(rowOf(block.controls, place))),
      y,
      ...(used && { weights: y }),
      labels: places.map((place) => panel.unit.display(panel.donors[place])),
    };
  };
  return {
    id: 'controls',
    title: 'The estimate from each control alone',
    caption:
      'A dot’s area is the control’s weight; rings have none. The line is the weighted mean: the overall estimate.',
    x: { label: `Effect on ${panel.outcomeLabel}` },
    y: { label: 'Weight of the control' },
    marks: [{ kind: 'rule', x: mean(effects.subarray(start)) }, points(false), points(true)],
  };
}

function placeboSpaghetti(study: Study, { effects }: CohortFit, { draws, drawUnits }: Inference): Figure {
  const { time, unit } = study.panel;
  const series = draws.map((draw, k) => ({
    name: drawUnits ? unit.display(drawUnits[k]) : `Placebo ${k + 1}`,
    values: draw.subarray(-time.count),
  }));
  const caption = 'Each grey line is the gap when controls are fitted as though they had been treated.';
  return gapFigure(
    study,
    effects,
    { id: 'placebos', title: 'Placebos in space', caption },
    backgroundLines(time, 'Placebos', series),
  );
}

function placeboHistogram(estimate: number, { draws }: Inference, outcome: string): Figure {
  const values = draws.map((draw) => draw[0]);
  const bins = Math.min(40, Math.ceil(2 * Math.sqrt(values.length)));
  return {
    id: 'placebo-estimates',
    title: 'Placebo estimates',
    x: { label: `Effect on ${outcome}` },
    y: { label: 'Placebos' },
    marks: [
      histogramMark(values, { tone: 'muted', bins }),
      { kind: 'rule', x: estimate, tone: 'accent', label: 'Estimate' },
    ],
  };
}

function validationFigure(rows: readonly Row[]): Figure {
  const labels = rows.map((row) => row.label ?? row.term);
  const x = fieldValues(rows, 'sdid');
  const ends = [0, extent(x as number[])[1]];
  const points = (estimator: Estimator, tone: 'accent' | 'contrast'): Mark => ({
    kind: 'points',
    name: estimatorLabels[estimator],
    tone,
    x,
    y: fieldValues(rows, estimator),
    labels,
  });
  return {
    id: 'validation',
    title: 'One-step prediction errors before treatment',
    caption: 'One point a unit. Above the line, synthetic difference-in-differences predicts better.',
    x: { label: 'RMSE of synthetic DiD' },
    y: { label: 'RMSE of the other estimator' },
    marks: [
      { kind: 'line', x: ends, y: ends, tone: 'muted', dashed: true },
      points('sc', 'accent'),
      points('did', 'contrast'),
    ],
  };
}

function oneCohortFigures(study: Study, cohort: CohortFit, { model, inference }: Findings): Figure[] {
  const { panel } = study;
  const weighsTime = model.options.estimator !== 'sc';
  return [
    pathFigure(study, cohort.effects),
    weightsFigure(panel, panel.donors, cohort.weights.unit),
    ...grouped('Behind the estimate', [
      ...(weighsTime ? [timeWeightsFigure(panel, cohort)] : []),
      controlsFigure(study, cohort),
    ]),
    ...(weighsTime ? [parallelogramFigure(study, cohort)] : []),
    ...fitFigures(study, cohort.effects),
    ...(inference?.procedure === 'placebo' ? [placeboSpaghetti(study, cohort, inference)] : []),
  ];
}

function staggeredFigures(studies: readonly Study[], { panel, cohorts, model }: Findings): Figure[] {
  const each = (group: string, draw: (cohort: CohortFit, k: number) => Figure): Figure[] =>
    cohorts.slice(0, MOST_COHORTS).map((cohort, k) => {
      const figure = draw(cohort, k);
      return { ...figure, id: `${figure.id}-${k + 1}`, title: `Cohort of ${panel.time.labels[cohort.start]}`, group };
    });
  return [
    ...each('Observed and synthetic', ({ effects }, k) => pathFigure(studies[k], effects)),
    ...each('Donor weights', ({ weights }) => weightsFigure(panel, panel.donors, weights.unit)),
    ...(model.options.estimator === 'sdid' ? each('Time weights', (cohort) => timeWeightsFigure(panel, cohort)) : []),
  ];
}

export function presentSdid(findings: Findings): Presentation {
  const { model, cohorts, effect, tables, inference } = findings;
  const { outcomeLabel, time, treated } = findings.panel;
  const panel = {
    ...findings.panel,
    outcomeLabel: model.covariateNames.length ? `${outcomeLabel}, less covariates` : outcomeLabel,
  };
  const studies = cohorts.map((cohort) => ({ ...studyOf(panel, cohort.treated), observed: treatedMean(cohort.block) }));
  const event = eventStudyFigure(tables.event!, outcomeLabel);
  const comparison = tables.comparison!.map((row) => ({ ...row, label: estimatorLabels[row.term as Estimator] }));
  const axis = `Effect on ${outcomeLabel}`;
  const who = treated.length > 1 ? counted(treated.length, 'treated unit') : studies[0].name;
  const when = cohorts.length > 1 ? `Over ${cohorts.length} adoption dates` : `From ${time.labels[cohorts[0].start]}`;
  return {
    headline: `${when}, the average effect on ${panel.outcomeName} in ${who} is ${describeEstimate(effect, model.options.level)}.`,
    figures: [
      ...(cohorts.length === 1
        ? [...oneCohortFigures(studies[0], cohorts[0], findings), event]
        : [
            event,
            forestFigure({ id: 'cohorts', title: 'Effect by cohort' }, tables.cohort!, axis),
            ...staggeredFigures(studies, findings),
          ]),
      ...(inference?.procedure === 'placebo' ? [placeboHistogram(effect.estimate, inference, outcomeLabel)] : []),
      forestFigure({ id: 'estimators', title: 'Estimators side by side' }, comparison, axis),
      ...(tables.validation?.length ? [validationFigure(tables.validation)] : []),
    ],
  };
}
