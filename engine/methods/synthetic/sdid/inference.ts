import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { counted, quoted } from '../../../contract/wording';
import { submatrix } from '../../../numerics/matrix';
import { range, variance } from '../../../numerics/vector';
import { perUnit } from '../../../panel/panel-index';
import { type DonorPanel, requireAffordable } from '../design';
import { cellJackknife } from './cell-jackknife';
import { type CohortFit, guidesOf, type Model, type Sample } from './estimate';
import { inferenceLabels } from './options';
import {
  bootstrapTask,
  jackknifeTask,
  listAssignments,
  placeboTask,
  type Replicate,
  type Resampling,
  splitClusters,
} from './resampling';

type Procedure = keyof typeof inferenceLabels;

export interface Inference {
  readonly procedure: Procedure;
  readonly description: string;
  /** In the order of `allEffects`. */
  readonly errors: readonly (number | undefined)[];
  readonly replications: number;
  readonly draws: readonly Float64Array[];
  /** When each draw treats one unit, its code. */
  readonly drawUnits?: readonly number[];
}

function clustersOf({ data, unit }: DonorPanel): number[][] {
  if (!data.has('cluster')) return range(unit.count).map((code) => [code]);
  const cluster = data.factor('cluster');
  const clusters = range(cluster.count).map((): number[] => []);
  perUnit(unit, cluster.codes, cluster.name).forEach((code, row) => clusters[code].push(row));
  return clusters;
}

/** For each procedure, why it cannot be used here. */
function obstacles(given: Resampling, { data, time }: DonorPanel): Record<Procedure, string | undefined> {
  const { clusters, starts, guides } = given;
  const what = data.has('cluster') ? 'cluster' : 'unit';
  const { untreated, patterns } = splitClusters(given);
  const holding = (test: (row: number) => boolean): number => clusters.filter((rows) => rows.some(test)).length;
  const lone = guides.find(({ start }) => holding((row) => starts[row] === start) < 2);
  const narrow = guides.find(({ weights }) => holding((row) => weights.unit[row] > 0) < 2);
  const cells = data.has('cluster')
    ? 'takes errors to be independent across units, so it cannot use clusters'
    : guides.length > 1
      ? `needs one adoption date; there are ${guides.length}`
      : undefined;
  return {
    placebo:
      untreated.length <= patterns.length
        ? `needs more control ${what}s than treated ones; there are ${untreated.length} and ${patterns.length}`
        : clusters.some((rows) => rows.length !== clusters[0].length)
          ? `needs clusters of equal size, but those of ${quoted(data.name('cluster'))} differ`
          : undefined,
    bootstrap: patterns.length < 2 ? `needs at least two treated ${what}s; there is one` : undefined,
    jackknife: lone
      ? `needs at least two treated ${what}s in every cohort; that of ${time.labels[lone.start]} has one`
      : narrow && `needs two control ${what}s with positive weight; the cohort of ${time.labels[narrow.start]} has one`,
    cellJackknife: cells,
    blockJackknife: cells,
  };
}

function chooseProcedure(given: Resampling, panel: DonorPanel, asked: Procedure | 'auto'): Procedure {
  const reasons = obstacles(given, panel);
  const chosen = asked === 'auto' ? (reasons.bootstrap ? 'placebo' : 'bootstrap') : asked;
  if (!reasons[chosen]) return chosen;
  const usable = (['placebo', 'bootstrap', 'jackknife'] as const).filter((procedure) => !reasons[procedure]);
  throw new InputError(
    `The ${quoted(chosen)} inference ${reasons[chosen]}. Set "inference" to ${[...usable, 'none'].map(quoted).join(' or ')}.`,
    [
      ...usable.map((inference) => ({
        label: `Use the ${inferenceLabels[inference].toLowerCase()}`,
        patch: { options: { inference } },
      })),
      { label: 'Give the estimate alone', patch: { options: { inference: 'none' } } },
    ],
  );
}

/** The standard deviation, with divisor B, of each effect over the draws that have it. */
const spreads = (draws: readonly Float64Array[], inflation = 1): (number | undefined)[] =>
  Array.from(draws[0], (_, place) => {
    const values = draws.map((draw) => draw[place]).filter((value) => !Number.isNaN(value));
    return values.length > 1 ? Math.sqrt(inflation * variance(values, 0)) : undefined;
  });

function usableDraws(replicates: readonly Replicate[], procedure: Procedure, { notes }: RunContext): Float64Array[] {
  const draws = replicates.filter((replicate) => typeof replicate !== 'string');
  const cause = replicates.find((replicate) => typeof replicate === 'string');
  if (cause === undefined) return draws;
  const message = `${replicates.length - draws.length} of the ${replicates.length} ${procedure} refits failed`;
  if (draws.length < 2 || procedure === 'jackknife') throw new InputError(`${message}. ${cause}`);
  notes.warn(`${message} and are left out. ${cause}`);
  return draws;
}

async function byPlacebo(given: Resampling, context: RunContext): Promise<Omit<Inference, 'procedure'>> {
  const { replications } = given.model.options;
  const { untreated, patterns } = splitClusters(given);
  const assignments = listAssignments(patterns, untreated.length, replications);
  const count = assignments?.length ?? replications;
  const replicates = await context.map(placeboTask, { ...given, assignments }, count, { label: 'Placebos' });
  const draws = usableDraws(replicates, 'placebo', context);
  context.notes.convention('Placebo standard errors assume that treated and control units are equally noisy.');
  if (assignments) {
    context.notes.convention(
      `Each of the ${count} possible placebo assignments is used once, so the standard error does not depend on the seed; the packages draw them at random.`,
    );
  }
  const single = patterns.flat().length === 1 && draws.length === count;
  return {
    description: `placebo standard errors, ${assignments ? 'all ' : ''}${counted(draws.length, 'assignment')}`,
    errors: spreads(draws),
    replications: draws.length,
    draws,
    drawUnits: single ? assignments?.map(([cluster]) => untreated[cluster][0]) : undefined,
  };
}

function byCells(model: Model, sample: Sample, cohort: CohortFit, blockLength?: number): Omit<Inference, 'procedure'> {
  const inRegression = model.options.covariateMethod === 'regression' ? model.variables.slice(1) : [];
  const covariates = inRegression.map((values) => ({
    controls: submatrix(values, sample.controls),
    treated: submatrix(values, cohort.treated),
    start: cohort.start,
  }));
  const { se, deletions } = cellJackknife(cohort.block, covariates, cohort.weights, blockLength);
  const over = blockLength ? `blocks of ${counted(blockLength, 'period')}` : 'cells (HC3)';
  return {
    description: `jackknife standard errors over ${over}`,
    errors: [se, se],
    replications: deletions,
    draws: [],
  };
}

export async function infer(
  panel: DonorPanel,
  { model, sample, cohorts }: { model: Model; sample: Sample; cohorts: readonly CohortFit[] },
  context: RunContext,
): Promise<Inference | undefined> {
  const { inference, replications, blockLength, estimator } = model.options;
  const given = { model, guides: guidesOf(model, sample, cohorts), clusters: clustersOf(panel), starts: panel.starts };
  if (inference === 'none') return undefined;
  const procedure = chooseProcedure(given, panel, inference);
  if (procedure === 'placebo' || procedure === 'bootstrap') {
    const { rows, cols } = panel.outcome;
    const fits = Math.min(replications, panel.treated.length > 1 ? Infinity : rows) * cohorts.length;
    requireAffordable(
      5 * fits * rows * cols * Math.min(rows, cols),
      `The ${procedure}`,
      'Lower "replications", or use the "jackknife".',
    );
  } else if (estimator === 'sc') {
    context.notes.warn(
      'The jackknife is not valid for the synthetic control estimator. Use placebos or the bootstrap.',
    );
  }
  if (procedure === 'placebo') return { procedure, ...(await byPlacebo(given, context)) };
  if (procedure === 'cellJackknife') return { procedure, ...byCells(model, sample, cohorts[0]) };
  if (procedure === 'blockJackknife') return { procedure, ...byCells(model, sample, cohorts[0], blockLength) };
  const replicates =
    procedure === 'bootstrap'
      ? await context.map(bootstrapTask, given, replications, { label: 'Bootstrap' })
      : await context.map(jackknifeTask, given, given.clusters.length, { label: 'Jackknife' });
  const draws = usableDraws(replicates, procedure, context);
  const by = panel.data.name(panel.data.has('cluster') ? 'cluster' : 'unit');
  return {
    procedure,
    description: `${procedure} standard errors, by ${by}`,
    errors: spreads(draws, procedure === 'jackknife' ? draws.length - 1 : 1),
    replications: draws.length,
    draws,
  };
}
