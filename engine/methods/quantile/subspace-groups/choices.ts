import { InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';
import { symmetricEigenvalues } from '../../../numerics/eigen';
import type { Matrix } from '../../../numerics/matrix';
import { gram, rowGram } from '../../../numerics/products';
import { dot, groupCounts, range, sum } from '../../../numerics/vector';
import type { Found, Problem } from './search';
import { multisetCount, multisets } from './voting';

const MOST_LISTS = 2000;
/** Lists times starts times values in the panel: beyond this the search would take hours. */
const MOST_WORK = 5e10;

/** Bai and Ng's second criterion for 1 to `most` factors. */
export function factorCriteria(s: Matrix, most: number): number[] {
  const { rows: units, cols: periods } = s;
  const values = symmetricEigenvalues(units > periods ? gram(s) : rowGram(s));
  const price = ((units + periods) / (units * periods)) * Math.log(Math.min(units, periods));
  // The floor keeps rounding from choosing among exact fits.
  const left = (r: number): number => Math.max(sum(values.subarray(r)), 1e-13 * values[0]);
  return range(most).map((l) => Math.log(left(l + 1) / (units * periods)) + (l + 1) * price);
}

export interface DimensionSearch {
  readonly problem: Problem;
  readonly groups: number;
  /** The sizes of known groups. */
  readonly sizes?: Int32Array;
  /** c σ̂² of equation (6.2). */
  readonly price: number;
  readonly errorTolerance?: number;
  fit(dimensions: readonly number[]): Promise<Found | undefined>;
  /** No fit with this many factors in all has a smaller sum of squares. */
  floor(factors: number): Promise<number>;
}

const orderedLists = (kinds: number, size: number): number[][] =>
  size === 0 ? [[]] : orderedLists(kinds, size - 1).flatMap((rest) => range(kinds).map((last) => [...rest, last]));

function candidates({ problem: { factors, model, starts }, groups, sizes }: DimensionSearch): number[][] {
  const count = sizes ? (factors - 1) ** groups : multisetCount(factors - 1, groups);
  if (count > MOST_LISTS || count * (starts + 2) * model.y.data.length * (model.x.length + 1) > MOST_WORK) {
    throw new InputError(
      `With ${groups} groups and ${factors} factors there are ${counted(count, 'list')} of dimensions to fit, which ` +
        'would take too long. Give "dimensions", or fewer "groups", "factors" or "starts".',
    );
  }
  return (sizes ? orderedLists : multisets)(factors - 1, groups)
    .map((list) => list.map((d) => d + 1))
    .filter((list) => (sizes ? list.every((d, j) => d < sizes[j]) : sum(list) + groups <= model.y.rows))
    .sort((a, b) => sum(a) - sum(b));
}

/** The sizes that make Σ N_j d_j least: every spare unit is in the last, smallest subspace. */
const cheapestSizes = (dimensions: readonly number[], units: number): number[] =>
  dimensions.map((d, j) => d + 1 + (j === dimensions.length - 1 ? units - sum(dimensions) - dimensions.length : 0));

/** Equation (6.2). A list whose least possible criterion cannot beat the best so far is not searched. */
export async function chooseDimensions(
  search: DimensionSearch,
): Promise<{ best?: Found; rows: Row[]; skipped: number }> {
  const { problem, sizes, price, errorTolerance = Infinity } = search;
  const { rows: units, data } = problem.model.y;
  const criterionOf = (ssr: number, dimensions: readonly number[], counts: ArrayLike<number>): number =>
    ssr / data.length +
    (price * (sum(dimensions.map((d) => d * (problem.factors - d))) + dot(dimensions, counts))) / units;
  const rows = new Map<string, Row & { ssr: number; criterion: number }>();
  let best: Found | undefined;
  let [least, leastError, skipped] = [Infinity, Infinity, 0];
  for (const list of candidates(search)) {
    if (best && !sizes) {
      const floor = problem.ambient ? 0 : await search.floor(sum(list));
      if (criterionOf(floor, list, cheapestSizes(list, units)) >= least) {
        skipped++;
        continue;
      }
    }
    const found = await search.fit(list);
    if (!found) continue;
    const criterion = criterionOf(found.ssr, found.dimensions, groupCounts(found.labels, list.length));
    const term = [...list].sort((a, b) => b - a).join('-');
    if (criterion < (rows.get(term)?.criterion ?? Infinity)) rows.set(term, { term, ssr: found.ssr, criterion });
    leastError = Math.min(leastError, found.ssr / data.length);
    if (found.ssr / data.length < errorTolerance && criterion < least) [best, least] = [found, criterion];
  }
  if (!best && rows.size) {
    throw new InputError(
      `No list of dimensions brings the mean squared residual under the tolerance of ${errorTolerance}; the least ` +
        `reached is ${rounded(leastError)}. Raise "errorTolerance" or leave it out.`,
      [{ label: 'Use no error tolerance', patch: { options: { errorTolerance: null } } }],
    );
  }
  return { best, rows: [...rows.values()], skipped };
}
