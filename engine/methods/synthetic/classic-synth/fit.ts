import { attempt, InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { columnOf, fromColumns, type Matrix, rowOf, submatrix, tabulateMatrix } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { dot, standardDeviation, sum } from '../../../numerics/vector';
import { gapsOf, isConstant } from '../gaps';
import { coefficientsOf, projectionOf } from '../prediction';
import { defineRefits, poolOf, type RefitJob, TREATED } from '../refits';
import { exactMatch, mspeBound, mspeOf, weightsFor } from './matching';
import type { Options } from './options';
import { type Predictor, summarise } from './predictors';
import { type Minimum, searchV } from './search';

export interface Model {
  /** Units by periods; `treated` and `donors` are its rows. */
  readonly outcome: Matrix;
  readonly treated: number;
  readonly donors: readonly number[];
  /** Sorted by name, so that the order in which they were given cannot matter. `given` is their share of a listed V. */
  readonly predictors: readonly (Predictor & { readonly given?: number })[];
  readonly fitPeriods: readonly number[];
  readonly options: Options;
  readonly seed: number;
}

/** A predictor's value for the target, and then for each donor of its pool. */
export interface Summarised {
  readonly name: string;
  readonly given?: number;
  readonly values: Float64Array;
}

export interface ClassicFit extends Minimum {
  readonly predictors: readonly Summarised[];
  readonly minima: readonly (Minimum & { readonly gaps: Float64Array })[];
  readonly gaps: Float64Array;
  readonly predictorLoss: number;
  readonly bound: number;
  readonly exact: boolean;
}

/** The predictors that every unit has before `periods`. */
function summariesBefore({ predictors }: Model, units: readonly number[], periods: number): Summarised[] {
  const summarised = predictors
    .map((predictor) => {
      const cut = { ...predictor, periods: predictor.periods.filter((t) => t < periods) };
      return { name: cut.name, given: cut.given, values: Float64Array.from(units, (unit) => summarise(cut, unit)) };
    })
    .filter(({ values }) => !values.includes(NaN));
  if (summarised.every(({ given }) => given === 0))
    throw new InputError('No predictor has data that early. Add one that does.');
  const constant = summarised.filter(({ values }) => isConstant(values.subarray(1)));
  if (constant.length === 0) return summarised;
  throw new InputError(
    `The predictor ${listed(constant.map(({ name }) => quoted(name)))} is constant over the donors, so no weights can change it. Remove it.`,
  );
}

function shares(values: Float64Array): Float64Array {
  const total = sum(values);
  return values.map((value) => (total > 0 ? value / total : 1 / values.length));
}

/** Each predictor's squared coefficients, summed over regressions of one period's outcomes across the units. */
function regressionV(scaled: readonly Summarised[], outcomes: Matrix): Float64Array {
  const projection = projectionOf(
    scaled.map(({ values }) => values),
    outcomes.rows,
  );
  if ('collinear' in projection) {
    throw new InputError(
      `The "regression" rule for V needs predictors that are not collinear across the ${outcomes.rows} units, but ` +
        `${listed(projection.collinear.map((k) => quoted(scaled[k].name)))} follows from the others ` +
        `(${listed(
          scaled.filter((_, k) => !projection.collinear.includes(k)).map(({ name }) => name),
          20,
        )}). Remove one, or choose "nested".`,
      [{ label: 'Search for V instead', patch: { options: { v: 'nested' } } }],
    );
  }
  const v = new Float64Array(scaled.length);
  for (let t = 0; t < outcomes.cols; t++) {
    coefficientsOf(projection, columnOf(outcomes, t))
      .subarray(1)
      .forEach((slope, k) => (v[k] += slope * slope));
  }
  return shares(v);
}

/** Each later row less the first. */
const fromFirstRow = ({ rows, cols, data }: Matrix): Matrix =>
  tabulateMatrix(rows - 1, cols, (j, k) => data[(j + 1) * cols + k] - data[k]);

function unitsOf({ treated, donors, options }: Model, job: RefitJob): number[] {
  const pool = poolOf(job, donors.length).map((place) => donors[place]);
  if (job.target === TREATED) return [treated, ...pool];
  return [donors[job.target], ...(options.placeboPool === 'all' ? [...pool, treated].sort((a, b) => a - b) : pool)];
}

export function fitClassic(model: Model, job: RefitJob): ClassicFit {
  const { outcome, options } = model;
  const units = unitsOf(model, job);
  if (units.length < 3) throw new InputError('It would have fewer than 2 donors.');
  const fitPeriods = model.fitPeriods.filter((t) => t < job.periods);
  if (fitPeriods.length === 0) throw new InputError('None of the "fitPeriods" is that early.');
  const predictors = summariesBefore(model, units, job.periods);
  const scaled = predictors.map(({ name, values }) => {
    const deviation = standardDeviation(values);
    return { name, values: values.map((value) => value / deviation) };
  });
  const outcomes = submatrix(outcome, units, fitPeriods);
  const distances = {
    predictors: fromFirstRow(fromColumns(scaled.map(({ values }) => values))),
    outcomes: fromFirstRow(outcomes),
  };
  const byRegression = options.v === 'regression' && predictors.length > 1;
  const v = byRegression
    ? regressionV(scaled, outcomes)
    : shares(Float64Array.from(predictors, ({ given }) => given ?? 1));
  const matched = exactMatch(distances, v);
  let found: Minimum[];
  if (!matched && options.v === 'nested' && predictors.length > 1) {
    const second = attempt(() => regressionV(scaled, outcomes));
    found = searchV(
      distances,
      second instanceof InputError ? [v] : [v, second],
      options.search === 'global' ? model.seed : undefined,
    );
  } else {
    const weights = matched ?? weightsFor(distances, v);
    found = [{ v, weights, mspe: mspeOf(distances, weights), local: true }];
  }
  const paths = submatrix(outcome, units.slice(1));
  const minima = found
    .sort((a, b) => a.mspe - b.mspe)
    .map((minimum) => ({
      ...minimum,
      gaps: gapsOf(rowOf(outcome, units[0]), crossVector(paths, minimum.weights), job.periods),
    }));
  const misses = crossVector(distances.predictors, minima[0].weights);
  const predictorLoss = matched
    ? 0
    : dot(
        minima[0].v,
        misses.map((miss) => miss * miss),
      );
  return { ...minima[0], predictors, minima, predictorLoss, bound: mspeBound(distances), exact: matched !== undefined };
}

export const refitter = defineRefits('classic-synth/refits', (model: Model) => (job) => fitClassic(model, job).gaps);
