import { type Matrix, matrix, scaleColumns, subtract } from '../../../numerics/matrix';
import { crossProduct, multiply, multiplyTransposed } from '../../../numerics/products';
import { type Svd, truncatedSvd } from '../../../numerics/svd';
import { applyBlocks, invertBlocks, periodBlocks, unitBlocks } from '../blocks';
import { sideBySide, times, zerosLike } from '../grid';
import { componentOf, moveStructure, type Structure, withKnown } from '../structure';
import { fillHoles, type Imputer } from './sweeps';

export interface Decomposed extends Structure {
  readonly components: Svd;
}

/** The additive fit of a complete matrix, and the principal components of the rest. */
export function decomposeFilled({ known, rank, shrink = 0 }: Imputer, filled: Matrix): Decomposed {
  const unitEffects = multiply(filled, known.factors);
  const timeEffects = subtract(
    crossProduct(filled, known.loadings),
    multiply(known.factors, crossProduct(unitEffects, known.loadings)),
  );
  const [left, right] = [sideBySide(unitEffects, known.loadings), sideBySide(known.factors, timeEffects)];
  const components = truncatedSvd(left.cols ? subtract(filled, multiplyTransposed(left, right)) : filled, rank);
  const sizes = components.values.map((value) => Math.max(value - shrink, 0));
  return { loadings: scaleColumns(components.u, sizes), factors: components.v, unitEffects, timeEffects, components };
}

export interface Imputed extends Decomposed {
  readonly filled: Matrix;
}

/** The matrix with its holes filled, and its decomposition. */
export function impute(imputer: Imputer, start: Matrix, tolerance: number, mostSweeps: number): Imputed {
  const filled = fillHoles(imputer, start, tolerance, mostSweeps);
  return { ...decomposeFilled(imputer, filled), filled };
}

/** `gamma` where observed, `source` in the holes. */
export function fillFrom(gamma: Matrix, observed: Matrix, source: Matrix): Matrix {
  const data = gamma.data.map((value, cell) => (observed.data[cell] ? value : source.data[cell]));
  return matrix(gamma.rows, gamma.cols, data);
}

export const observedResiduals = ({ observed, known }: Imputer, gamma: Matrix, fit: Structure): Matrix =>
  times(observed, subtract(gamma, componentOf(fit, known)));

/** Steps 2 to 5 of Algorithm 2: two rounds of regressions on the observed cells undo the shrinkage. */
export function debias(imputer: Imputer, gamma: Matrix, soft: Decomposed): Structure {
  const { observed, known } = imputer;
  const start = { ...soft, loadings: soft.components.u, factors: zerosLike(soft.factors) };
  const { loadings } = withKnown(start, known);
  const periods = applyBlocks(
    invertBlocks(periodBlocks(observed, loadings)),
    crossProduct(observedResiduals(imputer, gamma, start), loadings),
  );
  const halfway = moveStructure(start, zerosLike(sideBySide(start.loadings, start.unitEffects)), periods, 1);
  const { factors } = withKnown(halfway, known);
  const units = applyBlocks(
    invertBlocks(unitBlocks(observed, factors)),
    multiply(observedResiduals(imputer, gamma, halfway), factors),
  );
  return moveStructure(halfway, units, zerosLike(periods), 1);
}
