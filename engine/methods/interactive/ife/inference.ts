import { type Matrix, scale } from '../../../numerics/matrix';
import { gramOfColumns, multiplyVector, sandwich } from '../../../numerics/products';
import { cellsOf } from '../grid';
import { invertInformation, sumsOfSquares } from '../projection';
import { clusterMeat, robustMeat } from '../scores';
import { type BiasPlan, biasSums, type BiasTerm } from './bias';
import type { Estimated } from './estimate';
import { firstStageFits, type Instruments } from './instrumented';
import { fitAt } from './least-squares';
import type { IfeOptions } from './options';
import { type FactorFit, isSound, type Problem, projected } from './problem';

export interface InferencePlan extends Pick<IfeOptions, 'vcov' | 'smallSample' | 'updateVcov'> {
  readonly names: readonly string[];
  readonly bias: BiasPlan;
  /** The cluster of each unit. */
  readonly clusters: { readonly codes: ArrayLike<number>; readonly count: number };
  readonly instruments?: Instruments;
}

export interface Inferred {
  readonly slopes: Float64Array;
  readonly covariance: Matrix;
  readonly uncorrectedCovariance: Matrix;
  /** The amounts added to the least squares slopes. */
  readonly corrections: Partial<Record<BiasTerm, Float64Array>>;
  /** The factors could not be refitted at the corrected slopes, so the covariance is the uncorrected one. */
  readonly refitFailed: boolean;
}

export function residualDf({ cells, x, rank, effects, y: { rows, cols } }: Problem): number {
  return cells - x.length - rank * (rows + cols) - rows * effects.factors.cols - cols * effects.loadings.cols;
}

function covarianceAt(problem: Problem, fit: FactorFit, plan: InferencePlan): { bread: Matrix; covariance: Matrix } {
  const { vcov, smallSample, clusters, instruments } = plan;
  const x = instruments ? firstStageFits(problem, fit, instruments) : projected(problem, fit);
  const bread = invertInformation(gramOfColumns(cellsOf(x)), plan.names, sumsOfSquares(problem.x));
  const plain = {
    iid: () => scale(bread, fit.ssr / problem.cells),
    robust: () => sandwich(bread, robustMeat(x, fit.residuals)),
    cluster: () => sandwich(bread, clusterMeat(x, fit.residuals, clusters)),
  }[vcov]();
  const factor = vcov === 'cluster' ? clusters.count / (clusters.count - 1) : problem.cells / residualDf(problem);
  return { bread, covariance: smallSample ? scale(plain, factor) : plain };
}

/** The bias-corrected slopes (eq. 11) and their covariance. */
export function infer({ problem, completion, fit }: Estimated, plan: InferencePlan): Inferred {
  const { bread, covariance } = covarianceAt(problem, fit, plan);
  const corrected = plan.bias.terms.length > 0;
  const sums = corrected ? Object.entries(biasSums(problem, fit, plan.bias)) : [];
  const amounts = sums.map(([term, total]) => [term, multiplyVector(bread, total)] as const);
  const slopes = fit.slopes.map((slope, k) => amounts.reduce((total, [, amount]) => total + amount[k], slope));
  const refit = corrected && plan.updateVcov ? fitAt(problem, completion, slopes, fit) : undefined;
  return {
    slopes,
    covariance: refit && isSound(refit) ? covarianceAt(problem, refit, plan).covariance : covariance,
    uncorrectedCovariance: covariance,
    corrections: Object.fromEntries(amounts),
    refitFailed: refit !== undefined && !isSound(refit),
  };
}
