import { type Columns, combineColumns, crossOfColumns } from '../../../numerics/products';
import { addProductInPlace, addScaledInPlace, dot, product, sum } from '../../../numerics/vector';
import type { NormalEquations } from './normal-equations';
import { crossWith } from './sample';

/**
 * Every two-group estimator is linear in the outcome, so its first steps are paid once and serve any number of outcomes.
 */
export interface LinearEstimator {
  /** The estimate is the dot product of these with the outcome. */
  readonly loadings: Float64Array;
  /** Each observation's influence, scaled so that the variance is the sum of their squares. The next call overwrites it. */
  contributions(outcome: Float64Array): Float64Array;
}

export interface Weight {
  readonly values: Float64Array;
  readonly total: number;
  /** Proportional to the estimated odds, so the score's sampling error enters through it. */
  readonly holdsOdds: boolean;
}

export const weightOf = (values: Float64Array, holdsOdds = false): Weight => ({
  values,
  total: sum(values),
  holdsOdds,
});

/** Least squares of the outcome on the covariates; the weight is 0 outside its group. */
export interface Regression {
  readonly weight: Weight;
  readonly equations: NormalEquations;
}

/** sign x sum(weight x z) / sum(weight), where z is the outcome, if used, plus signed regression fits. */
export interface Term {
  readonly sign: number;
  readonly weight: Weight;
  readonly outcome: boolean;
  readonly fits?: readonly (readonly [Regression, sign: number])[];
  /** In place of 1 / sum(weight): a product of powers of these totals. */
  readonly normalisers?: readonly (readonly [Weight, power: number])[];
}

/** Adds to `total` the contributions of estimating the score, given those proportional to the odds, which it overwrites. */
export type ScoreEffect = (total: Float64Array, throughOdds: Float64Array) => void;

/** How the first steps enter the contributions; the improved estimators are built so that they do not. */
export interface FirstSteps {
  readonly ignored?: boolean;
  readonly scoreEffect?: () => ScoreEffect;
}

const normalisersOf = (term: Term): NonNullable<Term['normalisers']> => term.normalisers ?? [[term.weight, -1]];

const scaleOf = (term: Term): number =>
  normalisersOf(term).reduce((scale, [{ total }, power]) => scale * total ** power, term.sign);

/** How much each observation's outcome moves the estimate through each regression. */
function regressionLoadings(x: Columns, terms: readonly Term[]): Map<Regression, Float64Array> {
  const targets = new Map<Regression, Float64Array>();
  for (const term of terms) {
    if (!term.fits) continue;
    const totals = crossWith(x, term.weight.values);
    for (const [regression, sign] of term.fits) {
      if (!targets.has(regression)) targets.set(regression, new Float64Array(x.length));
      addScaledInPlace(targets.get(regression)!, sign * scaleOf(term), totals);
    }
  }
  for (const [regression, target] of targets) {
    targets.set(regression, product(regression.weight.values, combineColumns(x, regression.equations.solve(target))));
  }
  return targets;
}

/** The contributions follow Sant'Anna and Zhao (2020), (3.5), (3.6) and appendix B. */
export function linearise(x: Columns, terms: readonly Term[], firstSteps: FirstSteps = {}): LinearEstimator {
  const size = x[0].length;
  const throughRegressions = regressionLoadings(x, terms);
  const loadings = new Float64Array(size);
  for (const term of terms) if (term.outcome) addScaledInPlace(loadings, scaleOf(term), term.weight.values);
  for (const through of throughRegressions.values()) addScaledInPlace(loadings, 1, through);
  let scoreEffect: ScoreEffect | undefined;
  // Touching new memory costs more than the arithmetic, so the outcomes take turns in these.
  const buffers = new Map<Regression | 'total' | 'odds', Float64Array>();
  const buffer = (purpose: Regression | 'total' | 'odds'): Float64Array =>
    buffers.get(purpose) ?? buffers.set(purpose, new Float64Array(size)).get(purpose)!;

  function contributions(outcome: Float64Array): Float64Array {
    const total = buffer('total').fill(0);
    const throughOdds = firstSteps.scoreEffect && !firstSteps.ignored ? buffer('odds').fill(0) : total;
    const target = ({ holdsOdds }: Weight): Float64Array => (holdsOdds ? throughOdds : total);
    for (const [regression, through] of throughRegressions) {
      const slopes = regression.equations.solve(crossOfColumns(x, [outcome], regression.weight.values).data);
      const residual = combineColumns([outcome, ...x], [1, ...slopes.map((slope) => -slope)], size, buffer(regression));
      if (!firstSteps.ignored) addProductInPlace(target(regression.weight), 1, through, residual);
    }
    for (const term of terms) {
      // A fit is the outcome less its residual; in every term with fits, the outcomes cancel or stand once.
      const outcomes = (term.fits ?? []).reduce((count, [, sign]) => count + sign, Number(term.outcome));
      const parts = (term.fits ?? []).map(([regression, sign]) => [buffer(regression), -sign] as const);
      if (outcomes !== 0) parts.push([outcome, outcomes]);
      let value = 0;
      for (const [values, sign] of parts) {
        value += sign * scaleOf(term) * dot(term.weight.values, values);
        addProductInPlace(target(term.weight), sign * scaleOf(term), term.weight.values, values);
      }
      for (const [weight, power] of normalisersOf(term)) {
        addScaledInPlace(target(weight), (value * power) / weight.total, weight.values);
      }
    }
    if (throughOdds === total) return total;
    scoreEffect ??= firstSteps.scoreEffect!();
    addScaledInPlace(total, 1, throughOdds);
    scoreEffect(total, throughOdds);
    return total;
  }

  return { loadings, contributions };
}
