import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted, listed, quoted, rounded } from '../../../contract/wording';
import { dot, groupCounts, sum } from '../../../numerics/vector';
import { chooseDimensions, factorCriteria } from './choices';
import { netOutcome } from './components';
import { finalStop } from './descent';
import { degreesOfFreedom } from './inference';
import type { Options } from './options';
import { lowRankRepresentation, type Representation } from './representation';
import type { Sample } from './sample';
import { fitKnown, fitPooled, type Found, type Pooled, type Problem, searchGroups } from './search';
import { type Laplacian, laplacianOf, softCount, spectralPartition } from './spectral';

export interface Estimate {
  readonly found: Found;
  readonly factors: number;
  readonly pooled: Pooled;
  readonly factorCriteria?: readonly number[];
  readonly graph?: Graph;
  readonly softGroups?: number;
  readonly dimensionRows?: readonly Row[];
}

interface Graph extends Representation {
  readonly laplacian?: Laplacian;
}

type PooledAt = (rank: number) => Promise<Pooled>;

/** The number of groups, where the options or the data fix it. */
function givenGroups({ known }: Sample, { groups, dimensions }: Options): number | undefined {
  const count = known?.names.length ?? (groups === 'auto' ? undefined : groups);
  if (groups !== 'auto' && groups !== count) {
    throw new InputError(
      `"groups" is ${groups}, but the column of known groups holds ${count}. Leave "groups" automatic.`,
    );
  }
  if (dimensions === 'auto') return count;
  if (count !== undefined && dimensions.length !== count) {
    throw new InputError(
      `"dimensions" has ${counted(dimensions.length, 'number')} for ${counted(count, 'group')}. Give one for each of the groups.`,
    );
  }
  return dimensions.length;
}

function requireRank({ model }: Sample, rank: number, name: string): void {
  const { rows, cols } = model.y;
  if (rank >= Math.min(rows, cols)) {
    throw new InputError(
      `${quoted(name)} is ${rank}, but there must be fewer factors than units (${rows}) and than periods (${cols}). Lower it.`,
    );
  }
  if (degreesOfFreedom(model, [rank], [rows]) <= 0) {
    throw new InputError(
      `With ${counted(rank, 'factor')} no residual degrees of freedom are left. Lower ${quoted(name)}.`,
    );
  }
}

async function settleFactors(
  sample: Sample,
  { factors, dimensions, maxFactors }: Options,
  pooledAt: PooledAt,
  notes: Notes,
): Promise<{ factors: number; criteria?: number[] }> {
  const side = Math.min(sample.unit.count, sample.time.count);
  if (factors !== 'auto') return { factors };
  if (dimensions !== 'auto') return { factors: Math.max(1, Math.min(sum(dimensions), side - 1)) };
  const most = maxFactors ?? Math.min(8, Math.floor(side / 2));
  requireRank(sample, most, 'maxFactors');
  const criteria = factorCriteria(netOutcome(sample.model, (await pooledAt(most)).slopes), most);
  const chosen = criteria.indexOf(Math.min(...criteria)) + 1;
  notes.convention(`Bai and Ng’s criterion IC2 chose ${counted(chosen, 'factor')} out of at most ${most}.`);
  if (chosen === most) {
    notes.warn(
      `The criterion chose ${counted(most, 'factor')}, the most allowed. Raise the limit, or set the number yourself.`,
    );
  }
  return { factors: chosen, criteria };
}

function checkDimensions({ known, unit }: Sample, dimensions: readonly number[], r: number, ambient: boolean): void {
  const wrong = dimensions.find((d) => d < 1 || d >= r);
  if (wrong !== undefined) {
    throw new InputError(
      r < 2
        ? 'Several groups need at least 2 factors in all, since their dimensions must be below that number. Raise "factors".'
        : `Each of the "dimensions" must be from 1 to ${r - 1}, below the ${r} factors in all, but one is ${wrong}. Change it or raise "factors".`,
    );
  }
  const ranks = dimensions.map((d) => (ambient ? r : d));
  const sizes = known && groupCounts(known.labels, ranks.length);
  const small = sizes?.findIndex((size, j) => size <= ranks[j]) ?? -1;
  if (small >= 0) {
    throw new InputError(
      `Group ${quoted(known!.names[small])} has ${counted(sizes![small], 'unit')}, too few for a dimension of ` +
        `${ranks[small]}. Each group needs more units than factors: merge it with another, or lower "dimensions".`,
    );
  }
  if (unit.count < sum(ranks) + ranks.length) {
    throw new InputError(
      `${ranks.length} groups of these dimensions need at least ${sum(ranks) + ranks.length} units; the data have ` +
        `${unit.count}. Ask for fewer groups.`,
    );
  }
}

function buildGraph({ model }: Sample, { slopes }: Pooled, lambda: number | undefined): Graph {
  const { rows, cols } = model.y;
  const representation = lowRankRepresentation(netOutcome(model, slopes), lambda ?? (1 + Math.sqrt(rows / cols)) ** -2);
  return { ...representation, laplacian: laplacianOf(representation.coordinates) };
}

function countGroups({ laplacian, coordinates, converged }: Graph, cutoff: number, notes: Notes): number {
  if (!laplacian) {
    throw new InputError(
      coordinates.cols
        ? 'The panel is too large for the number of groups to be chosen. Set "groups".'
        : 'The low-rank representation treats every unit as noise. Raise "lrrLambda", or set "groups".',
    );
  }
  const soft = softCount(laplacian.values, cutoff);
  if (!converged) notes.warn('The low-rank representation did not converge, so the count of groups is approximate.');
  if (Math.abs(soft - Math.round(soft)) > 0.25) {
    notes.warn(
      `The soft count of groups is ${rounded(soft)}, far from a whole number. Look at the eigenvalues and set the number yourself.`,
    );
  } else if (Math.round(soft) === 1) {
    notes.warn(
      'The count found one group, as it also does when groups share factors or noise is large. Try setting the number yourself.',
    );
  }
  return soft;
}

async function findGroups(
  sample: Sample,
  options: Options,
  problem: Problem,
  groups: number,
  pooledAt: PooledAt,
  context: RunContext,
): Promise<{ found?: Found; dimensionRows?: Row[] }> {
  const { model, known } = sample;
  const { rows: units, cols: periods } = model.y;
  const stop = finalStop(model, options.tol, options.maxIter);
  const fit = (dimensions: readonly number[], own = problem): Promise<Found | undefined> =>
    known ? fitKnown(own, known.labels, dimensions, stop, context) : searchGroups(own, dimensions, stop, context);
  if (options.dimensions !== 'auto') return { found: await fit(options.dimensions) };
  const variance = (await pooledAt(problem.factors)).ssr / degreesOfFreedom(model, [problem.factors], [units]);
  const { best, rows, skipped } = await chooseDimensions({
    problem,
    groups,
    sizes: known && groupCounts(known.labels, groups),
    price: variance * (options.dimensionPenalty ?? (2 * (1 + Math.sqrt((groups * periods) / units)) ** 2) / periods),
    errorTolerance: options.errorTolerance,
    fit: (dimensions) => fit(dimensions, known ? { ...problem, starts: Math.min(problem.starts, 10) } : problem),
    // The groups' factors, side by side, are one pooled fit.
    floor: async (rank) => (rank < Math.min(units, periods) ? (await pooledAt(rank)).ssr : 0),
  });
  if (skipped) {
    context.notes.convention(
      `${counted(skipped, 'list')} of dimensions could not beat the best on the criterion, whatever the groups, and went unfitted.`,
    );
  }
  if (problem.ambient) {
    context.notes.warn(
      'Every group is fitted with all the factors, so the fit says little about the dimensions. Set them yourself.',
    );
  }
  return { found: known && best ? await fit(best.dimensions) : best, dimensionRows: rows };
}

export async function estimate(sample: Sample, options: Options, context: RunContext): Promise<Estimate> {
  const { model, known } = sample;
  const { notes } = context;
  const { assign, starts, dimensions } = options;
  const ambient = options.groupFactors === 'ambient';
  if (ambient && assign === 'residual' && !known) {
    throw new InputError(
      'With "groupFactors" set to "ambient" every partition can fit well, so it needs known groups or "assign" set to "loadings".',
      [{ label: 'Assign by loadings', patch: { options: { assign: 'loadings' } } }],
    );
  }
  let groups = givenGroups(sample, options);
  const fits = new Map<number, Promise<Pooled>>();
  const stop = finalStop(model, options.tol, options.maxIter);
  const pooledAt: PooledAt = (rank) =>
    fits.get(rank) ?? fits.set(rank, fitPooled(model, rank, starts, stop, context)).get(rank)!;
  const { factors, criteria } = await settleFactors(sample, options, pooledAt, notes);
  requireRank(sample, factors, 'factors');
  if (factors === 1 && !known && (criteria || groups === undefined)) {
    if (groups !== undefined && groups > 1)
      notes.warn('One factor leaves room for one group only. Set at least 2 factors to search for more.');
    groups = 1;
  }
  const check = (count: number): void =>
    checkDimensions(
      sample,
      dimensions === 'auto' ? new Array<number>(Math.min(count, 1e6)).fill(1) : dimensions,
      factors,
      ambient,
    );
  if (groups !== undefined && groups > 1) check(groups);
  const pooled = await pooledAt(factors);
  const isExact = pooled.ssr <= 1e-20 * dot(model.y.data, model.y.data);
  if (isExact)
    notes.warn('The covariates and factors fit the outcome exactly, so the standard errors are rounding error.');
  const graph = known || groups === 1 ? undefined : buildGraph(sample, pooled, options.lrrLambda);
  const softGroups = groups === undefined ? countGroups(graph!, options.cutoff, notes) : undefined;
  groups ??= Math.max(1, Math.round(softGroups!));
  const shared = { factors, pooled, factorCriteria: criteria, graph, softGroups };
  if (groups === 1) {
    if (dimensions !== 'auto' && dimensions[0] !== factors)
      notes.warn(`A single group takes all ${factors} factors, whatever its dimension.`);
    return { ...shared, found: { ...pooled, dimensions: [factors], score: pooled.ssr } };
  }
  check(groups);
  if (known && !known.inOrder && dimensions !== 'auto' && new Set(dimensions).size > 1) {
    notes.warn(
      `The dimensions go to the groups in the order of their first units: ${listed(known.names.map(quoted), 12)}.`,
    );
  }
  const spectral = graph?.laplacian && spectralPartition(graph.laplacian, groups, context.random('spectral'));
  const problem = { model, factors, assign, ambient, minima: pooled.minima, starts, spectral };
  const { found, dimensionRows } = await findGroups(sample, options, problem, groups, pooledAt, context);
  if (found) return { ...shared, found, dimensionRows };
  throw new InputError(
    `In every run one of the ${groups} groups shrank to no more units than its dimension. Ask for fewer groups or more starts.`,
  );
}
