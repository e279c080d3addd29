import { type Matrix, matrix } from '../../../numerics/matrix';

/** A coefficient multiplies, in each of these equations, one column of the data. */
export type Placement = readonly (readonly [equation: number, column: number])[];

/**
 * The T equations of a unit, ξ = Δy − ΔW φ, as functions of its row of data: 1, Δy_1 .. Δy_T, and the differenced
 * covariates. The search sees only `moments`, so it does not grow with the number of units.
 */
export interface Equations {
  readonly units: number;
  /** T, the number of differences. */
  readonly periods: number;
  /** The mean cross-products of the rows of data. */
  readonly moments: Matrix;
  /** One for each entry of φ; γ is the last. */
  readonly placements: readonly Placement[];
}

export const outcomeColumn = (equation: number): number => 1 + equation;

/** A(φ), which turns a unit's row of data into its T errors. */
export function errorMap({ periods, moments, placements }: Equations, phi: ArrayLike<number>): Matrix {
  const map = matrix(periods, moments.cols);
  for (let t = 0; t < periods; t++) map.data[t * map.cols + outcomeColumn(t)] = 1;
  for (let j = 0; j < placements.length; j++) {
    for (const place of placements[j]) map.data[place[0] * map.cols + place[1]] -= phi[j];
  }
  return map;
}

/** For each coefficient, `factor` times the sum of `values` (equations × columns) over its places. */
export function collect({ placements }: Equations, values: Matrix, factor: number): Float64Array {
  const sums = new Float64Array(placements.length);
  for (let j = 0; j < sums.length; j++) {
    for (const place of placements[j]) sums[j] += factor * values.data[place[0] * values.cols + place[1]];
  }
  return sums;
}

/** Σ_i ΔW_i' P ΔW_i */
export function coefficientInformation({ units, moments, placements }: Equations, precision: Matrix): Matrix {
  const size = placements.length;
  const information = matrix(size, size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      let total = 0;
      for (const [t, a] of placements[j]) {
        for (const [s, b] of placements[k])
          total += precision.data[t * precision.cols + s] * moments.data[a * moments.cols + b];
      }
      information.data[j * size + k] = information.data[k * size + j] = units * total;
    }
  }
  return information;
}
