import { InputError } from '../../contract/errors';
import { cholesky, forwardSolveMatrix } from '../../numerics/cholesky';
import { type Matrix, matrix, scale, submatrix, transpose } from '../../numerics/matrix';
import { crossProduct, multiply, sandwich } from '../../numerics/products';
import { tabulate } from '../../numerics/vector';
import type { Grouping } from '../../panel/absorb';
import { isConstantWithin } from '../../panel/absorb/levels';
import { blockAdjuster } from './adjust-blocks';
import { rowAdjuster } from './adjust-rows';
import { above, type Adjustment, beside, type WorkingModel } from './adjustment';
import { addSparseOuter } from './basis';
import { weightedMoments } from './cluster-rows';
import { clusteredDesign } from './clustered-design';
import type { Population } from './families';
import type { LinearFit } from './fit';
import { wishartDf } from './satterthwaite';

/** Past this, adjustments are computed again when the degrees of freedom need them. */
const MOST_HELD_NUMBERS = 1.5e7;

/**
 * How loadings become coordinates whose signed inner product is P's low-rank part. With Sigma = I it is -k'k for
 * k = J U*'a. Otherwise it is k'Omega k - k'l - l'k, which completing the square writes as u'u - v'v.
 */
function loadingSpace(root: Matrix, moments?: Matrix): Pick<Population, 'toLoadings' | 'signs'> {
  const whiten = transpose(root);
  if (!moments)
    return { toLoadings: (columns) => submatrix(whiten, columns), signs: new Float64Array(root.rows).fill(-1) };
  const factor = cholesky(moments);
  if (!factor) throw new InputError('The weights are too unequal for the CR2 variance. Trim them, or use CR1S.');
  const fromMoments = beside(crossProduct(root, factor.lower), matrix(root.cols, root.rows));
  const solved = transpose(forwardSolveMatrix(factor, root));
  const fromWeighted = beside(scale(solved, -1), solved);
  return {
    toLoadings: (columns) => above(submatrix(fromMoments, columns), submatrix(fromWeighted, columns)),
    signs: tabulate(2 * root.rows, (place) => (place < root.rows ? 1 : -1)),
  };
}

export interface Cr2 {
  readonly covariance: Matrix;
  /** Satterthwaite's df for a single contrast, and the AHT test's eta for several. */
  df(sets: readonly Matrix[]): number[];
}

/** The bias-reduced cluster-robust covariance (Bell and McCaffrey 2002), with the full design in the hat matrix. */
export function cr2(fit: LinearFit, cluster: Grouping, model: WorkingModel): Cr2 {
  const design = clusteredDesign(fit, cluster);
  const { root, directions } = design;
  const moments = fit.weights && model.kind === 'identity' ? sandwich(root, weightedMoments(design)) : undefined;
  const spread = moments && sandwich(transpose(root), moments);
  const even = model.kind !== 'randomIntercepts' && (!fit.weights || isConstantWithin(cluster, fit.weights));
  const adjust = even ? blockAdjuster(design, spread) : rowAdjuster(design, model, spread);

  const meat = matrix(design.size, design.size);
  const patterns: { count: number; cluster: number; adjustment: () => Adjustment }[] = [];
  const held = new Map<Adjustment, (typeof patterns)[number]>();
  const holding = (adjustment: Adjustment) => (): Adjustment => adjustment;
  const recomputing = (g: number) => (): Adjustment => adjust(g).adjustment;
  let room = MOST_HELD_NUMBERS;
  for (let g = 0; g < cluster.count; g++) {
    const { adjustment, score } = adjust(g);
    addSparseOuter(meat, adjustment.columns, score);
    const pattern = held.get(adjustment);
    if (pattern) pattern.count++;
    else if ((room -= adjustment.numbers + 200) < 0)
      patterns.push({ count: 1, cluster: g, adjustment: recomputing(g) });
    else held.set(adjustment, (patterns[patterns.length] = { count: 1, cluster: g, adjustment: holding(adjustment) }));
  }
  let population: Population | undefined;
  return {
    covariance: sandwich(directions, meat),
    df: (sets) =>
      wishartDf(
        (population ??= { design, patterns, ...loadingSpace(root, moments) }),
        sets.map((set) => multiply(set, directions)),
      ),
  };
}
