import { matrix } from '../../../numerics/matrix';
import type { Columns } from '../../../numerics/products';
import { normalEquations } from '../cells/normal-equations';
import type { CellSample } from '../cells/sample';

/**
 * The regression estimates without some observations, from sums alone: a deletion costs its own rows, not the sample's.
 * The function returns undefined when they carry most of some sum, where subtracting would lose digits; the caller refits.
 */
export function regressionDowndater(
  { x, treated, weights, post }: CellSample,
  outcomes: Columns,
): (deleted: Int32Array) => Float64Array | undefined {
  const z = [...x, ...outcomes];
  const [k, width] = [x.length, z.length];
  const waves = post ? [-1, 1] : [1];
  // Block 2 x wave + treated holds the group's weighted cross-products of x with [x, outcomes].
  const block = k * width;

  function accumulate(sums: Float64Array, row: number, sign: number): void {
    const offset = block * ((post ? 2 * post[row] : 0) + treated[row]);
    for (let j = 0; j < (treated[row] ? 1 : k); j++) {
      const factor = sign * weights[row] * x[j][row];
      for (let l = 0; l < width; l++) sums[offset + j * width + l] += factor * z[l][row];
    }
  }

  const totals = new Float64Array(2 * waves.length * block);
  for (let row = 0; row < weights.length; row++) accumulate(totals, row, 1);
  const diagonals = waves.flatMap((_, wave) => [
    (2 * wave + 1) * block,
    ...x.map((_, j) => 2 * wave * block + j * width + j),
  ]);
  const sums = new Float64Array(totals.length);
  const gram = matrix(k, k);
  const treatedMeans = new Float64Array(k);

  return (deleted) => {
    sums.set(totals);
    for (const row of deleted) accumulate(sums, row, -1);
    if (diagonals.some((at) => !(sums[at] > totals[at] / 2))) return undefined;
    const overTreated = (j: number): number => sums[block + j] + (post ? sums[3 * block + j] : 0);
    for (let j = 0; j < k; j++) treatedMeans[j] = overTreated(j) / overTreated(0);
    const estimates = new Float64Array(outcomes.length);
    for (const [wave, sign] of waves.entries()) {
      const [controls, own] = [2 * wave * block, (2 * wave + 1) * block];
      for (let j = 0; j < k; j++) for (let l = 0; l < k; l++) gram.data[j * k + l] = sums[controls + j * width + l];
      const equations = normalEquations(gram, 1e-8);
      if (equations.collinear.length) return undefined;
      const projection = equations.solve(treatedMeans);
      for (let cell = 0; cell < outcomes.length; cell++) {
        let imputed = 0;
        for (let j = 0; j < k; j++) imputed += projection[j] * sums[controls + j * width + k + cell];
        estimates[cell] += sign * (sums[own + k + cell] / sums[own] - imputed);
      }
    }
    return estimates;
  };
}
