import type { Figure } from '../../../contract/figure';
import { fieldValues } from '../../../contract/figures';
import type { Notes } from '../../../contract/notes';
import type { Row, Scalars } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { logistic } from '../../../numerics/distributions';
import { dot } from '../../../numerics/vector';
import type { Groups } from '../cells/estimators';
import { type Weight, weightOf } from '../cells/linear-estimator';
import { highestScore, oddsWeights, type Score, SCORE_CAP } from '../cells/score';
import type { TwoPeriods } from './prepare';

const meanUnder = ({ values, total }: Weight, column: Float64Array): number => dot(values, column) / total;

function varianceUnder({ values, total }: Weight, column: Float64Array, centre: number): number {
  let squares = 0;
  for (let i = 0; i < column.length; i++) squares += values[i] * (column[i] - centre) ** 2;
  return squares / total;
}

/** How alike the two groups are, before and after weighting by the odds. */
export function describeOverlap(
  { sample, covariates }: TwoPeriods,
  groups: Groups,
  score: Score,
  trim: number,
  notes?: Notes,
): { balance: Row[]; scalars: Scalars } {
  const odds = weightOf(oddsWeights(sample, score, trim));
  const weighs = odds.total > 0;
  const balance = covariates.columns.map((column, place) => {
    const [treated, control] = [meanUnder(groups.treated, column), meanUnder(groups.controls, column)];
    const weighted = weighs ? meanUnder(odds, column) : undefined;
    const spread = Math.sqrt(
      (varianceUnder(groups.treated, column, treated) + varianceUnder(groups.controls, column, control)) / 2,
    );
    // Tilting balances exactly; rounding keeps its noise out of the table.
    const gap = (mean?: number): number | undefined =>
      mean !== undefined && spread > 1e-12 * Math.abs(treated)
        ? Number(((treated - mean) / spread).toFixed(9))
        : undefined;
    return {
      term: covariates.names[place],
      treated,
      control,
      weighted,
      differenceBefore: gap(control),
      differenceAfter: gap(weighted),
    };
  });
  const trimmed = score.index.filter(
    (index, i) => !sample.treated[i] && Math.min(logistic(index), SCORE_CAP) >= trim,
  ).length;
  const maxScore = Math.min(highestScore(score, sample.weights), SCORE_CAP);
  if (trimmed > 0) {
    notes?.warn(
      `Trimming gave no weight to ${counted(trimmed, 'comparison observation')} with a score of ${trim} or more.`,
    );
  }
  if (maxScore > 0.999) {
    notes?.warn(
      'Some propensity scores exceed 0.999: those treated units have no like comparison. Coarsen the covariates.',
    );
  }
  const effectiveControls = weighs ? odds.total ** 2 / dot(odds.values, odds.values) : 0;
  return { balance, scalars: { trimmed, maxScore, effectiveControls } };
}

export function balanceFigure(balance: readonly Row[]): Figure {
  const y = [...balance.keys()];
  return {
    id: 'balance',
    title: 'Covariate balance',
    caption: 'Treated mean less comparison mean, in pooled standard deviations.',
    x: { label: 'Standardised difference' },
    y: { label: '', categories: balance.map(({ term }) => term) },
    marks: [
      { kind: 'rule', x: 0 },
      {
        kind: 'points',
        name: 'Before weighting',
        tone: 'contrast',
        hollow: true,
        x: fieldValues(balance, 'differenceBefore'),
        y,
      },
      { kind: 'points', name: 'After weighting', tone: 'accent', x: fieldValues(balance, 'differenceAfter'), y },
    ],
  };
}
