import type { Figure, Mark } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Presentation } from '../../../contract/result';
import { percent, rounded } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import type { Columns } from '../../../numerics/products';
import { extent, range } from '../../../numerics/vector';
import { binnedScatter } from '../figures';
import { type AndersonRubinCurve, type Piece, pValueAt } from './anderson-rubin';
import type { Stages } from './stages';

interface Findings {
  readonly stages: Stages;
  readonly fitted: Columns;
  readonly coefficients: readonly EstimateRow[];
  readonly ols: readonly EstimateRow[];
  readonly curve?: AndersonRubinCurve;
  readonly pieces?: readonly Piece[];
  readonly weak: boolean;
  readonly outcomeLabel: string;
  readonly level: number;
}

function describePiece({ lower, upper }: Piece): string {
  if (lower === undefined) return upper === undefined ? 'every value' : `up to ${rounded(upper)}`;
  return upper === undefined ? `from ${rounded(lower)} up` : `${rounded(lower)} to ${rounded(upper)}`;
}

const describeSet = (pieces: readonly Piece[]): string =>
  pieces.length ? pieces.map(describePiece).join(', and ') : 'empty';

/** A range that shows the usual interval and every finite end of the set. */
function plottedRange({ coefficients: [row], pieces = [] }: Findings): [number, number] {
  const [least, greatest] = extent(
    [row, ...pieces].flatMap(({ lower = NaN, upper = NaN }) => [lower, upper]).concat(row.estimate),
  );
  const margin = 0.4 * (greatest - least) || 1;
  return [least - margin, greatest + margin];
}

function estimateFigures(findings: Findings): Figure[] {
  const { stages, coefficients, ols, pieces, level } = findings;
  const [left, right] = plottedRange(findings);
  return stages.endogenous.map(({ name }, j) => {
    const rows = [
      { ...coefficients[j], label: 'Two-stage least squares' },
      { ...ols[j], label: 'Least squares' },
    ];
    const caption = `${percent(level)} intervals.${pieces ? ` The Anderson-Rubin set is ${describeSet(pieces)}.` : ''}`;
    const figure = forestFigure(
      { id: `estimates-${j + 1}`, title: `Effect of ${name}`, caption },
      rows,
      `Change in ${findings.outcomeLabel}`,
    );
    if (!pieces?.length) return figure;
    const segments = pieces.map(({ lower = left, upper = right }): Mark => ({
      kind: 'line',
      tone: 'contrast',
      x: [lower, upper],
      y: [2, 2],
    }));
    const ends = pieces.flatMap(({ lower, upper }) => [lower, upper]).filter((end) => end !== undefined);
    return {
      ...figure,
      y: { ...figure.y, categories: [...figure.y.categories!, 'Anderson-Rubin set'] },
      marks: [
        ...figure.marks,
        ...segments,
        { kind: 'points', tone: 'contrast', hollow: true, x: ends, y: ends.map(() => 2) },
      ],
    };
  });
}

function pValueFigure(findings: Findings, curve: AndersonRubinCurve): Figure {
  const [left, right] = plottedRange(findings);
  const x = range(201).map((step) => left + ((right - left) * step) / 200);
  return {
    id: 'anderson-rubin',
    title: 'Anderson-Rubin test of each value',
    caption:
      'The set holds the values whose p-value is above the horizontal line. It is valid however weak the instruments are.',
    x: { label: `Effect of ${findings.stages.endogenous[0].name}` },
    y: { label: 'p-value' },
    marks: [
      { kind: 'rule', y: 1 - findings.level },
      { kind: 'rule', x: findings.coefficients[0].estimate, label: '2SLS' },
      { kind: 'line', tone: 'accent', x, y: x.map((effect) => pValueAt(curve, effect)) },
    ],
  };
}

function stageFigures({ stages, fitted }: Findings): Figure[] {
  const { instruments, instrumentNames, endogenous, outcome, weights } = stages;
  const [x, label] =
    instrumentNames.length === 1 && instruments.recipes.data[0] === 1
      ? [instruments.basis[0], instrumentNames[0]]
      : [fitted[0], `${endogenous[0].name} as the instruments predict it`];
  return [
    { id: 'first-stage', title: 'First stage', variable: endogenous[0] },
    { id: 'reduced-form', title: 'Reduced form', variable: outcome },
  ].map(({ variable, ...heading }) => ({
    ...heading,
    group: 'Binned means, with fixed effects and covariates removed',
    x: { label },
    y: { label: variable.name },
    marks: binnedScatter(x, variable.partialled, weights),
  }));
}

export function present(findings: Findings): Presentation {
  const {
    stages,
    coefficients: [first],
    curve,
    pieces,
    weak,
    level,
  } = findings;
  const effect = `the effect of ${first.term} on ${stages.outcome.name}`;
  return {
    headline:
      weak && pieces
        ? `The instruments are weak: the ${percent(level)} Anderson-Rubin set for ${effect} is ${describeSet(pieces)}, and the estimate is ${rounded(first.estimate)}.`
        : `By two-stage least squares, ${effect} is ${describeEstimate(first, level)}.`,
    figures: [
      ...estimateFigures(findings),
      ...(curve ? [pValueFigure(findings, curve)] : []),
      ...stageFigures(findings),
    ],
  };
}
