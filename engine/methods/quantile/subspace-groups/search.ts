import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { fromColumns, type Matrix, rowOf } from '../../../numerics/matrix';
import { leastSquares, qr } from '../../../numerics/qr';
import type { Random } from '../../../numerics/random';
import { cellsOf } from '../../interactive/grid';
import { distancesFrom, nearestOf, netOutcome, principalComponents } from './components';
import { clusterPoints, descend, type Descent, type Model, searchStop, type Stop } from './descent';
import { votingPartition } from './voting';

/** Two runs whose objectives differ by less than this share reached the same minimum. */
const SAME = 1e-6;
const MOST_DEALS = 120;

export interface Pooled extends Descent {
  /** The slopes at each distinct minimum, the best first. */
  readonly minima: readonly Float64Array[];
  /** Where each start ended, ascending. */
  readonly scores: readonly number[];
}

export const countAtBest = (scores: readonly number[]): number =>
  scores.filter((score) => score <= scores[0] * (1 + SAME)).length;

const pooledTask = defineTask('subspace-groups/pooled', ({ model, rank }: { model: Model; rank: number }) => {
  const { y, x, scales } = model;
  const plain = x.length ? leastSquares(fromColumns(cellsOf(x)), y.data).coefficients : scales;
  return (index, random) => {
    const slopes = plain.map((slope, l) => [slope, 0][index] ?? slope + scales[l] * random.normal());
    return descend(model, { labels: new Int32Array(y.rows), ranks: [rank], slopes }, false, searchStop(model))!;
  };
});

/** Bai's estimator: the best of least squares, zero and `starts` draws as first slopes. */
export async function fitPooled(
  model: Model,
  rank: number,
  starts: number,
  stop: Stop,
  space: Workspace,
): Promise<Pooled> {
  const count = model.x.length ? starts + 2 : 1;
  const runs = await space.map(pooledTask, { model, rank }, count, { label: `Pooled fit with ${rank} factors` });
  runs.sort((a, b) => a.ssr - b.ssr);
  const best = descend(model, runs[0], false, stop)!;
  const others = runs.filter(({ ssr, converged }, i) => i > 0 && converged && ssr > runs[i - 1].ssr * (1 + SAME));
  return { ...best, minima: [best, ...others].map(({ slopes }) => slopes), scores: runs.map(({ ssr }) => ssr) };
}

export interface Problem {
  readonly model: Model;
  readonly factors: number;
  readonly assign: 'residual' | 'loadings';
  readonly ambient: boolean;
  readonly minima: readonly Float64Array[];
  readonly starts: number;
  readonly spectral?: Int32Array;
}

export interface Run extends Descent {
  readonly dimensions: readonly number[];
  /** What runs are compared by: (3.1), or (4.1) when units are assigned by their loadings. */
  readonly score: number;
  readonly cycled?: boolean;
}

export interface Found extends Run {
  readonly scores: readonly number[];
}

type Opening = Pick<Run, 'labels' | 'dimensions' | 'slopes'>;

export const ranksOf = ({ ambient, factors }: Problem, dimensions: readonly number[]): readonly number[] =>
  ambient ? dimensions.map(() => factors) : dimensions;

const pooledLoadings = ({ model, factors }: Problem, slopes: Float64Array): Matrix =>
  principalComponents(netOutcome(model, slopes), factors).loadings;

/** Algorithm 1 with rule (3.3). It lowers no one objective, so it can cycle. */
function followLoadings(problem: Problem, opening: Opening, stop: Stop): Run | undefined {
  const { dimensions } = opening;
  const ranks = ranksOf(problem, dimensions);
  const seen = new Set<string>();
  let fit: Descent | undefined;
  for (let round = 1; ; round++) {
    const { labels, slopes } = fit ?? opening;
    const clusters = clusterPoints(pooledLoadings(problem, slopes), labels, dimensions);
    if (!clusters) return undefined;
    const key = clusters.labels.join();
    const still = key === labels.join();
    if (fit && (seen.has(key) || round > stop.maxIterations)) {
      const converged = fit.converged && seen.has(key);
      return { ...fit, dimensions, score: clusters.ssr, converged, cycled: !still && seen.has(key) };
    }
    seen.add(key);
    fit = descend(problem.model, { labels: clusters.labels, ranks, slopes }, false, stop);
    if (!fit) return undefined;
  }
}

function runFrom(problem: Problem, opening: Opening, stop: Stop): Run | undefined {
  if (problem.assign === 'loadings') return followLoadings(problem, opening, stop);
  const fit = descend(problem.model, { ...opening, ranks: opening.dimensions }, true, stop);
  return fit && { ...fit, dimensions: opening.dimensions, score: fit.ssr };
}

/** The distinct orders of `values`, up to a limit. */
function deals(values: readonly number[], most = MOST_DEALS): number[][] {
  if (values.length === 0) return [[]];
  const found: number[][] = [];
  for (const first of new Set(values)) {
    if (found.length >= most) break;
    const others = values.filter((_, place) => place !== values.indexOf(first));
    found.push(...deals(others, most - found.length).map((rest) => [first, ...rest]));
  }
  return found;
}

/** Each unit joins the nearest of the subspaces that a few random units span. */
function spannedPartition(points: Matrix, dimensions: readonly number[], random: Random): Int32Array {
  const drawn = Array.from(random.sample(points.rows));
  const bases = dimensions.map((d) => qr(fromColumns(drawn.splice(0, d).map((i) => rowOf(points, i)))).q);
  return nearestOf(distancesFrom(points, bases));
}

const spectralDeals = ({ spectral }: Problem, dimensions: readonly number[]): number[][] =>
  spectral ? deals(dimensions) : [];

const startTask = defineTask(
  'subspace-groups/start',
  ({ problem, dimensions }: { problem: Problem; dimensions: readonly number[] }) => {
    const { model, minima, spectral } = problem;
    const dealt = spectralDeals(problem, dimensions);
    const pointsAt = (slopes: Float64Array): Matrix =>
      problem.assign === 'loadings' ? pooledLoadings(problem, slopes) : netOutcome(model, slopes);
    const open = (index: number, random: Random): Partial<Opening> => {
      if (index === 0) return { labels: votingPartition(pooledLoadings(problem, minima[0]), dimensions, random) };
      if (index <= dealt.length) return { labels: spectral, dimensions: dealt[index - 1] };
      const slopes = minima[index & 2 ? random.below(minima.length) : 0];
      const labels =
        index & 1
          ? spannedPartition(pointsAt(slopes), dimensions, random)
          : random.sample(model.y.rows).map((place) => place % dimensions.length);
      return { labels, slopes };
    };
    return (index, random) => {
      const { labels, ...rest } = { dimensions, slopes: minima[0], ...open(index, random) };
      return labels && runFrom(problem, { labels, ...rest }, searchStop(model));
    };
  },
);

/** The best run over the voting, spectral and random starts; undefined when every run lost a group. */
export async function searchGroups(
  problem: Problem,
  given: readonly number[],
  stop: Stop,
  space: Workspace,
): Promise<Found | undefined> {
  const dimensions = [...given].sort((a, b) => b - a);
  const count = 1 + spectralDeals(problem, dimensions).length + problem.starts;
  const label = `Groups of dimensions ${dimensions.join(', ')}`;
  const outputs = await space.map(startTask, { problem, dimensions }, count, { label });
  const runs = outputs.flatMap((run) => run ?? []).sort((a, b) => a.score - b.score);
  for (const [place, run] of runs.entries()) {
    const polished = runFrom(problem, run, stop);
    if (polished) return { ...polished, scores: runs.slice(place).map(({ score }) => score) };
  }
  return undefined;
}

const knownTask = defineTask(
  'subspace-groups/known',
  ({ problem, labels, ranks }: { problem: Problem; labels: Int32Array; ranks: readonly number[] }) => {
    const { model, minima } = problem;
    return (index, random) => {
      const drawn = (): Float64Array => minima[0].map((slope, l) => slope + model.scales[l] * random.normal());
      return descend(model, { labels, ranks, slopes: minima[index] ?? drawn() }, false, searchStop(model));
    };
  },
);

/** Known groups leave only the slopes to search: from the pooled minima, and from `starts` draws round the best. */
export async function fitKnown(
  problem: Problem,
  labels: Int32Array,
  dimensions: readonly number[],
  stop: Stop,
  space: Workspace,
): Promise<Found | undefined> {
  const { model, minima, starts } = problem;
  const count = model.x.length ? minima.length + starts : 1;
  const input = { problem, labels, ranks: ranksOf(problem, dimensions) };
  const outputs = await space.map(knownTask, input, count, { label: 'Slopes for the known groups' });
  const runs = outputs.flatMap((run) => run ?? []).sort((a, b) => a.ssr - b.ssr);
  const best = runs[0] && descend(model, runs[0], false, stop);
  return best && { ...best, dimensions, score: best.ssr, scores: runs.map(({ ssr }) => ssr) };
}
