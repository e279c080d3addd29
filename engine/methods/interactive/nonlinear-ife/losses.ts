import { logistic, normalCdf, normalDensity } from '../../../numerics/distributions';

/** One cell's loss l and its derivatives in the index. Overwritten from cell to cell. */
export class CellValues {
  loss = 0;
  score = 0;
  /** l'', which Newton steps use. */
  curvature = 0;
  /** The weight w of the information matrix, and the k of the bias; set by `inform` alone. */
  weight = 0;
  skew = 0;
}

export interface Loss {
  evaluate(y: number, index: number, out: CellValues): void;
  /** After `evaluate`: w and k, as expected or as observed. */
  inform(y: number, index: number, out: CellValues, observed: boolean): void;
  /** The outcome's mean, or quantile, at an index. */
  predict(index: number): number;
}

export const linearLoss: Loss = {
  evaluate(y, index, out) {
    out.score = index - y;
    out.loss = (out.score * out.score) / 2;
    out.curvature = 1;
  },
  inform(_y, _index, out) {
    out.weight = 1;
    out.skew = out.score;
  },
  predict: (index) => index,
};

export const logitLoss: Loss = {
  evaluate(y, index, out) {
    const sign = 2 * y - 1;
    const margin = sign * index;
    const odds = Math.exp(-Math.abs(margin));
    const likelier = 1 / (1 + odds);
    out.loss = Math.log1p(odds) + (margin < 0 ? -margin : 0);
    out.score = -sign * (margin < 0 ? likelier : odds * likelier);
    out.curvature = odds * likelier * likelier;
  },
  inform(_y, index, out, observed) {
    out.weight = out.curvature;
    out.skew = out.curvature * (logistic(index) - 0.5 + (observed ? out.score : 0));
  },
  predict: logistic,
};

const FAR_TAIL = -25;

/** φ(z) / Φ(z); far in the tail, by Laplace's continued fraction. */
function millsRatio(z: number): number {
  if (z > FAR_TAIL) return normalDensity(z) / normalCdf(z);
  let ratio = -z;
  for (let k = 12; k > 0; k--) ratio = -z + k / ratio;
  return ratio;
}

export const probitLoss: Loss = {
  evaluate(y, index, out) {
    const sign = 2 * y - 1;
    const z = sign * index;
    const tail = normalCdf(-Math.abs(z));
    const ratio = z > FAR_TAIL ? normalDensity(z) / (z > 0 ? 1 - tail : tail) : millsRatio(z);
    if (z > 0) out.loss = -Math.log1p(-tail);
    else out.loss = z > FAR_TAIL ? -Math.log(tail) : (z * z) / 2 + Math.log(ratio * Math.sqrt(2 * Math.PI));
    out.score = -sign * ratio;
    out.curvature = ratio * (ratio + z);
  },
  inform(y, index, out, observed) {
    const sign = 2 * y - 1;
    const ratio = -sign * out.score;
    const third = sign * (ratio - out.curvature * (2 * ratio + sign * index));
    out.weight = observed ? out.curvature : millsRatio(index) * millsRatio(-index);
    out.skew = observed ? out.score * out.curvature - third / 2 : (index * out.weight) / 2;
  },
  predict: normalCdf,
};

/** Half the deviance, so that the outcome need not be whole. */
export const poissonLoss: Loss = {
  evaluate(y, index, out) {
    const mean = Math.exp(index);
    out.loss = mean - y + (y > 0 ? y * (Math.log(y) - index) : 0);
    out.score = mean - y;
    out.curvature = mean;
  },
  inform(_y, _index, out, observed) {
    out.weight = out.curvature;
    out.skew = out.curvature * ((observed ? out.score : 0) - 0.5);
  },
  predict: Math.exp,
};

/** The check function smoothed by a normal kernel. Without the term h φ(u/h), as in the paper, it is not convex. */
export const quantileLoss = (tau: number, bandwidth: number, convex: boolean): Loss => ({
  evaluate(y, index, out) {
    const z = (y - index) / bandwidth;
    const [density, slope] = [normalDensity(z), tau - normalCdf(-z)];
    out.loss = bandwidth * (z * slope + (convex ? density : 0));
    out.score = convex ? -slope : -slope - z * density;
    // The floor keeps a Newton step finite where every residual is far from zero.
    out.curvature = (density * (convex ? 1 : 2 - z * z) + 1e-8) / bandwidth;
  },
  inform(y, index, out) {
    out.weight = normalDensity((y - index) / bandwidth) / bandwidth;
  },
  predict: (index) => index,
});
