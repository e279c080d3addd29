import { InputError } from '../../../contract/errors';
import { counted, listed, quoted } from '../../../contract/wording';
import { fromRows, type Matrix, rowOf } from '../../../numerics/matrix';
import { centred, mean, range, tabulate } from '../../../numerics/vector';
import { gapsOf, isConstant, rootMeanSquare } from '../gaps';
import { coefficientsOf, fittedPath, type Projection, projectionOf } from '../prediction';
import { defineRefits, poolOf, TREATED } from '../refits';
import { bestSubsets, type Criterion } from './best-subset';
import { fitLasso, type LassoFit } from './lasso';
import type { Options } from './options';

export interface Model {
  readonly observed: Float64Array;
  /** Donors by periods, with their ids. */
  readonly donors: Matrix;
  readonly ids: readonly string[];
  readonly options: Options;
}

/** One series to predict from some of the donors, fitted on the first `periods` periods. */
export interface Problem {
  readonly target: Float64Array;
  readonly pool: readonly number[];
  readonly periods: number;
  /** Also find the best subset of every size. */
  readonly detailed?: boolean;
  readonly onProgress?: (fraction: number) => void;
}

interface Selection {
  /** Places among the donors. */
  readonly selected: readonly number[];
  /** The donors of the last search, to which the lasso's coefficients belong. */
  readonly searched: readonly number[];
  /** With coefficients in the donors' own units. */
  readonly lasso?: LassoFit;
  readonly bySize?: readonly (readonly number[])[];
  readonly grouped?: boolean;
}

export interface Prediction extends Selection {
  readonly projection: Projection;
  readonly coefficients: Float64Array;
  readonly gaps: Float64Array;
}

/** Beyond this many donors only the winning size is searched for. */
const MOST_FOR_TABLE = 30;
const useLasso = [
  { label: 'Select donors by the lasso', patch: { options: { selection: 'lasso', refit: false, trend: false } } },
];

const before = ({ donors }: Model, place: number, periods: number): Float64Array =>
  centred(rowOf(donors, place).subarray(0, periods));

function byLasso(model: Model, { target, pool, periods }: Problem): Selection {
  const series = pool.map((place) => before(model, place, periods));
  const scales = series.map((values) => (model.options.standardize ? rootMeanSquare(values) : 1));
  const scaled = fromRows(series.map((values, j) => values.map((value) => value / scales[j])));
  const fit = fitLasso(scaled, centred(target.subarray(0, periods)), model.options.lambda);
  const path = fit.path.map((coefficients) => coefficients.map((value, j) => value / scales[j]));
  return { selected: pool.filter((_, j) => path[fit.chosen][j] !== 0), searched: pool, lasso: { ...fit, path } };
}

/** Section 2.6.3: with as many donors as periods, groups are searched first and their winners pooled. */
function bySubsets(model: Model, problem: Problem, criterion: Criterion): Selection {
  const { periods, onProgress } = problem;
  const outcome = centred(problem.target.subarray(0, periods));
  const most = Math.min(model.options.maxDonors ?? Infinity, periods - 4);
  const search = (places: readonly number[], everySize = false): number[][] => {
    const subsets = range(Math.min(most, places.length >> 1)).reduce(
      (ways, k) => (ways * (places.length - k)) / (k + 1),
      1,
    );
    if (places.length > 80 && subsets > 1e10) {
      throw new InputError(
        `An exact search over subsets of ${places.length} donors could take days. Use the "lasso", lower "maxDonors", or narrow the donor pool.`,
        useLasso,
      );
    }
    const columns = places.map((place) => before(model, place, periods));
    const { best, bySize } = bestSubsets(columns, outcome, { criterion, most, everySize, onProgress });
    return [best, ...bySize].map((subset) => subset.map((k) => places[k]));
  };
  const codePoints = (place: number): number[] => Array.from(model.ids[place], (letter) => letter.codePointAt(0)!);
  const byId = (a: number, b: number): number => {
    const [x, y] = [codePoints(a), codePoints(b)];
    const differs = x.findIndex((point, k) => point !== y[k]);
    return differs < 0 ? x.length - y.length : x[differs] - (y[differs] ?? -1);
  };
  const grouped = problem.pool.length >= periods;
  let pool = grouped ? [...problem.pool].sort(byId) : problem.pool;
  for (let size = Infinity; pool.length >= periods && pool.length < size;) {
    size = pool.length;
    const groups = Math.floor((size + 1) / periods) + 1;
    const members = range(groups).map((group) => pool.filter((_, j) => Math.floor((j * groups) / size) === group));
    pool = members.flatMap((places) => search(places)[0]);
  }
  const [selected, ...bySize] = search(pool, problem.detailed && pool.length <= MOST_FOR_TABLE);
  return { selected, searched: pool, bySize, grouped };
}

function select(model: Model, given: Problem): Selection {
  const { selection } = model.options;
  const { target, periods } = given;
  if (periods < 5) throw new InputError(`This method needs at least 5 pre-treatment periods; there are ${periods}.`);
  const pool = given.pool.filter((place) => !isConstant(rowOf(model.donors, place).subarray(0, periods)));
  if (pool.length === 0) throw new InputError('Every donor is constant before treatment. Choose other donors.');
  if (selection === 'none') return { selected: pool, searched: pool };
  if (isConstant(target.subarray(0, periods))) return { selected: [], searched: pool };
  return selection === 'lasso' ? byLasso(model, { ...given, pool }) : bySubsets(model, { ...given, pool }, selection);
}

/** The regression on the selected donors: by least squares, unless the lasso's own coefficients are kept. */
function regress(model: Model, { target, periods }: Problem, selection: Selection): Prediction {
  const { trend, refit } = model.options;
  const { selected, lasso, searched } = selection;
  const regressors = selected.map((place) => rowOf(model.donors, place));
  if (trend) regressors.push(tabulate(target.length, (t) => t + 1));
  const shrunk = refit || trend ? undefined : lasso?.path[lasso.chosen];
  if (!shrunk && regressors.length + 1 >= periods) {
    throw new InputError(
      `Least squares on ${counted(selected.length, 'donor')} has ${regressors.length + 1} coefficients, too many for ${periods} ` +
        'pre-treatment periods. Select donors by the "lasso", without "refit" or "trend".',
      useLasso,
    );
  }
  const projection = projectionOf(regressors, periods);
  if ('collinear' in projection) {
    const names = projection.collinear.map((k) => (k < selected.length ? quoted(model.ids[selected[k]]) : 'the trend'));
    throw new InputError(
      `Before treatment, ${listed(names)} is collinear with other donors. Exclude it, or select donors by the "lasso".`,
      useLasso,
    );
  }
  const slopes = shrunk && selected.map((place) => shrunk[searched.indexOf(place)]);
  const intercept = (given: number[]): number =>
    given.reduce(
      (level, slope, k) => level - slope * mean(regressors[k].subarray(0, periods)),
      mean(target.subarray(0, periods)),
    );
  const coefficients = slopes ? Float64Array.of(intercept(slopes), ...slopes) : coefficientsOf(projection, target);
  return {
    ...selection,
    projection,
    coefficients,
    gaps: gapsOf(target, fittedPath(regressors, coefficients, target.length), periods),
  };
}

export const predict = (model: Model, problem: Problem): Prediction => regress(model, problem, select(model, problem));

/** A placebo selects again. Leaving a donor out runs least squares on the others that were `selected`. */
export const refitter = defineRefits('hcw/refits', (model: Model & { selected: readonly number[] }) => (job) => {
  const target = job.target === TREATED ? model.observed : rowOf(model.donors, job.target);
  const problem = { target, pool: poolOf(job, model.donors.rows), periods: job.periods };
  if (job.without === undefined) return predict(model, problem).gaps;
  const selected = model.selected.filter((place) => place !== job.without);
  return regress(model, problem, { selected, searched: selected }).gaps;
});
