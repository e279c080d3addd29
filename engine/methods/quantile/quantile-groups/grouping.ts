import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { defineTask } from '../../../contract/task';
import { counted, listed, quoted, rounded } from '../../../contract/wording';
import { norm, sum } from '../../../numerics/vector';
import { memberList, membersOf, relabel, unitOrder } from '../membership';
import { quantilesOf } from '../quantiles';
import { type Curve, fitCurve } from './bands';
import { type FusionOptions, fusionPath, type Path, TIE } from './fusion';
import { mergeSearch, type Tree } from './merge';
import type { Options } from './options';
import { determined, fitUnits } from './refit';
import { type Sample, simplerBasis } from './sample';
import { designOf, type Stack } from './stack';

type Search = 'fusion' | 'merge';

interface Searched {
  readonly path?: Path;
  readonly tree?: Tree;
  /** The coefficients of each unit's own fit. */
  readonly own?: readonly Float64Array[];
}

/** The groups at one quantile. */
export interface Grouping extends Searched {
  readonly tau: number;
  readonly winner: Search | 'known';
  readonly labels: Int32Array;
  readonly curves: readonly Curve[];
}

/** Pairs times coefficients: beyond this the path would take hours. */
const MOST_DIFFERENCES = 1e7;
const MOST_MERGED_UNITS = 3000;

// A path is one job, since each penalty starts from the solution before it.
const searchTask = defineTask(
  'quantile-groups/search',
  ({ stack, jobs, options }: { stack: Stack; jobs: readonly [number, Search][]; options: FusionOptions }) =>
    (index): Searched => {
      const [tau, search] = jobs[index];
      const fits = fitUnits(stack, tau);
      if (sum(fits.map(({ loss }) => loss)) <= 1e-11 * norm(stack.y)) {
        throw new InputError(
          'Every unit is fitted exactly by its own curve, so groups cannot be compared. Use fewer knots or a lower order.',
        );
      }
      const own = fits.map(({ coefficients }) => coefficients);
      return search === 'fusion'
        ? { own, path: fusionPath(stack, tau, fits, options) }
        : { own, tree: mergeSearch(stack, tau, fits) };
    },
);

function searchesOf({ stack, unit, known }: Sample, { lambda, search }: Options): Search[] {
  if (typeof lambda === 'object' && lambda.some((value, place) => value <= lambda[place - 1])) {
    throw new InputError(
      'The list in "lambda" must be increasing, since each penalty starts from the one before. Sort it and remove repeats.',
    );
  }
  if (known) return [];
  if (unit.count > MOST_MERGED_UNITS) {
    throw new InputError(
      `Comparing every pair of ${counted(unit.count, 'unit')} would take too long. Use at most ${MOST_MERGED_UNITS}, or give known groups.`,
    );
  }
  const searches: Search[] = lambda !== 'auto' ? ['fusion'] : search === 'both' ? ['fusion', 'merge'] : [search];
  if (searches.includes('fusion') && (unit.count ** 2 / 2) * stack.design.cols > MOST_DIFFERENCES) {
    throw new InputError(
      `The fusion path over ${counted(unit.count, 'unit')} would take hours. Search by merging instead.`,
      [{ label: 'Search by merging', patch: { options: { search: 'merge', lambda: null } } }],
    );
  }
  return searches;
}

function noteSearch({ tau, path, tree, winner }: Grouping, { lambda }: Options, notes: Notes): void {
  const stalled = path?.points.filter(({ converged }) => !converged).map((point) => rounded(point.lambda)) ?? [];
  if (stalled.length) {
    notes.warn(
      `At quantile ${tau} the penalised fit did not converge for λ = ${listed(stalled)}. Allow more iterations, or search by merging.`,
    );
  }
  if (
    path &&
    typeof lambda !== 'number' &&
    path.chosen === path.points.at(-1) &&
    path.chosen.groups > 1 &&
    winner === 'fusion'
  ) {
    notes.warn(`At quantile ${tau} SIC is least at the largest penalty tried. Try larger ones.`);
  }
  if (winner === 'fusion' && lambda === 'auto' && !tree && path!.points.length === 2) {
    notes.warn(
      `At quantile ${tau} the least penalty of the grid already fuses all units, as the outcome is in small units. Rescale it, or search by merging.`,
    );
  }
  if (path && tree && winner === 'merge') {
    notes.convention(
      `At quantile ${tau} merging reached a lower SIC (${tree.sics[tree.stage].toFixed(4)}) than the fusion path ` +
        `(${path.chosen.refitSic.toFixed(4)}, with ${counted(path.chosen.groups, 'group')}), so its groups are reported.`,
    );
  }
  if (tree && !tree.exact)
    notes.convention('With over 40 units, each merge is the best of the 12 nearest pairs of groups.');
}

function noteCurves({ tau, curves }: Grouping, notes: Notes): void {
  const where = (test: (curve: Curve) => boolean): string =>
    listed(curves.flatMap((curve, j) => (test(curve) ? [String(j + 1)] : [])));
  const [bare, unproved] = [where(({ covariance }) => !covariance), where(({ converged }) => !converged)];
  const crossings = sum(curves.map((curve) => curve.crossings));
  if (bare)
    notes.warn(
      `At quantile ${tau} there is no band for group ${bare}: too few distinct residuals to estimate a density. Try the other density, or fewer knots.`,
    );
  if (unproved) notes.warn(`At quantile ${tau} the refit of group ${unproved} did not converge. Use fewer knots.`);
  if (crossings) {
    notes.warn(
      `At quantile ${tau} the curves of the neighbouring quantiles cross at ${counted(crossings, 'row')}, which get a density of zero. ` +
        'Compare the bands with the kernel ones.',
    );
  }
}

function settle(sample: Sample, tau: number, { path, tree, own }: Searched, { se }: Options): Grouping {
  const { stack, unit, known } = sample;
  const merged = tree && !(path && path.chosen.refitSic <= tree.sics[tree.stage] + TIE);
  const winner = known ? 'known' : merged ? 'merge' : 'fusion';
  const { labels } = known ?? relabel(merged ? tree.labels : path!.chosen.labels, unitOrder(unit));
  const curves = membersOf(labels).map((members, j) => {
    if (determined(designOf(stack, members)).cols === stack.design.cols) return fitCurve(stack, members, tau, se);
    throw new InputError(
      `The spline basis of group ${known ? quoted(known.names[j]) : j + 1} (${memberList(unit, members, 3)}) is singular: its rows cover too ` +
        `little of the covariate's range for ${stack.design.cols} coefficients. Use fewer knots or a lower order.`,
      simplerBasis(sample.covariates),
    );
  });
  return { tau, path, tree, own, winner, labels, curves };
}

export async function findGroupings(sample: Sample, options: Options, context: RunContext): Promise<Grouping[]> {
  const { stack } = sample;
  const taus = quantilesOf(options.tau);
  const searches = searchesOf(sample, options);
  const jobs = searches.flatMap((search) => taus.map((tau): [number, Search] => [tau, search]));
  const heavy = stack.y.length > 2000;
  const outputs = await context.map(searchTask, { stack, jobs, options }, jobs.length, {
    label: 'Searching for groups',
    heavy,
  });
  return taus.map((tau) => {
    const searched: Searched = Object.assign({}, ...outputs.filter((_, job) => jobs[job][0] === tau));
    const grouping = settle(sample, tau, searched, options);
    noteSearch(grouping, options, context.notes);
    noteCurves(grouping, context.notes);
    return grouping;
  });
}
