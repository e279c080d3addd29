import { add, leadingColumns, type Matrix, matrix, scale, scaleColumns, subtract } from '../../numerics/matrix';
import { submatrix, toColumns } from '../../numerics/matrix';
import { crossProduct, multiply, multiplyTransposed } from '../../numerics/products';
import { type Svd, svd } from '../../numerics/svd';
import { range, sum } from '../../numerics/vector';
import type { Known } from './effects';
import { sideBySide } from './grid';

/** Units × rank and periods × rank. */
export interface LowRank {
  readonly loadings: Matrix;
  readonly factors: Matrix;
}

/** Everything in the index but the regressors: λ_i'f_t, and the coefficients on what is known. */
export interface Structure extends LowRank {
  readonly unitEffects: Matrix;
  readonly timeEffects: Matrix;
}

export const commonComponent = ({ loadings, factors }: LowRank): Matrix => multiplyTransposed(loadings, factors);

/** λ̄ and f̄: the estimated columns, then the known ones. */
export const withKnown = ({ loadings, factors }: LowRank, known: Known): LowRank => ({
  loadings: sideBySide(loadings, known.loadings),
  factors: sideBySide(factors, known.factors),
});

export const componentOf = ({ loadings, factors, unitEffects, timeEffects }: Structure, known: Known): Matrix =>
  multiplyTransposed(
    sideBySide(sideBySide(loadings, unitEffects), known.loadings),
    sideBySide(sideBySide(factors, known.factors), timeEffects),
  );

/** No factors, and effects of zero. */
export const emptyStructure = ({ loadings, factors }: Known): Structure => ({
  loadings: matrix(loadings.rows, 0),
  factors: matrix(factors.rows, 0),
  unitEffects: matrix(loadings.rows, factors.cols),
  timeEffects: matrix(factors.rows, loadings.cols),
});

/** Adds `length` times a step in the parameters of the units and of the periods, each with the effects last. */
export function moveStructure(from: Structure, units: Matrix, periods: Matrix, length: number): Structure {
  const rank = from.factors.cols;
  const effectsIn = (step: Matrix): Matrix => submatrix(step, undefined, range(step.cols).slice(rank));
  return {
    loadings: add(from.loadings, leadingColumns(units, rank), length),
    factors: add(from.factors, leadingColumns(periods, rank), length),
    unitEffects: add(from.unitEffects, effectsIn(units), length),
    timeEffects: add(from.timeEffects, effectsIn(periods), length),
  };
}

/** The singular value decomposition of Λ F', which is never formed. */
function decompose({ loadings, factors }: LowRank): Svd {
  const right = svd(factors);
  const left = svd(multiply(loadings, scaleColumns(right.v, right.values)));
  return { u: left.u, values: left.values, v: multiply(right.u, left.v) };
}

/** The split of a decomposition with the least |Λ|² + |F|². */
export function evenSplit({ u, values, v }: Svd): LowRank {
  const roots = values.map(Math.sqrt);
  return { loadings: scaleColumns(u, roots), factors: scaleColumns(v, roots) };
}

/** The same index, with all that the effects can carry moved into them and the rest split evenly. */
export function standardForm(structure: Structure, known: Known): Structure {
  if (structure.factors.cols === 0) return structure;
  const onFactors = crossProduct(known.factors, structure.factors);
  const onLoadings = crossProduct(known.loadings, structure.loadings);
  const factors = subtract(structure.factors, multiply(known.factors, onFactors));
  const loadings = subtract(structure.loadings, multiply(known.loadings, onLoadings));
  return {
    ...evenSplit(decompose({ loadings, factors })),
    unitEffects: add(structure.unitEffects, multiplyTransposed(structure.loadings, onFactors)),
    timeEffects: add(structure.timeEffects, multiplyTransposed(factors, onLoadings)),
  };
}

/** Loadings that time effects have centred sum to zero, so their skew decides. */
function signOf(loadings: Float64Array): number {
  const total = sum(loadings);
  const decisive = Math.abs(total) > 1e-6 * sum(loadings.map(Math.abs));
  return (decisive ? total : sum(loadings.map((value) => value ** 3))) < 0 ? -1 : 1;
}

/** F'F/T = I, Λ'Λ diagonal and descending, loadings summing positive. */
export function normalised(lowRank: LowRank): LowRank {
  if (lowRank.factors.cols === 0) return lowRank;
  const { u, values, v } = decompose(lowRank);
  const signs = toColumns(u).map(signOf);
  const root = Math.sqrt(v.rows);
  const sizes = values.map((value, k) => (signs[k] * value) / root);
  return { loadings: scaleColumns(u, sizes), factors: scale(scaleColumns(v, signs), root) };
}
