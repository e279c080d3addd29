import type { Workspace } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { chiSquareQuantile } from '../../../numerics/distributions';
import { add, scaleColumns } from '../../../numerics/matrix';
import { recompose } from '../../../numerics/svd';
import { tabulate } from '../../../numerics/vector';
import { balancedLeastSquares, type PrincipalFit } from '../principal-fit';
import { type Hypothesis, waldOf } from '../tests';
import { type Candidates, type Design, project, shiftsFor, variancesFor } from './correction';

interface Bootstrap {
  readonly design: Design;
  readonly fit: PrincipalFit;
  readonly candidates: Candidates;
  readonly hypothesis: Hypothesis;
  readonly critical: number;
}

/** One wild bootstrap sample, with a sign for each period. It is fitted once, and tested under every pair of bandwidths. */
const rejections = defineTask('ife-spatial/draw', ({ design, fit, candidates, hypothesis, critical }: Bootstrap) => {
  const common = recompose(fit.components);
  const origin = new Float64Array(design.x.length);
  return (_, random) => {
    // x'β̂ is left out of the outcome, so the slopes are β* − β̂.
    const y = add(
      common,
      scaleColumns(
        fit.residuals,
        tabulate(common.cols, () => random.sign()),
      ),
    );
    const drawn = balancedLeastSquares({ y, x: design.x, rank: fit.factors.cols }, origin, {
      tolerance: 1e-5,
      near: fit.components,
    });
    const projected = project(design, drawn);
    const variances = variancesFor(design, projected, candidates);
    return shiftsFor(design, projected, candidates).map((shift) => {
      const gap = shift.map((value, k) => value + drawn.slopes[k]);
      return variances.map(({ covariance }) => (waldOf(hypothesis, gap, covariance) ?? Infinity) > critical);
    });
  };
});

export interface Trial {
  readonly bias: number;
  readonly variance: number;
  readonly rejection: number;
}

/** About an hour of multiplications. */
const MOST_WORK = 2e13;

/** The rejection rate of a true null for each pair of bandwidths (Steps 1 to 7), in order of d1 and then d2. */
export async function tryBandwidths(
  bootstrap: Omit<Bootstrap, 'critical'>,
  grids: { readonly bias: readonly number[]; readonly variance: readonly number[] },
  { draws, level }: { readonly draws: number; readonly level: number },
  workspace: Workspace,
): Promise<Trial[]> {
  const { design, fit, candidates, hypothesis } = bootstrap;
  if (3 * draws * (design.x.length + 1) ** 2 * candidates.pairs.first.length * fit.residuals.cols > MOST_WORK) {
    throw new InputError(
      'The bandwidth search would take hours on a panel this large. Give both bandwidths as numbers, or use fewer draws.',
    );
  }
  const critical = chiSquareQuantile(level, hypothesis.values.length);
  const outcomes = await workspace.map(rejections, { ...bootstrap, critical }, draws, {
    label: 'Searching for bandwidths',
  });
  return grids.bias.flatMap((bias, j) =>
    grids.variance.map((variance, k) => {
      const rejected = outcomes.filter((outcome) => outcome[candidates.bias ? j : 0][candidates.variance ? k : 0]);
      return { bias, variance, rejection: rejected.length / draws };
    }),
  );
}

export const holdsLevel = ({ rejection }: Trial, level: number): boolean => rejection <= 1 - level + 1e-12;

/** The highest rate that holds the level, or else the lowest. Ties go to the earlier trial. */
export function bestTrial(trials: readonly Trial[], level: number): Trial {
  const valid = trials.filter((trial) => holdsLevel(trial, level));
  const sign = valid.length ? 1 : -1;
  return (valid.length ? valid : trials).reduce((best, trial) =>
    sign * trial.rejection > sign * best.rejection ? trial : best,
  );
}
