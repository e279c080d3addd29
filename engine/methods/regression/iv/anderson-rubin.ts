import { brentRoot } from '../../../numerics/brent';
import { cholesky, forwardSolve, forwardSolveMatrix } from '../../../numerics/cholesky';
import { fQuantile, fTail } from '../../../numerics/distributions';
import { solveMatrix } from '../../../numerics/lu';
import { add, entry, identity, type Matrix, scale, subtract, tabulateMatrix, toRows } from '../../../numerics/matrix';
import { crossOfColumns, multiplyVector, sandwich } from '../../../numerics/products';
import { dot } from '../../../numerics/vector';
import type { Auxiliary, FirstStage, Regress } from './auxiliary';
import type { Stages } from './stages';

/**
 * The Anderson-Rubin statistic as a function of the effect, for one endogenous regressor. With effect = centre + unit x d,
 * the instruments' coefficients are g0 + d g1 and their covariance V0 + d V1 + d^2 V2.
 */
export interface AndersonRubinCurve {
  readonly centre: number;
  readonly unit: number;
  readonly gaps: readonly [Float64Array, Float64Array];
  readonly covariances: readonly [Matrix, Matrix, Matrix];
  readonly df: number;
}

/** An absent end is infinite. */
export interface Piece {
  readonly lower?: number;
  readonly upper?: number;
}

/** Undefined when the reduced form's covariance is singular. */
export function andersonRubinCurve(
  stages: Stages,
  first: FirstStage,
  regress: Regress,
): AndersonRubinCurve | undefined {
  const { outcome, endogenous, instruments, weights } = stages;
  // Centred so that the two residuals are uncorrelated, the three covariances have one size and nothing cancels.
  const centre = first.perfect
    ? 0
    : crossOfColumns([outcome.partialled], [first.residuals], weights).data[0] / first.residualSquares;
  const at = (effect: number): Auxiliary =>
    regress(instruments, outcome.partialled, { less: { columns: [endogenous[0].partialled], slopes: [effect] } });
  const base = at(centre);
  const unit = Math.sqrt(base.residualSquares / (first.perfect ? first.explainedSquares : first.residualSquares));
  const factor = !base.perfect && cholesky(base.unclipped, 1e-10);
  if (!factor) return undefined;
  const whiten = forwardSolveMatrix(factor, identity(instruments.kept.length));
  const [constant, quadratic, atOne] = [
    base.unclipped,
    scale(first.unclipped, unit * unit),
    at(centre + unit).unclipped,
  ].map((v) => sandwich(whiten, v));
  return {
    centre,
    unit,
    gaps: [
      multiplyVector(whiten, base.coefficients),
      multiplyVector(whiten, first.coefficients).map((value) => -unit * value),
    ],
    covariances: [constant, subtract(subtract(atOne, constant), quadratic), quadratic],
    df: base.df,
  };
}

/** Zero where the covariance is not positive definite: nothing can be rejected there. */
function statisticAt({ gaps: [g0, g1], covariances: [v0, v1, v2] }: AndersonRubinCurve, d: number): number {
  const factor = cholesky(add(add(v0, v1, d), v2, d * d));
  if (!factor) return 0;
  const whitened = forwardSolve(
    factor,
    g0.map((value, i) => value + d * g1[i]),
  );
  return dot(whitened, whitened) / g0.length;
}

export const pValueAt = (curve: AndersonRubinCurve, effect: number): number =>
  fTail(statisticAt(curve, (effect - curve.centre) / curve.unit), curve.gaps[0].length, curve.df);

/** The real parts of the roots in d of det(bound x V(d) - g(d) g(d)'), from the companion matrix. */
async function candidateEnds({ gaps: [g0, g1], covariances }: AndersonRubinCurve, bound: number): Promise<number[]> {
  const size = g0.length;
  const products = [
    (i: number, j: number) => g0[i] * g0[j],
    (i: number, j: number) => g0[i] * g1[j] + g1[i] * g0[j],
    (i: number, j: number) => g1[i] * g1[j],
  ];
  const [q0, q1, q2] = covariances.map((v, power) =>
    tabulateMatrix(size, size, (i, j) => bound * entry(v, i, j) - products[power](i, j)),
  );
  // A singular leading term means a root at infinity; the reversed polynomial has it at zero.
  const reversed = !solveMatrix(q2, q1);
  const [low, middle] = [reversed ? q2 : q0, q1].map((q) => solveMatrix(reversed ? q0 : q2, q));
  if (!low || !middle) return [0];
  const companion = tabulateMatrix(2 * size, 2 * size, (i, j) =>
    i < size ? Number(j === i + size) : -(j < size ? entry(low, i - size, j) : entry(middle, i - size, j - size)),
  );
  const { EigenvalueDecomposition } = await import('ml-matrix');
  const { realEigenvalues } = new EigenvalueDecomposition(toRows(companion));
  return (
    reversed ? realEigenvalues.filter((root) => Math.abs(root) > 1e-13).map((root) => 1 / root) : realEigenvalues
  ).sort((a, b) => a - b);
}

/** The effects that the test does not reject, from the left. */
export async function andersonRubinSet(curve: AndersonRubinCurve, level: number): Promise<Piece[]> {
  const size = curve.gaps[0].length;
  const critical = fQuantile(level, size, curve.df);
  const excess = (d: number): number => statisticAt(curve, d) - critical;
  const ends = await candidateEnds(curve, critical * size);
  const [least = 0, greatest = 0] = [ends[0], ends.at(-1)];
  const probes = [
    least - 1 - Math.abs(least),
    ...ends.slice(1).map((end, i) => (ends[i] + end) / 2),
    greatest + 1 + Math.abs(greatest),
  ];
  const accepted = probes.map((d) => excess(d) <= 0);
  const crossing = (i: number): number | undefined => {
    if (i < 0 || i + 1 === probes.length) return undefined;
    const root = brentRoot(excess, probes[i], probes[i + 1], 1e-15)!;
    return curve.centre + curve.unit * root.x;
  };
  const pieces: Piece[] = [];
  for (let i = 0, start = 0; i < probes.length; i++) {
    if (!accepted[i]) start = i + 1;
    else if (!accepted[i + 1]) pieces.push({ lower: crossing(start - 1), upper: crossing(i) });
  }
  return pieces;
}

export function shapeOf(pieces: readonly Piece[]): 'empty' | 'everything' | 'bounded' | 'unbounded' {
  if (pieces.length === 0) return 'empty';
  const ends = pieces.flatMap(({ lower, upper }) => [lower, upper]);
  if (ends.every((end) => end === undefined)) return 'everything';
  return ends.includes(undefined) ? 'unbounded' : 'bounded';
}
