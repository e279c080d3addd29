import { add, type Matrix } from '../../../numerics/matrix';
import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { gram, multiplyVector } from '../../../numerics/products';
import type { QuantileFit } from '../../../numerics/quantile-regression';
import { difference, dot, range, sum } from '../../../numerics/vector';
import { type Refit, refitNear, sicOf } from './refit';
import { designOf, type Stack } from './stack';

/** Up to this many units, every pair of groups is refitted. */
const MOST_EXACT = 40;
const SHORTLIST = 12;

/** Group `gone` joins group `kept`. A group goes by its first unit. */
export interface Merge {
  readonly kept: number;
  readonly gone: number;
  /** Summed over all groups afterwards. */
  readonly loss: number;
}

export interface Tree {
  readonly merges: readonly Merge[];
  /** The SIC after 0, 1, 2, ... merges. */
  readonly sics: readonly number[];
  /** How many merges give the least SIC. */
  readonly stage: number;
  readonly labels: Int32Array;
  readonly exact: boolean;
}

interface Group extends Refit {
  readonly members: readonly number[];
  readonly moments: Matrix;
  /** The pooled fits with later groups that have been tried. */
  readonly unions: Map<Group, Refit>;
}

/** The quadratic form d'(G_a^-1 + G_b^-1)^-1 d with G = Π'Π, as d'G_a (G_a + G_b)^-1 G_b d, which allows a singular G. */
function separation(a: Group, b: Group): number {
  const gap = difference(a.coefficients, b.coefficients);
  const factor = orderedCholesky(add(a.moments, b.moments));
  const [left, right] = [a, b].map(({ moments }) => {
    const pulled = multiplyVector(moments, gap);
    return Array.from(factor.kept, (place) => pulled[place]);
  });
  return dot(left, choleskySolve(factor, right));
}

/** Near the pooled fit: (G_a + G_b)^-1 (G_a θ_a + G_b θ_b), and the larger group's θ where that is singular. */
function blend(a: Group, b: Group): Float64Array {
  if (a.members.length < b.members.length) return blend(b, a);
  const factor = orderedCholesky(add(a.moments, b.moments));
  const pulled = multiplyVector(b.moments, difference(b.coefficients, a.coefficients));
  const moves = choleskySolve(
    factor,
    Array.from(factor.kept, (place) => pulled[place]),
  );
  const blended = a.coefficients.slice();
  if (factor.kept.length === blended.length) moves.forEach((move, place) => (blended[place] += move));
  return blended;
}

/** The `count` nearest pairs among the `live` groups. */
function nearestPairs(live: readonly number[], gaps: readonly Float64Array[], count: number): [number, number][] {
  const nearest: [number, number][] = [];
  let worst = Infinity;
  for (let later = 1; later < live.length; later++) {
    const b = live[later];
    for (let earlier = 0; earlier < later; earlier++) {
      if (gaps[b][live[earlier]] >= worst) continue;
      nearest.push([live[earlier], b]);
      if (nearest.length <= count) continue;
      nearest.sort((p, q) => gaps[p[1]][p[0]] - gaps[q[1]][q[0]]).pop();
      worst = gaps[nearest[count - 1][1]][nearest[count - 1][0]];
    }
  }
  return nearest;
}

export function labelsAfter(units: number, merges: readonly Merge[]): Int32Array {
  const labels = Int32Array.from(range(units));
  for (const { kept, gone } of [...merges].reverse()) labels[gone] = labels[kept];
  return labels;
}

/** From single units down to one group, joins the two groups whose pooled fit adds least to the loss. */
export function mergeSearch(
  stack: Stack,
  tau: number,
  fits: readonly QuantileFit[],
  exact = fits.length <= MOST_EXACT,
): Tree {
  const singles = fits.map(({ coefficients, loss }, i): Group => ({
    members: [i],
    coefficients,
    loss,
    moments: gram(designOf(stack, [i])),
    unions: new Map(),
  }));
  const groups = [...singles];
  const gaps = groups.map((b, later) => Float64Array.from(range(later), (a) => separation(groups[a], b)));
  const singletonLoss = sum(fits.map(({ loss }) => loss));
  const unionOf = (a: Group, b: Group): Refit => {
    if (!a.unions.has(b)) {
      a.unions.set(b, refitNear(stack, [...a.members, ...b.members], tau, blend(a, b), singletonLoss / stack.y.length));
    }
    return a.unions.get(b)!;
  };
  const cost = ([a, b]: [number, number]): number =>
    unionOf(groups[a], groups[b]).loss - groups[a].loss - groups[b].loss;
  // A pooled fit loses at least what its parts do apart: here the two first units together, and every other alone.
  const leastCost = ([a, b]: [number, number]): number => {
    const others = [...groups[a].members.slice(1), ...groups[b].members.slice(1)];
    const apart = unionOf(singles[a], singles[b]).loss + sum(others.map((i) => singles[i].loss));
    return apart - groups[a].loss - groups[b].loss;
  };
  const merges: Merge[] = [];
  for (let live = range(fits.length); live.length > 1;) {
    const shortlist = nearestPairs(live, gaps, exact ? Infinity : SHORTLIST);
    const nearest = shortlist.reduce((best, pair) => (gaps[pair[1]][pair[0]] < gaps[best[1]][best[0]] ? pair : best));
    const pairs = shortlist.filter(
      (pair) => leastCost(pair) <= cost(nearest) + 1e-9 * singletonLoss || pair === nearest,
    );
    const [kept, gone] = pairs.reduce((best, pair) => (cost(pair) < cost(best) - 1e-13 * singletonLoss ? pair : best));
    const [a, b] = [groups[kept], groups[gone]];
    const members = [...a.members, ...b.members];
    groups[kept] = { ...unionOf(a, b), members, moments: add(a.moments, b.moments), unions: new Map() };
    live = live.filter((group) => group !== gone);
    for (const other of live) {
      if (other !== kept) gaps[Math.max(other, kept)][Math.min(other, kept)] = separation(groups[other], groups[kept]);
    }
    merges.push({ kept, gone, loss: sum(live.map((group) => groups[group].loss)) });
  }
  const sics = [singletonLoss, ...merges.map(({ loss }) => loss)].map((loss, stage) =>
    sicOf(stack, loss, fits.length - stage),
  );
  const stage = sics.indexOf(Math.min(...sics));
  return { merges, sics, stage, labels: labelsAfter(fits.length, merges.slice(0, stage)), exact };
}
