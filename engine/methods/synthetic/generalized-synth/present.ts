import type { Figure, Mark } from '../../../contract/figure';
import { eventStudyFigure, fieldValues, intervalMark, periodAxis } from '../../../contract/figures';
import type { Presentation, Row, SavedColumn, Tables } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { entry, leadingColumns, submatrix } from '../../../numerics/matrix';
import { extent, range } from '../../../numerics/vector';
import { cellMapFigure, countTicks, factorPathFigures } from '../../factors/figures';
import { treatmentRule } from '../figures';
import { controlRows } from './checks';
import type { Estimated } from './resampling';
import type { Sample } from './sample';
import { everTreated, type LowRank, meanPath } from './tables';
import type { Tuning } from './tuning';

export interface Study {
  readonly sample: Sample;
  readonly fit: Estimated;
  readonly lowRank: LowRank;
  readonly tables: Tables;
  readonly effect: EstimateRow;
  readonly tuning?: Tuning;
  readonly bound?: number;
  /** The row of the one treated unit to draw. */
  readonly shown?: number;
  readonly level: number;
}

const MOST_FACTORS_DRAWN = 4;

const nameOf = ({ sample, fit }: Study, row: number): string => sample.unit.display(fit.design.codes[row]);

function eventFigures(rows: readonly Row[], outcome: string): Figure[] {
  const caption =
    'Gaps before treatment are fitted residuals, so a flat line there proves little; a placebo test is stricter.';
  const effects = eventStudyFigure(rows, outcome, {
    id: 'event-study',
    title: 'Effect by time since treatment',
    caption,
  });
  const counts = fieldValues(rows, 'observations');
  if (new Set(counts).size === 1) return [effects];
  const bars: Mark = { kind: 'bars', tone: 'muted', width: 0.8, x: rows.map(({ term }) => Number(term)), y: counts };
  return [
    effects,
    {
      id: 'event-counts',
      title: 'Treated units behind each effect',
      x: effects.x,
      y: { label: 'Units' },
      marks: [bars],
    },
  ];
}

function pathFigure(study: Study): Figure {
  const { sample, fit, shown } = study;
  const rows = shown === undefined ? everTreated(fit) : [shown];
  const points = range(sample.time.count).map((t) => meanPath(fit, rows, t));
  const [first, last] = extent(rows.map((row) => fit.design.starts[row]));
  const x = Array.from(sample.time.values);
  return {
    id: 'path',
    title: 'Observed and counterfactual',
    caption:
      rows.length > 1
        ? `Means over the ${rows.length} treated units.`
        : `${sample.unit.name} ${nameOf(study, rows[0])}.`,
    x: periodAxis(sample.time),
    y: { label: sample.outcomeLabel },
    marks: [
      { ...treatmentRule(sample.time, first), ...(first < last && { label: 'First adoption' }) },
      {
        kind: 'line',
        name: 'Counterfactual',
        tone: 'accent',
        dashed: true,
        x,
        y: points.map((p) => p?.counterfactual ?? null),
      },
      { kind: 'line', name: 'Observed', tone: 'ink', x, y: points.map((p) => p?.observed ?? null) },
    ],
  };
}

function tuningFigure({ rows, place, model }: Tuning): Figure {
  const completes = model.estimator === 'mc';
  const x = rows.map((row, j) => (completes ? Number(row.penalty) : j));
  const y = fieldValues(rows, 'mspe');
  const [least, greatest] = extent(y.map((value) => value ?? NaN));
  return {
    id: 'cross-validation',
    title: 'Cross-validation',
    x: completes ? { label: 'Penalty', log: x[0] > 0 } : { label: 'Number of factors', ticks: countTicks(x) },
    y: { label: 'Mean squared prediction error', log: least > 0 && greatest > 30 * least },
    marks: [
      { kind: 'rule', x: x[place], label: 'Chosen' },
      { kind: 'line', tone: 'accent', dots: true, x, y },
    ],
  };
}

function loadingFigure(study: Study): Figure {
  const { loadings } = study.lowRank;
  const cloud = (rows: number[], treated: boolean): Mark => ({
    kind: 'points',
    ...(treated ? { name: 'Treated', tone: 'accent', emphasis: true } : { name: 'Never treated', tone: 'muted' }),
    x: rows.map((row) => entry(loadings, row, 0)),
    y: rows.map((row) => (loadings.cols > 1 ? entry(loadings, row, 1) : Number(!treated))),
    labels: rows.map((row) => nameOf(study, row)),
  });
  return {
    id: 'loadings',
    title: 'Loadings of treated units and controls',
    caption: 'Where a treated unit lies outside the controls, its prediction extrapolates.',
    x: { label: 'Loading on factor 1' },
    y: loadings.cols > 1 ? { label: 'Loading on factor 2' } : { label: '', categories: ['Treated', 'Never treated'] },
    marks: [cloud(controlRows(study.fit.design), false), cloud(everTreated(study.fit), true)],
  };
}

function factorFigures(study: Study): Figure[] {
  const { factors } = study.lowRank;
  if (factors.cols === 0) return [];
  const { name, values, labels } = study.sample.time;
  const { periods } = study.fit.learned;
  const time = { name, values: periods.map((t) => values[t]), labels: periods.map((t) => labels[t]) };
  const drawn = leadingColumns(submatrix(factors, periods), Math.min(factors.cols, MOST_FACTORS_DRAWN));
  return [...factorPathFigures(time, drawn), loadingFigure(study)];
}

function placeboFigure({ tables, bound, sample }: Study): Figure[] {
  const rows = tables.tests?.filter(({ term }) => term === 'placebo') ?? [];
  if (rows.length === 0) return [];
  const limits = bound ? [-bound, bound].map((x): Mark => ({ kind: 'rule', x, tone: 'contrast', label: 'Bound' })) : [];
  return [
    {
      id: 'placebo',
      title: 'Placebo effect',
      caption: 'The mean gap in the hidden periods before treatment. It should lie near zero, well inside the bounds.',
      x: { label: `Effect on ${sample.outcomeLabel}` },
      y: { label: '', categories: ['Hidden periods'] },
      marks: [{ kind: 'rule', x: 0 }, ...limits, intervalMark(rows, [0], { horizontal: true, tone: 'accent' })],
    },
  ];
}

function mapFigure(study: Study): Figure {
  const { y, starts } = study.fit.design;
  const order = range(y.rows).sort((a, b) => starts[a] - starts[b]);
  const units = { name: study.sample.unit.name, labels: order.map((row) => nameOf(study, row)) };
  const classOf = (place: number, t: number): number =>
    Number.isNaN(entry(y, order[place], t)) ? 2 : Number(t >= starts[order[place]]);
  const classes = ['Untreated', 'Treated', 'Missing'].slice(0, y.data.some(Number.isNaN) ? 3 : 2);
  return cellMapFigure(units, study.sample.time, classOf, { title: 'Treated and missing cells', classes });
}

function cellColumns({ sample: { unit, time, outcomeName }, fit: { design, gaps } }: Study): SavedColumn[] {
  const grid = { units: design.codes.map((code) => unit.labels[code]), periods: time.labels };
  const cells = (value: (gap: number, cell: number) => number): (number | null)[] =>
    Array.from(gaps.data, (gap, cell) => (Number.isNaN(gap) ? null : value(gap, cell)));
  const predicted = cells((gap, cell) => design.y.data[cell] - gap);
  return [
    {
      name: `${outcomeName}_untreated`,
      label: `Predicted ${outcomeName} without treatment`,
      ...grid,
      values: predicted,
    },
    { name: `${outcomeName}_gap`, label: `${outcomeName} less its prediction`, ...grid, values: cells((gap) => gap) },
  ];
}

export function present(study: Study): Presentation {
  const { sample, fit, effect, tuning, level } = study;
  const { estimator, rank, penalty } = fit.model;
  const model =
    estimator === 'mc' ? `by matrix completion with penalty ${rounded(penalty)}` : `with ${counted(rank, 'factor')}`;
  return {
    headline:
      `The average effect on ${sample.outcomeName} in ${counted(everTreated(fit).length, 'treated unit')} is ` +
      `${describeEstimate(effect, level)}, ${model}${tuning ? ' chosen by cross-validation' : ''}.`,
    figures: [
      ...eventFigures(study.tables.event ?? [], sample.outcomeLabel),
      pathFigure(study),
      ...placeboFigure(study),
      ...(tuning ? [tuningFigure(tuning)] : []),
      ...factorFigures(study),
      mapFigure(study),
    ],
    savedColumns: cellColumns(study),
  };
}
