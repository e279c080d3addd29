import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { dot, gather, groupSums, product } from '../../../numerics/vector';
import { type Average, evaluateAverages } from '../cells/averages';
import { spreadOverDraws } from '../cells/resampling';
import type { Cells } from './cells';
import type { Options } from './options';
import type { RollingPanel } from './prepare';
import { fitWeighting } from './weighting';

interface Resampling extends Cells, Pick<RollingPanel, 'weights' | 'cohortOfUnit' | 'sizes'> {
  readonly averages: readonly Average[];
  readonly estimator: Options['estimator'];
  readonly starts: readonly (Float64Array | undefined)[];
  readonly clusterOfUnit: Int32Array;
  readonly clusters: number;
}

/** A resample is the same estimation with whole-number weights. */
const resample = defineTask('rolling-did.bootstrap', (input: Resampling) => (_, random) => {
  const copies = new Float64Array(input.clusters);
  for (let pick = 0; pick < input.clusters; pick++) copies[random.below(input.clusters)]++;
  const weights = product(input.weights, gather(copies, input.clusterOfUnit));
  const estimates = new Float64Array(input.cells.length).fill(NaN);
  input.comparisons.forEach(({ units, sample, cells, outcomes }, which) => {
    const fit = attempt(() =>
      fitWeighting({ ...sample, weights: gather(weights, units) }, input.estimator, input.starts[which]),
    );
    if (!(fit instanceof InputError))
      cells.forEach((place, at) => (estimates[place] = dot(fit.loadings, outcomes[at])));
  });
  return evaluateAverages(input.averages, estimates, groupSums(weights, input.cohortOfUnit, input.sizes.length));
});

export async function bootstrapErrors(
  { weights, cohortOfUnit, sizes, clusters }: RollingPanel,
  fitted: Pick<Resampling, 'cells' | 'comparisons' | 'averages' | 'starts'>,
  values: Float64Array,
  { estimator, draws }: Options,
  context: RunContext,
): Promise<number[]> {
  const input = {
    ...fitted,
    weights,
    cohortOfUnit,
    sizes,
    estimator,
    clusterOfUnit: clusters.codes,
    clusters: clusters.count,
  };
  return spreadOverDraws(values, await context.map(resample, input, draws, { label: 'Bootstrap' }), context.notes);
}
