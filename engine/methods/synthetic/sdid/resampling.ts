import { attempt, InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { rowOf } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { crossVector } from '../../../numerics/products';
import { addScaledInPlace, range, sum } from '../../../numerics/vector';
import { allEffects, type CohortPath, fitCohorts, type Guide, type Model, pathsOf, type Sample } from './estimate';
import { rebased } from './problems';

export interface Resampling {
  readonly model: Model;
  readonly guides: readonly Guide[];
  /** The rows of each cluster; without a cluster column, each unit is one. */
  readonly clusters: readonly (readonly number[])[];
  /** Each row's number of untreated periods. */
  readonly starts: readonly number[];
}

/** The vector of `allEffects`, or why the refit was refused. */
export type Replicate = Float64Array | string;

const periodsOf = ({ model }: Resampling): number => model.variables[0].cols;

function sampleOf(rows: readonly number[], starts: readonly number[], periods: number): Sample {
  const treated = rows.filter((row) => starts[row] < periods);
  return {
    controls: rows.filter((row) => starts[row] === periods),
    treated,
    starts: treated.map((row) => starts[row]),
  };
}

function replicate({ model, guides }: Resampling, sample: Sample, frozen = false): Replicate {
  const cohorts = attempt(() => fitCohorts(model, sample, guides, frozen));
  if (cohorts instanceof InputError) return cohorts.message;
  return allEffects(
    pathsOf(cohorts),
    guides.map(({ start }) => start),
  );
}

/** The clusters with no treated unit, and the adoption dates within each of the others, alike ones side by side. */
export function splitClusters(given: Resampling): { untreated: (readonly number[])[]; patterns: number[][] } {
  const periods = periodsOf(given);
  const isUntreated = (rows: readonly number[]): boolean => rows.every((row) => given.starts[row] === periods);
  const patterns = given.clusters
    .filter((rows) => !isUntreated(rows))
    .map((rows) => rows.map((row) => given.starts[row]));
  const key = (pattern: number[]): string => pattern.join();
  patterns.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
  return { untreated: given.clusters.filter(isUntreated), patterns };
}

/** Every distinct way to hand `patterns` to `count` clusters, or undefined when there are more than `most`. */
export function listAssignments(patterns: readonly number[][], count: number, most: number): number[][] | undefined {
  const repeats = patterns.map((pattern, k) => k > 0 && pattern.join() === patterns[k - 1].join());
  let [ways, run] = [1, 0];
  patterns.forEach((_, k) => (ways *= (count - k) / (run = repeats[k] ? run + 1 : 1)));
  if (!(ways < most + 0.5)) return undefined;
  const found: number[][] = [];
  const extend = (chosen: number[]): void => {
    const k = chosen.length;
    if (k === patterns.length) return void found.push(chosen);
    let alike = 1;
    while (repeats[k + alike]) alike++;
    // Alike patterns take clusters in rising order, so each set is listed once.
    const free = range(count).filter(
      (cluster) => (!repeats[k] || cluster > chosen[k - 1]) && !chosen.includes(cluster),
    );
    for (const cluster of free.slice(0, free.length - alike + 1)) extend([...chosen, cluster]);
  };
  extend([]);
  return found;
}

/** Algorithm 4: the treated are dropped and controls take their dates. */
export const placeboTask = defineTask('sdid/placebo', (given: Resampling & { assignments?: number[][] }) => {
  const { untreated, patterns } = splitClusters(given);
  const rows = untreated.flat().sort((a, b) => a - b);
  return (index, random): Replicate => {
    const chosen = given.assignments?.[index] ?? random.sample(untreated.length, patterns.length);
    const starts = given.starts.slice();
    patterns.forEach((pattern, k) => pattern.forEach((start, place) => (starts[untreated[chosen[k]][place]] = start)));
    return replicate(given, sampleOf(rows, starts, periodsOf(given)));
  };
});

function drawSample(given: Resampling, random: Random): Sample {
  const { clusters, starts } = given;
  for (;;) {
    const drawn = new Int32Array(clusters.length).map(() => random.below(clusters.length)).sort();
    const rows: number[] = [];
    for (const cluster of drawn) for (const row of clusters[cluster]) rows.push(row);
    const sample = sampleOf(rows, starts, periodsOf(given));
    if (sample.treated.length > 0 && sample.controls.length > 1) return sample;
  }
}

/** Algorithm 2. */
export const bootstrapTask = defineTask(
  'sdid/bootstrap',
  (given: Resampling) =>
    (_index, random): Replicate =>
      replicate(given, drawSample(given, random)),
);

/** With the weights fixed and no slopes to refit, a deletion only takes its rows out of two sums. */
function deletionsFromSums({ model, guides, clusters, starts }: Resampling): (index: number) => Replicate {
  const [outcome] = model.variables;
  const sides = guides.map(({ start, weights }) =>
    [Float64Array.from(starts, (own) => Number(own === start)), weights.unit].map((shares) => ({
      shares,
      mass: sum(shares),
      total: crossVector(outcome, shares),
    })),
  );
  const dates = guides.map(({ start }) => start);
  return (index) => {
    const paths = guides.map(({ start, weights }, k): CohortPath => {
      const [treated, controls] = sides[k].map(({ shares, mass, total }) => {
        const left = { mass, total: total.slice() };
        for (const row of clusters[index]) {
          left.mass -= shares[row];
          addScaledInPlace(left.total, -shares[row], rowOf(outcome, row));
        }
        return left;
      });
      const gaps = treated.total.map((value, t) => value / treated.mass - controls.total[t] / controls.mass);
      return { start, units: treated.mass, effects: rebased(gaps, weights.time) };
    });
    return allEffects(paths, dates);
  };
}

/** Algorithm 3. */
export const jackknifeTask = defineTask('sdid/jackknife', (given: Resampling) => {
  if (given.model.variables.length === 1) return deletionsFromSums(given);
  return (index: number): Replicate => {
    const rows = given.clusters.filter((_, cluster) => cluster !== index).flat();
    return replicate(given, sampleOf(rows, given.starts, periodsOf(given)), true);
  };
});
