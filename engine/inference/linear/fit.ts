import { InputError } from '../../contract/errors';
import { counted } from '../../contract/wording';
import { fromRows, type Matrix, submatrix, tabulateMatrix } from '../../numerics/matrix';
import {
  type Columns,
  combineColumns,
  gramOfColumns,
  crossVector,
  gram,
  multiply,
  multiplyVector,
  rowGram,
} from '../../numerics/products';
import { addScaledInPlace, mean, range, tabulate } from '../../numerics/vector';
import { type Absorber, canFactor, createAbsorber, type Effects, type Grouping } from '../../panel/absorb';
import {
  collinearityFloor,
  coordinatesOf,
  halfBread,
  type IndependentColumns,
  independentColumns,
  squaresOf,
} from './independent-columns';

/** Least squares of `outcome` on fixed effects, indicators and regressors. There is no intercept unless one is given. */
export interface LinearModel {
  readonly outcome: Float64Array;
  readonly regressors: Columns;
  readonly factors?: readonly Grouping[];
  readonly weights?: Float64Array;
  /** Dummies of which a row has at most one: level k is the k-th, and level 0 none. They are never formed. */
  readonly indicators?: Grouping;
  /** So many leading regressors are fixed effects written out as columns, and get no coefficient. */
  readonly nuisance?: number;
}

/** The terms are the indicators and then the kept regressors. Weights are scaled to mean one. */
export interface LinearFit extends Effects {
  readonly absorber: Absorber;
  /** The regressors, counted without the nuisance ones, that are not collinear with what comes before them. */
  readonly kept: readonly number[];
  /** Indicators, from 0, that the rest of the model determines. With any, the coefficients mean nothing. */
  readonly collinearIndicators: readonly number[];
  readonly coefficients: Float64Array;
  /** M, the inverse Gram matrix of the terms once the fixed effects are removed. */
  readonly bread: Matrix;
  readonly residuals: Float64Array;
  /** K: the terms plus the rank of the fixed effects. */
  readonly parameters: number;
  /** Weighted sums of squares: of the residuals, of the outcome less fixed effects and indicators, and about its mean. */
  readonly squares: { readonly residual: number; readonly within: number; readonly total: number };
  /** The residuals are zero to rounding. */
  readonly perfect: boolean;
  /** A basis for the regressors with fixed effects and indicators removed. */
  readonly columns: Columns;
  /** J such that J'J is the inverse Gram matrix of `columns`. */
  readonly columnRoot: Matrix;
  /** Terms by columns: it turns the columns' products with the outcome into their share of the coefficients. */
  readonly columnMap: Matrix;
}

/** Refuses dense columns that would not fit in memory. */
export function requireRoom(rows: number, columns: number, advice: string): void {
  if (rows * columns <= 2.5e8) return;
  throw new InputError(
    `${counted(rows, 'row')} by ${counted(columns, 'column')} is too much to hold in memory. ${advice}`,
  );
}

/** One column for each level from `first` on. */
export function dummyColumns({ codes, count }: Grouping, first = 0): Float64Array[] {
  const columns = range(count - first).map(() => new Float64Array(codes.length));
  for (let row = 0; row < codes.length; row++) if (codes[row] >= first) columns[codes[row] - first][row] = 1;
  return columns;
}

/** For fixed effects whose equations are not factored, the indicators have to be ordinary columns. */
function fitWithDummies({ indicators, ...model }: LinearModel): LinearFit {
  const count = indicators!.count - 1;
  requireRoom(model.outcome.length, 2 * count, 'Use a narrower window, or fixed effects with fewer levels.');
  const fit = fitLinear({ ...model, regressors: [...dummyColumns(indicators!, 1), ...model.regressors] });
  return {
    ...fit,
    kept: fit.kept.filter((place) => place >= count).map((place) => place - count),
    collinearIndicators: range(count).filter((place) => !fit.kept.includes(place)),
  };
}

export function scaledToMeanOne(weights: Float64Array): Float64Array {
  const average = mean(weights);
  return tabulate(weights.length, (row) => weights[row] / average);
}

/** The indicators' own part of the bread, from the factored equations of the levels. */
function indicatorBread(absorber: Absorber, count: number): { bread: Matrix; collinear: number[] } {
  const levels = range(count).map((place) => absorber.layout.baseline + 1 + place);
  const kept = new Set(absorber.reduced().kept);
  return {
    bread: gram(submatrix(absorber.reduced().inverseRoot(), undefined, levels)),
    collinear: range(count).filter((place) => !kept.has(levels[place])),
  };
}

export const weightedSquares = (values: Float64Array, weights?: Float64Array): number =>
  gramOfColumns([values], weights).data[0];

/** `values` less the sum of `columns` times `slopes`. The result goes to `target`, which may be `values`. */
export const lessColumns = (
  values: Float64Array,
  columns: Columns,
  slopes: ArrayLike<number>,
  target?: Float64Array,
): Float64Array =>
  combineColumns([values, ...columns], [1, ...Array.from(slopes, (slope) => -slope)], values.length, target);

export function fitLinear(model: LinearModel): LinearFit {
  const { outcome, regressors, factors = [], indicators, nuisance = 0 } = model;
  if (indicators && !(factors.length > 0 && canFactor(factors))) return fitWithDummies(model);
  const weights = model.weights && scaledToMeanOne(model.weights);
  const effects = { rows: outcome.length, factors, weights, indicators };
  const absorber = createAbsorber(effects);
  const count = (indicators?.count ?? 1) - 1;
  const [response, ...parts] = [outcome, ...regressors].map((values, place) => {
    // With nothing to absorb, only the outcome needs a copy: its residuals are written over it.
    const split = factors.length || place === 0 ? absorber.split(values) : { residuals: values, effects: [] };
    return { residuals: split.residuals, onIndicators: count ? split.effects.at(-1)!.subarray(1) : [] };
  });
  const floors = regressors.map((values) => collinearityFloor(values, weights));
  const design = independentColumns(
    parts.map((part) => part.residuals),
    floors,
    weights,
  );
  const { kept, basis, inverseRoot } = design;

  // A term as a combination of the kept regressors' slopes: an indicator's coefficient gives back what they took.
  const listed = kept.filter((place) => place >= nuisance);
  const fromSlopes = tabulateMatrix(count + listed.length, kept.length, (term, j) =>
    term < count ? -parts[kept[j]].onIndicators[term] : Number(kept[j] === listed[term - count]),
  );
  const half = multiply(fromSlopes, halfBread(design));
  const residuals = response.residuals;
  const within = weightedSquares(residuals, weights);
  const coefficients = multiplyVector(
    half,
    projectOut(residuals, { basis, inverseRoot }, weights, residuals).coordinates,
  );
  const bread = rowGram(half);
  const own = count ? indicatorBread(absorber, count) : undefined;
  for (let i = 0; i < count; i++) {
    coefficients[i] += response.onIndicators[i];
    for (let j = 0; j < count; j++) bread.data[i * bread.cols + j] += own!.bread.data[i * count + j];
  }
  const residual = weightedSquares(residuals, weights);
  const { centred, raw } = squaresOf(outcome, weights);
  return {
    ...effects,
    absorber,
    kept: listed.map((place) => place - nuisance),
    collinearIndicators: own?.collinear ?? [],
    coefficients,
    bread,
    residuals,
    parameters: absorber.rank + count + kept.length,
    squares: { residual, within, total: centred },
    perfect: residual <= 1e-22 * centred + 1e-28 * raw,
    columns: basis,
    columnRoot: inverseRoot,
    columnMap: multiply(half, inverseRoot),
  };
}

/**
 * `values` less their fit on `columns`, and that fit's coordinates in an orthonormal basis. The residuals go to
 * `target`, which may be `values`.
 */
export function projectOut(
  values: Float64Array,
  { basis, inverseRoot }: Pick<IndependentColumns, 'basis' | 'inverseRoot'>,
  weights?: Float64Array,
  target?: Float64Array,
): { residuals: Float64Array; coordinates: Float64Array } {
  const coordinates = coordinatesOf(values, { basis, inverseRoot }, weights);
  return { coordinates, residuals: lessColumns(values, basis, crossVector(inverseRoot, coordinates), target) };
}

/** `values` less their fit on the whole model. */
export function residualizeOn(fit: LinearFit, values: Float64Array): Float64Array {
  const residuals = fit.absorber.residualize(values);
  return projectOut(residuals, { basis: fit.columns, inverseRoot: fit.columnRoot }, fit.weights, residuals).residuals;
}

/** The column x for which the contrast of the coefficients is the weighted sum of x times the outcome. */
export function influenceColumn(fit: LinearFit, contrast: Float64Array): Float64Array {
  const { absorber, factors, indicators, columns, columnMap, rows } = fit;
  let column: Float64Array = new Float64Array(rows);
  if (indicators) {
    const sums = Float64Array.of(0, ...contrast.subarray(0, indicators.count - 1));
    column = absorber.predict(absorber.solve([...factors.map(({ count }) => new Float64Array(count)), sums]));
  }
  crossVector(columnMap, contrast).forEach((share, j) => addScaledInPlace(column, share, columns[j]));
  return column;
}

/** Rows of the identity: the contrasts that pick the terms at `places`. */
export const selecting = (terms: number, places: readonly number[]): Matrix =>
  fromRows(
    places.map((place) => tabulate(terms, (term) => Number(term === place))),
    terms,
  );
