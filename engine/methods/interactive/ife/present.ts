import type { Figure } from '../../../contract/figure';
import { fieldValues } from '../../../contract/figures';
import type { Presentation } from '../../../contract/result';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { range } from '../../../numerics/vector';
import type { FactorCount } from '../factor-count';
import {
  comparisonFigure,
  countAxis,
  factorFigures,
  holeFigures,
  pathFigure,
  ruleFigures,
  savedFactors,
} from '../figures';
import type { LowRank } from '../structure';
import { slopeHeadline } from '../wording';
import type { Sample } from './sample';
import type { Variation } from './sensitivity';

export interface Dynamics {
  readonly persistence: EstimateRow;
  readonly longRun: readonly EstimateRow[];
  readonly responses: readonly { readonly name: string; readonly rows: readonly EstimateRow[] }[];
}

interface Shown {
  readonly sample: Sample;
  readonly coefficients: readonly EstimateRow[];
  /** Empty when nothing was corrected. */
  readonly uncorrected: readonly EstimateRow[];
  readonly dynamics: Dynamics | undefined;
  readonly count: FactorCount | undefined;
  readonly variations: readonly Variation[];
  readonly lowRank: LowRank;
  readonly level: number;
}

const responseFigures = ({ responses, longRun }: Dynamics, outcome: string): Figure[] =>
  responses.map(({ name, rows }, k) => {
    const x = range(rows.length);
    return {
      id: `response-${k + 1}`,
      title: `Response to a permanent unit rise in ${name}`,
      group: responses.length > 1 ? 'Response paths' : undefined,
      x: { label: 'Periods since the rise' },
      y: { label: `Change in ${outcome}` },
      marks: [
        { kind: 'rule', y: 0 },
        ...(longRun[k] ? [{ kind: 'rule', y: longRun[k].estimate, label: 'Long run' } as const] : []),
        { kind: 'band', tone: 'accent', x, lower: fieldValues(rows, 'lower'), upper: fieldValues(rows, 'upper') },
        { kind: 'line', tone: 'accent', x, y: fieldValues(rows, 'estimate') },
      ],
    };
  });

const choiceLabels = { factors: 'Number of factors', bandwidth: 'Feedback bandwidth' } as const;

const variationFigures = (variations: readonly Variation[], names: readonly string[]): Figure[] =>
  Object.entries(choiceLabels).flatMap(([choice, label]) => {
    const some = variations.filter((variation) => variation.choice === choice);
    const values = some.map(({ value }) => value);
    return (some.length ? names : []).map((title, k) =>
      pathFigure(
        { id: `by-${choice}-${k + 1}`, title, group: `Estimates by ${label.toLowerCase()}` },
        countAxis(label, values),
        values,
        some.map(({ rows }) => rows[k]),
      ),
    );
  });

export function present({
  sample,
  coefficients,
  uncorrected,
  dynamics,
  count,
  variations,
  lowRank,
  level,
}: Shown): Presentation {
  const factors = lowRank.factors.cols;
  const longRun = dynamics?.longRun[0]
    ? `, and its long-run effect is ${describeEstimate(dynamics.longRun[0], level)}`
    : '';
  return {
    headline: `${slopeHeadline(factors, coefficients[0], level)}${longRun}.`,
    figures: [
      comparisonFigure({ 'Bias-corrected': coefficients, Uncorrected: uncorrected }),
      ...(dynamics ? responseFigures(dynamics, sample.outcomeLabel) : []),
      ...ruleFigures(count, factors),
      ...variationFigures(variations, sample.names),
      ...factorFigures(sample.panel, lowRank),
      ...holeFigures(sample.panel, sample.problem.observed),
    ],
    savedColumns: savedFactors(sample.panel, lowRank),
  };
}
