import type { RunContext } from '../../../contract/context';
import { counted, rounded } from '../../../contract/wording';
import { leadingColumns } from '../../../numerics/matrix';
import { listedLevels } from '../../../panel/factor';
import type { Descended, Parameters } from '../descent';
import { commonComponent, evenSplit } from '../structure';
import type { NonlinearOptions } from './options';
import type { Sample } from './sample';
import { fitHalf, halves, secondStep, wildest } from './second-step';
import type { Tuned } from './tuning';

export interface Refined {
  readonly fit: Descended;
  readonly ridge: number;
  /** The estimates on each half panel, under the jackknife. */
  readonly halfEstimates?: readonly Float64Array[];
}

export function startFrom({ first: { slopes, structure, pi }, rank }: Tuned): Parameters {
  const leading = { u: leadingColumns(pi.u, rank), values: pi.values.slice(0, rank), v: leadingColumns(pi.v, rank) };
  return { slopes, structure: { ...structure, ...evenSplit(leading) } };
}

/** The units, or else the periods, whose parameters ran away: whichever are fewer. */
function culprits({ panel: { unit, time } }: Sample, fit: Descended): string {
  const { units, periods } = wildest(commonComponent(fit.structure));
  const [factor, codes] = units.length / unit.count <= periods.length / time.count ? [unit, units] : [time, periods];
  return `${factor.name} ${listedLevels(factor, codes)}`;
}

/** The second step and its half panels. Under `auto`, all go on a ridge if any of them has no finite minimum. */
export async function refine(
  sample: Sample,
  start: Parameters,
  jackknife: boolean,
  options: NonlinearOptions,
  context: RunContext,
): Promise<Refined> {
  const { cells, names, dropping } = sample;
  const { notes } = context;
  const effort = { tolerance: options.tolerance, maxIterations: options.maxIterations };
  const rank = start.structure.factors.cols;
  const automatic = options.ridge === 'auto' && rank > 0;
  // A search that the user's own limit cut short has not shown that it runs away.
  const ranAway = ({ outcome, iterations }: Descended): boolean =>
    outcome === 'runaway' || (outcome === 'unfinished' && iterations < options.maxIterations);

  async function attempt(ridge: number, lastTry: boolean): Promise<Refined & { failedHalves: number }> {
    const fit = secondStep(cells, start, ridge, effort);
    if (!jackknife || (ranAway(fit) && !lastTry)) return { fit, ridge, failedHalves: 0 };
    const full = { slopes: fit.slopes, structure: fit.structure };
    const halving = { cells, names, dropping, effects: options.effects, full, ridge, effort };
    const found = await context.map(fitHalf, halving, halves.length, { label: 'Fitting half panels' });
    return {
      fit,
      ridge,
      halfEstimates: found.map(({ estimates }) => estimates),
      failedHalves: found.filter(({ converged }) => !converged).length,
    };
  }

  let result = await attempt(options.ridge === 'auto' ? 0 : options.ridge, !automatic);
  if (automatic && (ranAway(result.fit) || result.failedHalves > 0)) {
    const where = result.failedHalves ? 'in a half panel' : `for ${culprits(sample, result.fit)}`;
    result = await attempt(0.1 * (cells.family.name === 'linear' ? cells.scale : 1), true);
    notes.warn(
      `The second step has no finite minimum: the common component grows without end ${where}. A ridge of ` +
        `${rounded(result.ridge)} was added, which shrinks the slopes slightly. Compare with fewer factors.`,
    );
  }
  if (result.fit.outcome === 'runaway') {
    notes.warn(
      `The second step did not converge: the common component grows without end for ${culprits(sample, result.fit)}. Add a ridge before using these estimates.`,
    );
  } else if (result.fit.outcome === 'unfinished') {
    notes.warn(
      `The second step did not converge in ${counted(result.fit.iterations, 'iteration')}. Allow more, add a ridge, or use fewer factors.`,
    );
  }
  if (result.failedHalves)
    notes.warn(
      `${counted(result.failedHalves, 'half panel')} did not converge, so the jackknife is unreliable. Raise the ridge.`,
    );
  return result;
}
