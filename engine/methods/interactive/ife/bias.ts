import { type Matrix, rowOf, scaleRows, subtract } from '../../../numerics/matrix';
import { symmetricPseudoInverse } from '../../../numerics/eigen';
import { crossProduct, gram, multiply, multiplyTransposed } from '../../../numerics/products';
import { dot, sum, tabulate } from '../../../numerics/vector';
import { applyBlocks, type Blocks, invertBlocks, periodBlocks, unitBlocks } from '../blocks';
import { times, zerosLike } from '../grid';
import { laggedLeverage } from '../leverage';
import { slopeScores } from '../slopes';
import { commonComponent, type LowRank, normalised, withKnown } from '../structure';
import { type FactorFit, knownIn, type Problem } from './problem';

// The sums of eq. 11, with every scale factor cancelled: the correction is W⁻¹ times each.

export const biasTerms = ['feedback', 'unit', 'time'] as const;
export type BiasTerm = (typeof biasTerms)[number];

export interface BiasPlan {
  readonly terms: readonly BiasTerm[];
  readonly bandwidth: number;
  readonly serialBandwidth: number;
  readonly weights: 'local' | 'pooled';
  /** Each period's place on the time grid. */
  readonly positions: readonly number[];
}

interface Parts extends LowRank {
  readonly observed: Matrix;
  /** Φ_i⁻¹ and Ψ_t⁻¹. */
  readonly unitInverses: Blocks;
  readonly periodInverses: Blocks;
}

/** ξ_it = λ_i'Ψ_t⁻¹Φ_i⁻¹f_t, over the `rank` estimated columns. */
function localWeights({ observed, loadings, factors, unitInverses, periodInverses }: Parts, rank: number): Matrix {
  const xi = zerosLike(observed);
  const [p, q] = [factors.cols, loadings.cols];
  for (let i = 0; i < observed.rows; i++) {
    for (let t = 0; t < observed.cols; t++) {
      if (observed.data[i * observed.cols + t] === 0) continue;
      for (let r = 0; r < rank; r++) {
        let [left, right] = [0, 0];
        for (let k = 0; k < q; k++) left += periodInverses.data[(t * q + r) * q + k] * loadings.data[i * q + k];
        for (let k = 0; k < p; k++) right += unitInverses.data[(i * p + r) * p + k] * factors.data[t * p + k];
        xi.data[i * observed.cols + t] += left * right;
      }
    }
  }
  return xi;
}

/** ξ = Λ (F'F) (F'Θ'ΘF)⁻¹ F', where Θ is ΛF' with zeros in the holes. */
function pooledWeights(observed: Matrix, fit: LowRank): Matrix {
  const { loadings, factors } = normalised(fit);
  const seen = multiply(times(observed, commonComponent(fit)), factors);
  const middle = multiply(gram(factors), symmetricPseudoInverse(gram(seen)).inverse);
  return times(observed, multiplyTransposed(multiply(loadings, middle), factors));
}

/** The weight that x^f_is has in the time sum: Σ_t ξ_it Σ_j e_jt e_js, over t within the bandwidth of s. */
function timeWeights(xi: Matrix, { rows, cols, data: e }: Matrix, { serialBandwidth, positions }: BiasPlan): Matrix {
  const weights = zerosLike(xi);
  for (let t = 0; t < cols; t++) {
    for (let s = 0; s < cols; s++) {
      if (Math.abs(positions[t] - positions[s]) > serialBandwidth) continue;
      let product = 0;
      for (let i = 0; i < rows; i++) product += e[i * cols + t] * e[i * cols + s];
      for (let i = 0; i < rows; i++) weights.data[i * cols + s] += product * xi.data[i * cols + t];
    }
  }
  return weights;
}

export function biasSums(problem: Problem, fit: FactorFit, plan: BiasPlan): Partial<Record<BiasTerm, Float64Array>> {
  const { observed, x, rank } = problem;
  const { residuals } = fit;
  const { loadings, factors } = withKnown(fit, knownIn(problem));
  const unitInverses = invertBlocks(unitBlocks(observed, factors));
  const periodInverses = invertBlocks(periodBlocks(observed, loadings));
  const parts = { observed, loadings, factors, unitInverses, periodInverses };

  // Both residual makers are symmetric, so they are applied once to the weights and not to each regressor.
  const offFactors = (cells: Matrix): Matrix =>
    subtract(cells, multiplyTransposed(applyBlocks(unitInverses, multiply(times(observed, cells), factors)), factors));
  const offLoadings = (cells: Matrix): Matrix =>
    subtract(cells, multiplyTransposed(loadings, applyBlocks(periodInverses, crossProduct(cells, loadings))));

  const xi = plan.weights === 'pooled' && rank > 0 ? pooledWeights(observed, fit) : localWeights(parts, rank);
  const unitSquares = tabulate(observed.rows, (i) => dot(rowOf(residuals, i), rowOf(residuals, i)));
  const lengthOf = (unit: number): number => sum(rowOf(observed, unit));
  const weightsOf = {
    feedback: () => offFactors(laggedLeverage(residuals, factors, unitInverses, { ...plan, lengthOf })),
    unit: () => offLoadings(scaleRows(xi, unitSquares)),
    time: () => offFactors(timeWeights(xi, residuals, plan)),
  };
  return Object.fromEntries(plan.terms.map((term) => [term, slopeScores(x, weightsOf[term]())]));
}
