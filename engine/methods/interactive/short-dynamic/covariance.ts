import { cholesky, choleskyInverse, pivotedCholesky } from '../../../numerics/cholesky';
import { add, columnOf, entry, identity, type Matrix, matrix, rowOf } from '../../../numerics/matrix';
import { scale, submatrix, subtract, tabulateMatrix, transpose } from '../../../numerics/matrix';
import { gram, multiply, multiplyTransposed, multiplyVector, rowGram, sandwich } from '../../../numerics/products';
import { dot, range } from '../../../numerics/vector';
import { coefficientInformation, collect, type Equations, errorMap } from './equations';
import { concentrate, type Estimate, factorMatrix, omegaMatrix } from './likelihood';
import { gammaOf, type Surface } from './search';

// Theorem 1, in θ = (φ, ω, σ², q), where q are the entries of Q left free once its rotation is fixed.

interface Variance {
  readonly sigma2: number;
  readonly precision: Matrix;
  readonly q: Matrix;
  readonly free: readonly (readonly [period: number, factor: number])[];
  /** ∂Σ in ω, σ² and each free entry of Q. */
  readonly derivatives: readonly Matrix[];
}

function varianceAt({ equations, factors }: Surface, estimate: Estimate): Variance {
  const { periods } = equations;
  const at = concentrate(equations, factors, estimate);
  const { sigma2, precision } = at;
  const common = rowGram(factorMatrix(at, estimate.omega, factors));
  // Pivoting puts the triangle of zeros where it pins the rotation down best.
  const { root, pivots } = pivotedCholesky(common, 1e-9);
  const kept = range(Math.min(factors, root.cols));
  const q = submatrix(root, undefined, kept);
  const free = kept.flatMap((j) =>
    range(periods).flatMap((t) => (pivots.slice(0, j).includes(t) ? [] : [[t, j] as const])),
  );
  const derivatives = [
    tabulateMatrix(periods, periods, (a, b) => (a + b === 0 ? sigma2 : 0)),
    add(omegaMatrix(estimate.omega, periods), common),
    ...free.map(([t, j]) =>
      tabulateMatrix(
        periods,
        periods,
        (a, b) => sigma2 * ((a === t ? entry(q, b, j) : 0) + (b === t ? entry(q, a, j) : 0)),
      ),
    ),
  ];
  return { sigma2, precision, q, free, derivatives };
}

/** −∂²ℓ/∂θ∂θ', and ∂ℓ/∂ω. */
function observedInformation(equations: Equations, phi: Float64Array, variance: Variance): [Matrix, number] {
  const { units, moments } = equations;
  const { sigma2, precision, free, derivatives } = variance;
  const map = errorMap(equations, phi);
  const withData = multiply(map, moments);
  const spread = sandwich(precision, multiplyTransposed(withData, map));
  const slope = scale(subtract(spread, precision), 0.5);
  const weighted = multiply(precision, withData);
  const ofPhi = coefficientInformation(equations, precision);
  const left = derivatives.map((d) => multiply(precision, d));
  const right = derivatives.map((d) => transpose(multiply(add(spread, precision, -0.5), d)));
  const mixed = left.map((product) => collect(equations, multiply(product, weighted), units));
  /** tr(G ∂²Σ/∂a∂b), for a ≤ b. */
  function bend(a: number, b: number): number {
    if (a === 1 ? b > 1 : a === 0 && b === 1) return dot(slope.data, derivatives[a === 1 ? b : 0].data) / sigma2;
    if (a < 2 || free[a - 2][1] !== free[b - 2][1]) return 0;
    return 2 * sigma2 * entry(slope, free[a - 2][0], free[b - 2][0]);
  }
  const count = phi.length;
  const size = count + derivatives.length;
  const information = tabulateMatrix(size, size, (j, k) => {
    const [a, b] = [Math.min(j, k) - count, Math.max(j, k) - count];
    if (b < 0) return entry(ofPhi, j, k);
    return a < 0 ? mixed[b][a + count] : units * (dot(left[a].data, right[b].data) - bend(a, b));
  });
  return [information, units * sigma2 * slope.data[0]];
}

const UNITS_AT_ONCE = 2048;

/** Σ s_i s_i' */
function scoreProducts(
  { placements, ...rest }: Equations,
  data: Matrix,
  phi: Float64Array,
  variance: Variance,
): Matrix {
  const { sigma2, precision, q, free, derivatives } = variance;
  const toScaled = multiply(precision, errorMap({ placements, ...rest }, phi));
  const expected = derivatives.map((d) => dot(d.data, precision.data) / 2);
  const paths = range(q.cols).map((j) => columnOf(q, j));
  const size = phi.length + derivatives.length;
  let total = matrix(size, size);
  for (let first = 0; first < data.rows; first += UNITS_AT_ONCE) {
    const scores = matrix(Math.min(UNITS_AT_ONCE, data.rows - first), size);
    for (let i = 0; i < scores.rows; i++) {
      const [row, score] = [rowOf(data, first + i), rowOf(scores, i)];
      const a = multiplyVector(toScaled, row);
      placements.forEach((places, j) => places.forEach(([t, column]) => (score[j] += a[t] * row[column])));
      const onPaths = paths.map((path) => dot(path, a));
      const halves = [(sigma2 * a[0] ** 2) / 2, dot(a, multiplyVector(derivatives[1], a)) / 2];
      for (const [t, j] of free) halves.push(sigma2 * a[t] * onPaths[j]);
      halves.forEach((half, k) => (score[phi.length + k] = half - expected[k]));
    }
    total = add(total, gram(scores));
  }
  return total;
}

/** The covariance of (φ, ω, σ²); undefined when the Hessian is not positive definite. `data` has a row a unit. */
export function covarianceOf(surface: Surface, data: Matrix, estimate: Estimate, robust: boolean): Matrix | undefined {
  const { equations, stationary } = surface;
  const { phi } = estimate;
  const variance = varianceAt(surface, estimate);
  const [information, omegaScore] = observedInformation(equations, phi, variance);
  const [gammaAt, omegaAt, size] = [phi.length - 1, phi.length, information.rows];
  // θ as a function of the free parameters.
  let chain = identity(size);
  if (stationary) {
    const base = 1 + gammaOf(estimate);
    chain.data[omegaAt * size + gammaAt] = -2 / base ** 2;
    chain = submatrix(
      chain,
      undefined,
      range(size).filter((j) => j !== omegaAt),
    );
    information.data[gammaAt * size + gammaAt] -= (4 * omegaScore) / base ** 3;
  }
  const factor = cholesky(sandwich(transpose(chain), information), 1e-11);
  if (!factor) return undefined;
  const bread = sandwich(chain, choleskyInverse(factor));
  const reported = range(phi.length + 2);
  return submatrix(robust ? sandwich(bread, scoreProducts(equations, data, phi, variance)) : bread, reported, reported);
}
