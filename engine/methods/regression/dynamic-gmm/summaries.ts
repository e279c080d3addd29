import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { rounded } from '../../../contract/wording';
import { fitLinear } from '../../../inference/linear/fit';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import type { Matrix } from '../../../numerics/matrix';
import { quadraticForm } from '../../../numerics/products';
import { dot, extent, range, sum, tabulate } from '../../../numerics/vector';
import type { Equation, Stacked } from './equations';
import type { Instrument } from './instruments';
import type { Term } from './terms';

/** The terms' estimates, without the period effects. */
export interface Slopes {
  readonly terms: readonly Term[];
  readonly estimates: Float64Array;
  readonly covariance: Matrix;
}

const lagsOf = (terms: readonly Term[], column: string): Float64Array =>
  tabulate(terms.length, (j) => Number(terms[j].column === column));

/** The sum of the coefficients on the outcome's lags. */
export function persistenceRow({ terms, estimates, covariance }: Slopes, outcome: string, level: number): EstimateRow {
  const own = lagsOf(terms, outcome);
  return estimateRow('persistence', dot(own, estimates), Math.sqrt(quadraticForm(covariance, own)), level);
}

/** Each regressor's effect once the outcome has settled, by the delta method. */
export function longRunRows(
  { terms, estimates, covariance }: Slopes,
  outcome: string,
  level: number,
  notes: Notes,
): EstimateRow[] {
  const own = lagsOf(terms, outcome);
  const gap = 1 - dot(own, estimates);
  if (gap <= 0) {
    notes.warn(
      `The outcome’s lags sum to ${rounded(1 - gap)}, which is not below 1, so it never settles and there are no long-run effects.`,
    );
    return [];
  }
  return [...new Set(terms.map(({ column }) => column))]
    .filter((column) => column !== outcome)
    .map((column) => {
      const lags = lagsOf(terms, column);
      const effect = dot(lags, estimates) / gap;
      const gradient = lags.map((flag, j) => (flag + effect * own[j]) / gap);
      return estimateRow(column, effect, Math.sqrt(quadraticForm(covariance, gradient)), level);
    });
}

/** The persistence by pooled least squares, biased upwards, and by the within estimator, biased downwards. */
export function boundRows({ levels, terms }: Stacked, outcome: string, timeEffects: boolean): EstimateRow[] {
  const rows = sum(levels.map(({ present }) => sum(present)));
  const units = levels[0].present.length;
  const [unit, period] = [units, levels.length].map((count) => ({ codes: new Int32Array(rows), count }));
  let filled = 0;
  levels.forEach(({ present }, t) => {
    for (let code = 0; code < units; code++)
      if (present[code]) [unit.codes[filled], period.codes[filled++]] = [code, t];
  });
  const stacked = (pick: (equation: Equation) => Float64Array): Float64Array => {
    const sources = levels.map(pick);
    return tabulate(rows, (row) => sources[period.codes[row]][unit.codes[row]]);
  };
  const model = {
    outcome: stacked((equation) => equation.outcome),
    regressors: range(terms.length).map((j) => stacked(({ regressors }) => regressors.values[j])),
  };
  const common = timeEffects ? period : { codes: new Int32Array(rows), count: 1 };
  return Object.entries({ pooled: [common], within: [unit, common] }).flatMap(([term, factors]) => {
    const { kept, coefficients } = fitLinear({ ...model, factors });
    const own = kept.map((place) => Number(terms[place].column === outcome));
    return own.includes(1) ? [{ term, estimate: dot(own, coefficients) }] : [];
  });
}

/** For each column, the lags that serve as instruments and how many instruments it gives. */
export function instrumentRows(list: readonly Instrument[], timeEffects: boolean): Row[] {
  return [...new Set(list.map(({ column }) => column))].map((column) => {
    const own = list.filter((instrument) => instrument.column === column);
    const [first, last] = extent(own.map(({ lag = NaN }) => lag));
    const inLevels = own.filter(({ forLevels }) => forLevels).length;
    const lags =
      first <= last
        ? first === last
          ? `lag ${first}`
          : `lags ${first} to ${last}`
        : inLevels
          ? 'lagged differences'
          : 'itself';
    return {
      term: column ?? (timeEffects ? '(Period effects)' : '(Intercept)'),
      lags,
      count: own.length,
      ...(inLevels > 0 && { inLevels }),
    };
  });
}
