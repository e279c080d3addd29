import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { counted, percent, rounded } from '../../../contract/wording';
import { ascendingSet } from '../../../numerics/vector';
import type { Factor } from '../../../panel/factor';
import type { PrincipalFit } from '../principal-fit';
import type { Hypothesis } from '../tests';
import type { Candidates, Design } from './correction';
import { CORRELATION_GRID, correlationDistance, type Distance, quantileGrid } from './distances';
import type { SpatialOptions } from './options';
import { kernelWeights, meanNeighbours, pairsWithin, runWeights } from './pairs';
import { bestTrial, holdsLevel, type Trial, tryBandwidths } from './search';

/** How pairs of units are weighted in the reported estimate. */
export interface Weighting {
  readonly chosen: Candidates;
  readonly scalars: Partial<Record<`${'bias' | 'variance'}${'Bandwidth' | 'Neighbours'}`, number>>;
  readonly trials: readonly Trial[];
  readonly best?: Trial;
  /** The same kernels over a range of bandwidths, for plotting. */
  readonly around?: () => { bandwidths: number[]; candidates: Candidates };
}

export function partialWeighting(
  { residuals: { rows, cols } }: PrincipalFit,
  { biasCorrection, vcov }: SpatialOptions,
): Weighting {
  const { pairs, weights } = runWeights(rows, Math.floor(Math.sqrt(Math.min(rows, cols))));
  return {
    chosen: { pairs, bias: biasCorrection ? [weights] : undefined, variance: vcov === 'shac' ? [weights] : undefined },
    scalars: {},
    trials: [],
  };
}

const MOST_UNITS = 8000;

export interface Fitted {
  readonly design: Design;
  readonly fit: PrincipalFit;
  readonly hypothesis: Hypothesis;
  readonly unit: Factor;
  readonly physical: Distance | undefined;
}

export async function kernelWeighting(
  { design, fit, hypothesis, unit, physical }: Fitted,
  options: SpatialOptions,
  context: RunContext,
): Promise<Weighting> {
  if (unit.count > MOST_UNITS) {
    throw new InputError(
      `The distances between ${counted(unit.count, 'unit')} are too many to hold. Use the method "partial", or at most ${MOST_UNITS} units.`,
      [{ label: 'Use runs of consecutive units', patch: { options: { method: 'partial' } } }],
    );
  }
  const distance = physical ?? correlationDistance(fit.residuals, unit);
  let usual: number[] | undefined;
  const gridOf = (side: 'bias' | 'variance'): number[] => {
    const given = options[`${side}Bandwidth`];
    if (given !== 'bootstrap') return [given];
    return ascendingSet(
      options[`${side}Grid`] ?? (usual ??= physical ? quantileGrid(physical, unit.count) : CORRELATION_GRID),
    );
  };
  const grids = { bias: gridOf('bias'), variance: gridOf('variance') };
  const used = { bias: options.biasCorrection, variance: options.vcov === 'shac' };
  const candidatesFor = (bias: readonly number[], variance: readonly number[]): Candidates => {
    const pairs = pairsWithin(distance, unit.count, Math.max(...bias, ...variance));
    return {
      pairs,
      bias: used.bias ? bias.map((bandwidth) => kernelWeights(pairs, options.biasKernel, bandwidth)) : undefined,
      variance: used.variance
        ? variance.map((bandwidth) => kernelWeights(pairs, options.varianceKernel, bandwidth))
        : undefined,
    };
  };

  const sides = ['bias', 'variance'] as const;
  const searched = sides.some((side) => used[side] && options[`${side}Bandwidth`] === 'bootstrap');
  const trials = searched
    ? await tryBandwidths(
        { design, fit, hypothesis, candidates: candidatesFor(grids.bias, grids.variance) },
        grids,
        options,
        context,
      )
    : [];
  const best = searched ? bestTrial(trials, options.level) : undefined;
  if (best && !holdsLevel(best, options.level)) {
    context.notes.warn(
      `No pair of bandwidths holds the ${percent(1 - options.level)} level in the bootstrap: the best rejects a true null ` +
        `${percent(best.rejection)} of the time. Read the intervals as too narrow, or try other candidates.`,
    );
  }
  const bandwidths = best ?? { bias: grids.bias[0], variance: grids.variance[0] };
  const chosen = candidatesFor([bandwidths.bias], [bandwidths.variance]);
  const scalars: Weighting['scalars'] = {};
  for (const side of sides.filter((one) => used[one] || options[`${one}Bandwidth`] !== 'bootstrap')) {
    const neighbours = meanNeighbours(chosen.pairs, bandwidths[side]);
    scalars[`${side}Bandwidth`] = bandwidths[side];
    scalars[`${side}Neighbours`] = neighbours;
    if (!used[side] || neighbours <= Math.min(unit.count, fit.residuals.cols) / 2) continue;
    context.notes.warn(
      `The ${side} bandwidth gives a unit ${rounded(neighbours)} neighbours on average, over half the shorter side of the ` +
        'panel. A wide bandwidth is not cautious: the sums shrink towards zero. Compare a smaller one.',
    );
  }
  function around(): { bandwidths: number[]; candidates: Candidates } {
    const widest = Math.max(bandwidths.bias, bandwidths.variance);
    const range = ascendingSet([
      ...grids.bias,
      ...grids.variance,
      ...(searched ? [] : [0.25, 0.5, 0.75, 1.25, 1.5].map((share) => share * widest)),
    ]);
    return { bandwidths: range, candidates: candidatesFor(range, range) };
  }
  return { chosen, scalars, trials, best, around };
}
