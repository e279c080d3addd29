import { copyOf, type Matrix, matrix, scaleColumns, subtract } from '../../../numerics/matrix';
import { crossProduct, multiply, multiplyTransposed } from '../../../numerics/products';
import { type Svd, truncatedSvd } from '../../../numerics/svd';
import { rowsWhere } from '../../../panel/table';
import { applyBlocks, invertBlocks, periodBlocks, unitBlocks } from '../blocks';
import { type Known, sideBySide, times, zerosLike } from '../grid';
import { componentOf, moveStructure, type Structure, withKnown } from '../structure';

export interface Imputer {
  readonly observed: Matrix;
  readonly known: Known;
  readonly rank: number;
  /** Singular values are lowered by this much. */
  readonly shrink?: number;
}

export interface Decomposed extends Structure {
  readonly components: Svd;
}

/** The additive fit of a complete matrix, and the principal components of the rest. */
export function decomposeFilled({ known, rank, shrink = 0 }: Imputer, filled: Matrix, near?: Svd): Decomposed {
  const unitEffects = multiply(filled, known.factors);
  const timeEffects = subtract(
    crossProduct(filled, known.loadings),
    multiply(known.factors, crossProduct(unitEffects, known.loadings)),
  );
  const [left, right] = [sideBySide(unitEffects, known.loadings), sideBySide(known.factors, timeEffects)];
  const components = truncatedSvd(left.cols ? subtract(filled, multiplyTransposed(left, right)) : filled, rank, near);
  const sizes = components.values.map((value) => Math.max(value - shrink, 0));
  return { loadings: scaleColumns(components.u, sizes), factors: components.v, unitEffects, timeEffects, components };
}

export const holesOf = ({ data }: Matrix): Int32Array => rowsWhere(data.length, (cell) => data[cell] === 0);

export interface Imputed extends Decomposed {
  readonly filled: Matrix;
}

/**
 * Fills the holes of `start` with its own fit until their squared change is under `tolerance` of their sum of
 * squares (Algorithm 1, or with `shrink` step 1 of Algorithm 2), then decomposes the filled matrix.
 */
export function impute(imputer: Imputer, start: Matrix, tolerance: number, mostSweeps: number): Imputed {
  const holes = holesOf(imputer.observed);
  const filled = copyOf(start);
  const cells = filled.data;
  let fit = decomposeFilled(imputer, filled);
  for (let sweep = 0; sweep < mostSweeps; sweep++) {
    const fitted = componentOf(fit, imputer.known).data;
    let [change, size] = [0, 0];
    for (let k = 0; k < holes.length; k++) {
      const cell = holes[k];
      change += (fitted[cell] - cells[cell]) ** 2;
      size += cells[cell] ** 2;
      cells[cell] = fitted[cell];
    }
    fit = decomposeFilled(imputer, filled, fit.components);
    if (change <= tolerance * size) break;
  }
  return { ...fit, filled };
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
