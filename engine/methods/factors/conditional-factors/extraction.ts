import {
  columnOf,
  entry,
  fromColumns,
  leadingColumns,
  type Matrix,
  scaleColumns,
  submatrix,
  tabulateMatrix,
  toColumns,
} from '../../../numerics/matrix';
import { crossVector, multiply, multiplyVector } from '../../../numerics/products';
import { leastSquares } from '../../../numerics/qr';
import { type Svd, svd } from '../../../numerics/svd';
import { difference, dot, mean, ones, range, signOfLargest, variance } from '../../../numerics/vector';
import { type Cells, fitCells, fitMeasures, type FitMeasures } from './cells';

// Equations (10), (11), (20), (21), (25) and (26) of Chen (2022).

export interface Directions {
  /** The mean coefficients over time with pricing errors, and zero without. */
  readonly centre: Float64Array;
  /** Of G less its centre; only those above zero. */
  readonly eigenvalues: Float64Array;
  /** One column an eigenvalue, each with its largest entry positive. */
  readonly axes: Matrix;
  /** G times the axes. */
  readonly scores: Matrix;
}

/** Works on the thin factors of G, which is never formed. */
export function directionsOf({ u, values, v }: Svd, alpha: boolean): Directions {
  const paths = scaleColumns(u, values);
  const means = toColumns(paths).map((path) => (alpha ? mean(path) : 0));
  const centred = svd(tabulateMatrix(paths.rows, paths.cols, (t, k) => entry(paths, t, k) - means[k]));
  const kept = centred.values.filter((value) => value > 1e-9 * values[0]);
  const turn = leadingColumns(centred.v, kept.length);
  const axes = multiply(v, turn);
  const signs = toColumns(axes).map(signOfLargest);
  return {
    centre: multiplyVector(v, means),
    eigenvalues: kept.map((value) => value * value),
    axes: scaleColumns(axes, signs),
    scores: scaleColumns(multiply(paths, turn), signs),
  };
}

export interface Extracted {
  readonly a: Float64Array;
  readonly b: Matrix;
  /** Periods x K. */
  readonly factors: Matrix;
}

/** The part of `values` in the span of the first `count` axes. */
export function projection({ axes }: Directions, count: number, values: Float64Array): Float64Array {
  const used = leadingColumns(axes, Math.min(count, axes.cols));
  return multiplyVector(used, crossVector(used, values));
}

export function extract(cells: Cells, directions: Directions, count: number): Extracted {
  const { centre, axes, scores } = directions;
  const stretch = new Float64Array(count).fill(cells.model === 'homogeneous' ? 1 : Math.sqrt(cells.units));
  const priced = projection(directions, count, centre);
  return {
    a: difference(centre, priced),
    b: scaleColumns(leadingColumns(axes, count), stretch),
    factors: scaleColumns(
      leadingColumns(scores, count),
      stretch.map((value) => 1 / value),
    ),
  };
}

/** Adds each cell's exposure times its period's factor, less `offset`. */
export function addFactorInPlace(
  cells: Cells,
  fits: Float64Array,
  exposures: Float64Array,
  factor: Float64Array,
  offset = 0,
): void {
  for (let t = 0; t < cells.periods; t++) {
    for (let cell = cells.starts[t]; cell < cells.starts[t + 1]; cell++)
      fits[cell] += exposures[cell] * (factor[t] - offset);
  }
}

/** The in-sample fit with 0, 1, ... `most` factors. */
export function fitByRank(cells: Cells, { centre, axes, scores }: Directions, most: number): FitMeasures[] {
  const fits = fitCells(cells, centre);
  const measures = [fitMeasures(cells, fits)];
  for (let k = 0; k < Math.min(most, axes.cols); k++) {
    const axis = columnOf(axes, k);
    addFactorInPlace(cells, fits, fitCells(cells, axis), columnOf(scores, k), dot(axis, centre));
    measures.push(fitMeasures(cells, fits));
  }
  return range(most + 1).map((k) => measures[Math.min(k, axes.cols)]);
}

/** Remark 5.2: each factor's multiple correlation with the factors of some of G's columns alone. */
export function blockCorrelations(
  g: Matrix,
  columns: number[],
  alpha: boolean,
  factors: Matrix,
): (number | undefined)[] {
  const { scores } = directionsOf(svd(submatrix(g, undefined, columns)), alpha);
  const regressors = fromColumns([ones(g.rows), ...toColumns(scores).slice(0, factors.cols)]);
  return toColumns(factors).map((factor) => {
    const share = variance(leastSquares(regressors, factor).residuals) / variance(factor);
    return Number.isFinite(share) ? Math.sqrt(Math.max(0, 1 - share)) : undefined;
  });
}
