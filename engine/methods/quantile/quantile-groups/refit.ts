import { partialEigen } from '../../../numerics/eigen';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { crossVector, gram, multiplyVector } from '../../../numerics/products';
import { checkLoss, type QuantileFit, quantileRegression } from '../../../numerics/quantile-regression';
import { difference, range, sum } from '../../../numerics/vector';
import { designOf, residualAt, rowsOf, type Stack, unitCount } from './stack';

/** Equation (2): one exact quantile regression on the pooled rows of `members`. */
export const refit = (
  stack: Stack,
  members: readonly number[],
  tau: number,
  coefficients?: Float64Array,
): QuantileFit => quantileRegression(designOf(stack, members), rowsOf(stack, members, stack.y), tau, { coefficients });

export type Refit = Pick<QuantileFit, 'coefficients' | 'loss'>;

export function lossAt(stack: Stack, members: readonly number[], tau: number, coefficients: Float64Array): number {
  const padded = Float64Array.of(...coefficients, 0);
  let total = 0;
  for (const i of members) {
    let loss = 0;
    for (let t = stack.starts[i]; t < stack.starts[i + 1]; t++) loss += checkLoss(residualAt(stack, t, padded), tau);
    total += loss;
  }
  return total;
}

/** The rows within `margin` of a curve, after two rows that sum all those further above and below it. */
function condensed(
  stack: Stack,
  members: readonly number[],
  coefficients: Float64Array,
  margin: number,
): { design: Matrix; y: Float64Array } {
  const { cols, data } = stack.design;
  const { entries, firsts, span } = stack.band;
  const padded = Float64Array.of(...coefficients, 0);
  const sums = new Float64Array(2 * cols + 1);
  const outcomes = [0, 0];
  const near: number[] = [];
  for (const i of members) {
    for (let t = stack.starts[i]; t < stack.starts[i + 1]; t++) {
      const residual = residualAt(stack, t, padded);
      if (Math.abs(residual) <= margin) {
        near.push(t);
        continue;
      }
      const side = Number(residual < 0);
      for (let b = 0; b < span; b++) sums[side * cols + firsts[t] + b] += entries[t * span + b];
      outcomes[side] += stack.y[t];
    }
  }
  const [design, y] = [matrix(near.length + 2, cols), new Float64Array(near.length + 2)];
  design.data.set(sums.subarray(0, 2 * cols));
  y.set(outcomes);
  near.forEach((t, k) => {
    for (let b = 0; b < cols; b++) design.data[(k + 2) * cols + b] = data[t * cols + b];
    y[k + 2] = stack.y[t];
  });
  return { design, y };
}

/**
 * The refit from a good guess, whose mean loss is about `spread`. Summing rows can only lower the loss, so a fit to the
 * condensed rows is exact if it has the same loss on all of them.
 */
export function refitNear(
  stack: Stack,
  members: readonly number[],
  tau: number,
  guess: Float64Array,
  spread: number,
): Refit {
  const rows = sum(members.map((i) => stack.starts[i + 1] - stack.starts[i]));
  // With normal errors, a margin of this width times a small share holds about that share of the rows.
  const width = (1.5 * spread) / Math.sqrt(tau * (1 - tau));
  for (let share = 3 * Math.sqrt(stack.design.cols / rows); share < 0.4; share *= 3) {
    const { design, y } = condensed(stack, members, guess, share * width);
    const fit = quantileRegression(design, y, tau, { coefficients: guess });
    const loss = lossAt(stack, members, tau, fit.coefficients);
    if (fit.converged && loss <= fit.loss * (1 + 1e-12)) return { coefficients: fit.coefficients, loss };
  }
  const { coefficients, loss } = refit(stack, members, tau, guess);
  return { coefficients, loss };
}

/** Equation (4), from the summed loss. */
export const sicOf = ({ design: { rows, cols } }: Stack, loss: number, groups: number): number =>
  Math.log(loss) + (groups * cols * Math.log(rows)) / rows;

/** An orthonormal basis of the coefficients that the rows determine; fewer columns than H when they are singular. */
export function determined(design: Matrix): Matrix {
  return partialEigen(gram(design), design.cols, 1e-13 * design.rows * design.cols).vectors;
}

/** A fit for each unit. What a unit's rows leave open follows the pooled curve, as under a vanishing ridge. */
export function fitUnits(stack: Stack, tau: number): QuantileFit[] {
  const pooled = quantileRegression(stack.design, stack.y, tau).coefficients;
  return range(unitCount(stack)).map((i) => {
    const fit = refit(stack, [i], tau, pooled);
    const span = determined(designOf(stack, [i]));
    if (span.cols === span.rows) return fit;
    const departure = difference(fit.coefficients, pooled);
    const coefficients = multiplyVector(span, crossVector(span, departure)).map((value, b) => value + pooled[b]);
    return { ...fit, coefficients };
  });
}
