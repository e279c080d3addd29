import { withKernels } from '../../../numerics/kernels/runtime';
import { fromRows, type Matrix, rowOf } from '../../../numerics/matrix';
import type { QuantileFit } from '../../../numerics/quantile-regression';
import { range, sum } from '../../../numerics/vector';
import { membersOf, relabel } from '../membership';
import { Admm } from './admm';
import type { Options } from './options';
import { lossAt, refitNear, sicOf } from './refit';
import type { Stack } from './stack';

export type FusionOptions = Pick<Options, 'penalty' | 'a' | 'lambda' | 'sicFit' | 'tol' | 'maxIter'>;

export interface PathPoint {
  readonly lambda: number;
  readonly labels: Int32Array;
  readonly groups: number;
  /** The penalised coefficients, a row for each unit. */
  readonly theta: Matrix;
  /** Equation (3). */
  readonly objective: number;
  readonly sic: number;
  readonly refitSic: number;
  readonly converged: boolean;
}

export interface Path {
  readonly points: readonly PathPoint[];
  readonly chosen: PathPoint;
}

const GRID_POINTS = 50;
const LEAST_LAMBDA = 0.01;
/** The groups settle long before the digits do. */
const PATH_TOLERANCE = 1e-4;
/** Criteria closer than this are tied. */
export const TIE = 1e-10;

export function penaltyAt(u: number, lambda: number, { penalty, a }: Pick<Options, 'penalty' | 'a'>): number {
  if (penalty === 'lasso' || u <= lambda) return lambda * u;
  return u <= a * lambda ? (a * lambda * u - (u * u + lambda * lambda) / 2) / (a - 1) : ((a + 1) * lambda * lambda) / 2;
}

function pairDistances({ rows, cols, data }: Matrix): Float64Array {
  const distances = new Float64Array((rows * (rows - 1)) / 2);
  for (let i = 0, pair = 0; i < rows; i++) {
    for (let j = i + 1; j < rows; j++) {
      let squares = 0;
      for (let b = 0; b < cols; b++) squares += (data[i * cols + b] - data[j * cols + b]) ** 2;
      distances[pair++] = Math.sqrt(squares);
    }
  }
  return distances;
}

function automaticGrid(fits: readonly QuantileFit[]): number[] {
  const top = pairDistances(fromRows(fits.map((fit) => fit.coefficients))).reduce((a, b) => Math.max(a, b), 1);
  return [0, ...range(GRID_POINTS).map((step) => LEAST_LAMBDA * (top / LEAST_LAMBDA) ** (step / (GRID_POINTS - 1)))];
}

/** Climbs the grid of penalties, each from the solution before, and picks the least SIC; a tie goes to the smaller λ. */
export const fusionPath = (stack: Stack, tau: number, fits: readonly QuantileFit[], options: FusionOptions): Path =>
  withKernels((_, heap) => {
    const admm = new Admm(heap, stack, tau, options.penalty === 'scad' ? options.a : 0, fits);
    const losses = new Map(fits.map(({ loss }, i) => [String(i), loss]));
    const refitLoss = (members: number[], theta: Matrix): number => {
      const key = members.join();
      if (!losses.has(key)) losses.set(key, refitNear(stack, members, tau, rowOf(theta, members[0]), admm.spread).loss);
      return losses.get(key)!;
    };
    const solveAt = (lambda: number, tolerance: number): PathPoint => {
      const converged = admm.solve(lambda, tolerance, options.maxIter);
      const { theta } = admm;
      const { labels, former } = relabel(admm.components);
      const groups = former.length;
      const loss = sum(fits.map((_, i) => lossAt(stack, [i], tau, rowOf(theta, i))));
      const penalties = pairDistances(theta).map((u) => penaltyAt(u, lambda, options));
      const refitSic = sicOf(stack, sum(membersOf(labels).map((members) => refitLoss(members, theta))), groups);
      const sic = options.sicFit === 'refit' ? refitSic : sicOf(stack, loss, groups);
      const objective = loss / stack.y.length + sum(penalties) / penalties.length;
      return { lambda, labels, groups, theta, objective, sic, refitSic, converged };
    };
    const automatic = options.lambda === 'auto';
    const tolerance = automatic ? Math.max(options.tol, PATH_TOLERANCE) : options.tol;
    const points: PathPoint[] = [];
    const least = (): PathPoint => points.reduce((best, point) => (point.sic < best.sic - TIE ? point : best));
    let state: Float64Array | undefined;
    for (const lambda of options.lambda === 'auto' ? automaticGrid(fits) : [options.lambda].flat()) {
      points.push(solveAt(lambda, tolerance));
      if (tolerance > options.tol && least() === points.at(-1)) state = admm.save();
      if (automatic && points.at(-1)!.groups === 1) break;
    }
    if (state) {
      admm.restore(state);
      const rough = least();
      points[points.indexOf(rough)] = solveAt(rough.lambda, options.tol);
    }
    return { points, chosen: least() };
  });
