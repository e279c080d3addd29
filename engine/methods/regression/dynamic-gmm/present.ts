import type { Figure } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Presentation } from '../../../contract/result';
import { counted, percent } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { criticalValue } from '../../../numerics/distributions';
import { quadraticForm } from '../../../numerics/products';
import { addScaledInPlace, range } from '../../../numerics/vector';
import { coefficientFigure } from '../figures';
import type { Slopes } from './summaries';

const HORIZON = 10;
const MOST_RESPONSES = 12;

export const boundLabels = { pooled: 'Pooled least squares (too high)', within: 'Within (too low)' };

interface Findings {
  readonly coefficients: readonly EstimateRow[];
  readonly bounds: readonly EstimateRow[];
  readonly persistence: EstimateRow;
  readonly slopes: Slopes;
  readonly outcome: string;
  readonly outcomeLabel: string;
  readonly instruments: number;
  readonly units: number;
  readonly level: number;
}

/** The outcome's path after `column` rises by one for good, with the delta method's standard errors. */
function response(
  { terms, estimates, covariance }: Slopes,
  outcome: string,
  column: string,
): { path: number[]; errors: number[] } {
  const path: number[] = [];
  const gradients: Float64Array[] = [];
  for (let t = 0; t <= HORIZON; t++) {
    const gradient = new Float64Array(terms.length);
    path[t] = 0;
    terms.forEach((term, j) => {
      if (term.lag > t || (term.column !== outcome && term.column !== column)) return;
      const value = term.column === outcome ? path[t - term.lag] : 1;
      path[t] += estimates[j] * value;
      gradient[j] += value;
      if (term.column === outcome) addScaledInPlace(gradient, estimates[j], gradients[t - term.lag]);
    });
    gradients.push(gradient);
  }
  return { path, errors: gradients.map((gradient) => Math.sqrt(Math.max(0, quadraticForm(covariance, gradient)))) };
}

function responseFigures({ slopes, outcome, outcomeLabel, level }: Findings): Figure[] {
  const columns = [...new Set(slopes.terms.map(({ column }) => column))].filter((column) => column !== outcome);
  const x = range(HORIZON + 1);
  return columns.slice(0, MOST_RESPONSES).map((column, place) => {
    const { path, errors } = response(slopes, outcome, column);
    const edge = (side: number): number[] => path.map((value, t) => value + side * criticalValue(level) * errors[t]);
    return {
      id: `response-${place + 1}`,
      title: column,
      group: `Response to a lasting rise of one unit, with ${percent(level)} intervals`,
      x: { label: 'Periods since the rise' },
      y: { label: outcomeLabel },
      marks: [
        { kind: 'rule', y: 0 },
        { kind: 'band', tone: 'accent', x, lower: edge(-1), upper: edge(1) },
        { kind: 'line', tone: 'accent', dots: true, x, y: path },
      ],
    };
  });
}

export function present(findings: Findings): Presentation {
  const { coefficients, bounds, persistence, outcome, instruments, units, level } = findings;
  const labelled = bounds.map((row) => ({ ...row, label: boundLabels[row.term as keyof typeof boundLabels] }));
  const heading = {
    id: 'bounds',
    title: 'Persistence against its bounds',
    caption: 'A sound estimate usually lies between the two biased ones.',
  };
  return {
    headline: `The persistence of ${outcome} is ${describeEstimate(persistence, level)}, from ${counted(instruments, 'instrument')} for ${counted(units, 'unit')}.`,
    figures: [
      coefficientFigure(coefficients, findings.outcomeLabel, level),
      forestFigure(
        heading,
        [...labelled.slice(0, 1), { ...persistence, label: 'GMM' }, ...labelled.slice(1)],
        'Sum of the coefficients on the outcome’s lags',
      ),
      ...responseFigures(findings),
    ],
  };
}
