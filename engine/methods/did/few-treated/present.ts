import type { Figure, Mark } from '../../../contract/figure';
import { forestFigure, histogramMark, periodAxis } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { type VarianceModel, varies } from '../../../inference/size-corrected';
import { entry } from '../../../numerics/matrix';
import { dot, extent, range, sum } from '../../../numerics/vector';
import { cellMeans } from './design';
import type { Cohort } from './estimate';
import { procedureLabels } from './options';
import type { Question } from './procedures';

function funnelFigure(
  { design, fit }: Question,
  cohort: Cohort,
  { residuals, variances, fallback }: VarianceModel,
): Figure {
  const { unit, time } = design;
  // The size that, held in every period, would make a group this noisy.
  const sizes = cohort.noisiness.map((q) => (1 / cohort.start + 1 / (time.count - cohort.start)) / q);
  const bySize = varies(sizes);
  const order = range(unit.count).sort((a, b) => (bySize ? sizes[a] - sizes[b] : a - b));
  const place = (j: number): number => (bySize ? sizes[j] : j + 1);
  const points = (groups: readonly number[]): Pick<Mark & { kind: 'points' }, 'kind' | 'x' | 'y' | 'labels'> => ({
    kind: 'points',
    x: groups.map(place),
    y: groups.map((j) => residuals[j]),
    labels: groups.map((j) => unit.display(j)),
  });
  // A fallback fixes the variances only up to scale.
  const scale =
    fallback === 'none'
      ? 1
      : dot(
          fit.weights,
          residuals.map((w, j) => (w * w) / variances[j]),
        ) / sum(fit.weights);
  const edge = (side: number): number[] => order.map((j) => side * 1.96 * Math.sqrt(scale * variances[j]));
  const several = fit.cohorts.length > 1;
  return {
    id: several ? `funnel-${cohort.label}` : 'funnel',
    title: several ? `Treated from ${cohort.label}` : 'Residual changes and group size',
    group: several ? 'Residual changes and group size' : undefined,
    caption: 'Each group’s mean residual after the start, less its mean before, with the null imposed.',
    x: bySize ? { label: 'Effective group size', log: true } : { label: 'Group, in order' },
    y: { label: 'Residual change' },
    marks: [
      {
        kind: 'band',
        name: '±1.96 fitted standard deviations',
        tone: 'muted',
        x: order.map(place),
        lower: edge(-1),
        upper: edge(1),
      },
      { kind: 'rule', y: 0 },
      { ...points(order.filter((j) => !cohort.members.includes(j))), name: 'Other groups', tone: 'ink', hollow: true },
      { ...points(cohort.members), name: 'Treated', tone: 'accent', emphasis: true },
    ],
  };
}

function nullFigure({ fit, tested }: Question, distributions: readonly Float64Array[], outcome: string): Figure {
  const shifted = distributions.map((draws) => draws.map((draw) => tested + draw));
  const limits = extent(shifted.flatMap(extent));
  const scale = 1 / shifted[0].length;
  return {
    id: 'null-distribution',
    title: `Estimates to expect if the effect were ${rounded(tested)}`,
    x: { label: `Effect on ${outcome}` },
    y: { label: 'Share of draws' },
    marks: [
      histogramMark(shifted[1], { name: 'Uncorrected', tone: 'muted', limits, scale }),
      histogramMark(shifted[0], { name: 'Corrected for size', tone: 'accent', limits, scale }),
      { kind: 'rule', x: fit.effect, label: 'Estimate', tone: 'ink' },
    ],
  };
}

function pathsFigure({ design, fit }: Question, outcome: string): Figure {
  const { time, cellWeights, data } = design;
  const means = cellMeans(design, data.numbers('outcome'));
  const path = (groups: readonly number[]): number[] =>
    range(time.count).map((t) => {
      const weights = groups.map((j) => entry(cellWeights, j, t));
      return (
        dot(
          weights,
          groups.map((j) => entry(means, j, t)),
        ) / sum(weights)
      );
    });
  const x = Array.from(time.values);
  return {
    id: 'paths',
    title: 'Mean outcomes',
    x: periodAxis(time),
    y: { label: outcome },
    marks: [
      { kind: 'line', name: 'Never treated', tone: 'muted', dashed: true, x, y: path(design.controls) },
      ...fit.cohorts.flatMap(({ label, members, start }, k): Mark[] => [
        { kind: 'line', name: `Treated from ${label}`, tone: k, dots: true, x, y: path(members) },
        { kind: 'rule', x: (x[start - 1] + x[start]) / 2 },
      ]),
    ],
  };
}

/** `distributions` holds the corrected draws and then the uncorrected. */
export function present(
  question: Question,
  rows: readonly Row[],
  models: readonly VarianceModel[],
  distributions: readonly Float64Array[],
): Presentation {
  const { design, fit, level, tested } = question;
  const { name, label: outcome = name } = design.data.column(design.data.name('outcome'));
  const intervals = rows
    .filter((row, place) => place < 2 || row.lower !== undefined)
    .map((row) => ({ ...row, label: procedureLabels[row.term as keyof typeof procedureLabels] }));
  return {
    headline:
      `With ${counted(design.treated.length, 'treated group')} and ${design.controls.length} controls, the effect on ${outcome} is ` +
      `${describeEstimate(rows[0] as EstimateRow, level)}; corrected for group size, p = ${rounded(rows[0].p as number)}` +
      `${tested === 0 ? '' : ` against ${rounded(tested)}`}.`,
    figures: [
      forestFigure({ id: 'intervals', title: 'The intervals side by side' }, intervals, `Effect on ${outcome}`),
      ...fit.cohorts.map((cohort, k) => funnelFigure(question, cohort, models[k])),
      nullFigure(question, distributions, outcome),
      pathsFigure(question, outcome),
    ],
  };
}
