import type { Figure } from '../../../contract/figure';
import { fieldValues, forestFigure, histogramMark } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { listed, rounded } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { quantileOfSorted, sorted } from '../../../numerics/vector';
import { varianceLabels } from '../declarations';
import { coefficientFigure } from '../figures';
import type { Sample } from '../sample';

interface Findings {
  readonly sample: Sample;
  readonly tables: Readonly<Record<'coefficients' | 'variance' | 'bootstrap', readonly EstimateRow[]>> & {
    readonly clusters: readonly Row[];
  };
  readonly focus: EstimateRow;
  readonly isTreatment: boolean;
  readonly statistics?: Float64Array;
  readonly level: number;
}

function varianceFigure({ tables, focus }: Findings): Figure {
  const rows = [
    ...tables.variance.map((row) => ({ ...row, label: varianceLabels[row.term as keyof typeof varianceLabels] })),
    ...tables.bootstrap.map((row) => ({ ...row, label: 'Wild cluster bootstrap' })),
  ];
  return forestFigure(
    { id: 'variances', title: 'One estimate under each standard error' },
    rows,
    `Coefficient on ${focus.term}`,
  );
}

function leaveOutFigure({ tables: { clusters }, sample, focus }: Findings): Figure {
  const [{ name }] = sample.clusters;
  return {
    id: 'leave-one-out',
    title: `Leaving out one ${name} at a time`,
    caption: `Each point is one ${name}. Those far to the right supply much of the variation in ${focus.term}.`,
    x: { label: `Share of the variation in ${focus.term}` },
    y: { label: 'Estimate without it' },
    marks: [
      { kind: 'rule', y: focus.estimate, label: 'Whole sample' },
      {
        kind: 'points',
        tone: 'accent',
        x: fieldValues(clusters, 'share'),
        y: fieldValues(clusters, 'estimate'),
        labels: clusters.map(({ label, term }) => `${name} ${label ?? term}`),
      },
    ],
  };
}

function bootstrapFigure(statistics: Float64Array, { term, statistic = 0, p = 1 }: EstimateRow): Figure {
  const sizes = sorted(statistics.filter(Number.isFinite).map(Math.abs));
  const edge = quantileOfSorted(sizes, 0.999) || 1;
  return {
    id: 'bootstrap',
    title: 'Bootstrap distribution of t under the null',
    caption: `The bootstrap p-value for ${term} is ${rounded(p)}.`,
    x: { label: 't statistic' },
    y: { label: 'Draws' },
    marks: [
      histogramMark(statistics, { tone: 'muted', limits: [-edge, edge] }),
      { kind: 'rule', x: statistic, tone: 'accent', label: 'Observed' },
    ],
  };
}

export function present(findings: Findings): Presentation {
  const { sample, tables, focus, isTreatment, statistics, level } = findings;
  const outcome = sample.data.name('outcome');
  const held = sample.factors.length
    ? `, with fixed effects for ${listed(sample.factors.map(({ name }) => name))}`
    : '';
  const subject = isTreatment
    ? `The estimated effect of treatment on ${outcome}`
    : `In the regression of ${outcome}, the coefficient on ${focus.term}`;
  return {
    headline: `${subject} is ${describeEstimate(focus, level)}${held}.`,
    figures: [
      coefficientFigure(tables.coefficients, sample.data.label('outcome'), level),
      ...(tables.variance.length ? [varianceFigure(findings)] : []),
      ...(tables.clusters.length ? [leaveOutFigure(findings)] : []),
      ...(statistics ? [bootstrapFigure(statistics, tables.bootstrap[0])] : []),
    ],
  };
}
