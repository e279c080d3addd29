import { symmetricEigen } from '../../../numerics/eigen';
import { leadingColumns, type Matrix, matrix, rowOf, scaleColumns } from '../../../numerics/matrix';
import { crossProduct, gram, multiply, multiplyTransposed, quadraticForm } from '../../../numerics/products';
import { mean } from '../../../numerics/vector';
import { collect, type Equations, errorMap } from './equations';

export interface Estimate {
  readonly phi: Float64Array;
  readonly omega: number;
}

/** ω must exceed 1 − 1/T for Ω to be positive definite. */
export const omegaBounds = (periods: number): [number, number] => [1 - 1 / periods + 1e-6, 1000];

/** C⁻¹, where Ω = C C' is tridiagonal: ω then 2 on the diagonal, −1 beside it. */
export function whitener(omega: number, periods: number): Matrix {
  const data = new Float64Array(periods * periods);
  for (let t = 0, root = 0; t < periods; t++) {
    const previous = root;
    root = Math.sqrt(t === 0 ? omega : 2 - 1 / previous ** 2);
    for (let s = 0; s < t; s++) data[t * periods + s] = data[(t - 1) * periods + s] / (previous * root);
    data[t * periods + t] = 1 / root;
  }
  return matrix(periods, periods, data);
}

export interface Concentrated {
  readonly logLik: number;
  readonly sigma2: number;
  /** κ_t, descending. */
  readonly eigenvalues: Float64Array;
  /** C⁻ᵀU, for the eigenvectors U. */
  readonly directions: Matrix;
  /** Σ⁻¹ */
  readonly precision: Matrix;
  readonly phiScore: Float64Array;
  readonly omegaScore: number;
}

/** The log likelihood with Q and σ² concentrated out (eqs 26 to 33), and its gradient. */
export function concentrate(equations: Equations, factors: number, { phi, omega }: Estimate): Concentrated {
  const { units, periods, moments } = equations;
  const map = errorMap(equations, phi);
  const withData = multiply(map, moments);
  const errors = multiplyTransposed(withData, map);
  const white = whitener(omega, periods);
  const { values, vectors } = symmetricEigen(multiplyTransposed(multiply(white, errors), white));
  const sigma2 = mean(values.subarray(factors));
  const fitted = values.map((value, t) => (t < factors ? value : sigma2));
  const directions = crossProduct(white, vectors);
  const precision = multiplyTransposed(
    scaleColumns(
      directions,
      fitted.map((value) => 1 / value),
    ),
    directions,
  );
  const logDeterminant = fitted.reduce((total, value) => total + Math.log(value), Math.log(1 + periods * (omega - 1)));
  return {
    logLik: (-units / 2) * (periods * (Math.log(2 * Math.PI) + 1) + logDeterminant),
    sigma2,
    eigenvalues: values,
    directions,
    precision,
    phiScore: collect(equations, multiply(precision, withData), units),
    omegaScore: ((units * sigma2) / 2) * (quadraticForm(errors, rowOf(precision, 0)) - precision.data[0]),
  };
}

export function omegaMatrix(omega: number, periods: number): Matrix {
  const result = matrix(periods, periods);
  for (let t = 0; t < periods; t++) {
    result.data[t * periods + t] = t === 0 ? omega : 2;
    if (t > 0) result.data[t * periods + t - 1] = result.data[(t - 1) * periods + t] = -1;
  }
  return result;
}

/** Q = C U diag √(κ_t/σ² − 1), periods × factors. */
export function factorMatrix(
  { directions, eigenvalues, sigma2 }: Concentrated,
  omega: number,
  factors: number,
): Matrix {
  const sizes = eigenvalues.map((value) => Math.sqrt(Math.max(value / sigma2 - 1, 0)));
  return scaleColumns(multiply(omegaMatrix(omega, directions.rows), leadingColumns(directions, factors)), sizes);
}

export const omegaInverse = (omega: number, periods: number): Matrix => gram(whitener(omega, periods));
