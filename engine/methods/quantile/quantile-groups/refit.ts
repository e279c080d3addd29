import { partialEigen } from '../../../numerics/eigen';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { crossVector, gram, multiplyVector } from '../../../numerics/products';
import { type QuantileFit, quantileRegression } from '../../../numerics/quantile-regression';
import { difference, range, sum } from '../../../numerics/vector';

/** The rows, unit by unit. */
export interface Stack {
  readonly design: Matrix;
  readonly y: Float64Array;
  /** Unit i has the rows from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
}

export const unitCount = ({ starts }: Stack): number => starts.length - 1;

/** The rows of some units, from values stacked like the outcome with `width` to a row. */
export function rowsOf({ starts }: Stack, members: readonly number[], values: Float64Array, width = 1): Float64Array {
  const taken = new Float64Array(width * sum(members.map((i) => starts[i + 1] - starts[i])));
  let filled = 0;
  for (const i of members) {
    taken.set(values.subarray(width * starts[i], width * starts[i + 1]), filled);
    filled += width * (starts[i + 1] - starts[i]);
  }
  return taken;
}

export function designOf(stack: Stack, members: readonly number[]): Matrix {
  const { cols, data } = stack.design;
  const taken = rowsOf(stack, members, data, cols);
  return matrix(taken.length / cols, cols, taken);
}

/** Equation (2): one exact quantile regression on the pooled rows of `members`. */
export const refit = (
  stack: Stack,
  members: readonly number[],
  tau: number,
  coefficients?: Float64Array,
): QuantileFit => quantileRegression(designOf(stack, members), rowsOf(stack, members, stack.y), tau, { coefficients });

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
