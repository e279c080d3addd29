import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { type Matrix, matrix, subtract } from '../../../numerics/matrix';
import { truncatedSvd } from '../../../numerics/svd';
import { gather, quantileOfSorted, sorted, standardDeviation, sum, tabulate } from '../../../numerics/vector';
import { rowsWhere } from '../../../panel/table';
import { times, zerosLike } from '../grid';
import { fillFrom, impute, observedResiduals } from './imputation';
import { withSsr } from './problem';
import type { Imputer } from './sweeps';

// Choosing ν, by which soft imputation lowers the singular values (Remark 3 and Appendix A.2).

const spectralNorm = (a: Matrix): number => truncatedSvd(a, 1).values[0];
const cellsIn = ({ data }: Matrix): Int32Array => rowsWhere(data.length, (cell) => data[cell] === 1);

const noiseNorm = defineTask(
  'ife/noise-norm',
  (observed: Matrix) => (_, random) =>
    spectralNorm(times(observed, matrix(observed.rows, observed.cols, random.normals(observed.data.length)))),
);

/** 1.1 times the 95% quantile of the spectral norm of noise as large as the residuals. */
export async function plugInShrinkage(imputer: Imputer, gamma: Matrix, workspace: Workspace): Promise<number> {
  const cells = cellsIn(imputer.observed);
  const norms = await workspace.map(noiseNorm, imputer.observed, 1000, { label: 'Simulating noise' });
  const perSigma = 1.1 * quantileOfSorted(sorted(norms), 0.95);
  let nu = perSigma * standardDeviation(gather(gamma.data, cells));
  for (let round = 0; round < 15; round++) {
    const fit = impute({ ...imputer, shrink: nu }, gamma, 1e-8, 1000);
    const previous = nu;
    nu = perSigma * Math.sqrt(withSsr(observedResiduals(imputer, gamma, fit)).ssr / cells.length);
    if (Math.abs(nu - previous) < 0.01 * previous) break;
  }
  return nu;
}

interface Validation {
  readonly imputer: Imputer;
  readonly gamma: Matrix;
  readonly candidates: Float64Array;
}

const heldOutErrors = defineTask('ife/held-out-errors', ({ imputer, gamma, candidates }: Validation) => {
  const cells = cellsIn(imputer.observed);
  return (_, random) => {
    const training = zerosLike(gamma);
    for (const place of random.sample(cells.length, Math.floor(cells.length ** 2 / gamma.data.length))) {
      training.data[cells[place]] = 1;
    }
    const heldOut = { ...imputer, observed: subtract(imputer.observed, training) };
    let fill = zerosLike(gamma);
    return candidates.map((shrink) => {
      const fit = impute({ ...imputer, observed: training, shrink }, fillFrom(gamma, training, fill), 1e-6, 200);
      fill = fit.filled;
      return withSsr(observedResiduals(heldOut, gamma, fit)).ssr;
    });
  };
});

/** The best of 30 values over five random splits. */
export async function validatedShrinkage(imputer: Imputer, gamma: Matrix, workspace: Workspace): Promise<number> {
  const top = spectralNorm(gamma) * Math.sqrt(gamma.data.length / sum(imputer.observed.data));
  const candidates = tabulate(30, (k) => top * 0.99 * (0.001 / 0.99) ** (k / 29));
  const splits = await workspace.map(heldOutErrors, { imputer, gamma, candidates }, 5, { label: 'Cross-validating' });
  const errors = candidates.map((_, k) => sum(splits.map((split) => split[k])));
  return candidates[errors.indexOf(Math.min(...errors))];
}
