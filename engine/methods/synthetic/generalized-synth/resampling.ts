import type { RunContext, Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { symmetricPower } from '../../../numerics/eigen';
import { entry, fromRows, type Matrix, matrix, rowOf, submatrix, tabulateMatrix } from '../../../numerics/matrix';
import { gram, multiplyVector } from '../../../numerics/products';
import type { Random } from '../../../numerics/random';
import { range } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import { type Averages, statisticsOf } from './averages';
import { controlRows, isBalanced, treatedRows } from './checks';
import { gapsOf, type Grid, isTreated, type Learned, type Model, refit, takeUnits } from './model';
import { type Design, untreatedCells } from './sample';

/** A fitted model, with all that a resample starts from. */
export interface Estimated {
  readonly design: Design;
  readonly model: Model;
  readonly learned: Learned;
  readonly gaps: Matrix;
  readonly averages: Averages;
  readonly statistics: Float64Array;
}

/** Undefined for a draw that failed. */
export type Draw = Float64Array | undefined;

function statisticsFrom({ design, model, learned, averages }: Estimated, grid: Grid, sources: readonly number[]): Draw {
  const refitted = refit(grid, model, learned);
  if (!refitted) return undefined;
  const treated = range(sources.length).filter((row) => isTreated(grid, row));
  const { gaps } = gapsOf(takeUnits(grid, treated), refitted);
  const origins = treated.map((row) => sources[row]);
  return statisticsOf(averages, design.weights, gaps, origins, refitted.slopes);
}

const resample = <T>(pool: readonly T[], random: Random, count = pool.length): T[] =>
  range(count).map(() => pool[random.below(pool.length)]);

function groupsOf({ clusters, y }: Design): number[][] {
  if (!clusters) return range(y.rows).map((unit) => [unit]);
  const count = new Set(clusters).size;
  const { starts, rows } = groupRows(clusters, count);
  return range(count).map((group) => Array.from(rows.subarray(starts[group], starts[group + 1])));
}

function coversPeriods({ design, model, learned }: Estimated, units: readonly number[]): boolean {
  const fitting = units.filter((unit) => model.estimator !== 'gsynth' || !isTreated(design, unit));
  return learned.periods.every((t) =>
    fitting.some((i) => t < design.starts[i] && !Number.isNaN(entry(design.y, i, t))),
  );
}

const MOST_REDRAWS = 1000;

function drawUntil(draw: () => number[], suits: (units: number[]) => boolean): number[] | undefined {
  for (let attempt = 0; attempt < MOST_REDRAWS; attempt++) {
    const units = draw();
    if (suits(units)) return units;
  }
  return undefined;
}

const bootstrapDraw = defineTask<Estimated, Draw>('generalized-synth/bootstrap', (fit) => {
  const { design } = fit;
  const groups = groupsOf(design);
  const counts = new Set(treatedRows(design));
  const pools = design.clusters
    ? [groups]
    : [true, false].map((treated) => groups.filter(([unit]) => isTreated(design, unit) === treated));
  return (_, random) => {
    const units = drawUntil(
      () => pools.flatMap((pool) => resample(pool, random).flat()),
      (drawn) => drawn.some((unit) => counts.has(unit)) && coversPeriods(fit, drawn),
    );
    return units && statisticsFrom(fit, takeUnits(design, units), units);
  };
});

const deletion = defineTask<Estimated, Draw>('generalized-synth/deletion', (fit) => (group) => {
  const units = range(fit.design.y.rows).filter((unit) => (fit.design.clusters?.[unit] ?? unit) !== group);
  return statisticsFrom(fit, takeUnits(fit.design, units), units);
});

export const bootstrap = (fit: Estimated, draws: number, work: Workspace): Promise<Draw[]> =>
  work.map(bootstrapDraw, fit, draws, { label: 'Bootstrap' });

export const jackknife = (fit: Estimated, work: Workspace): Promise<Draw[]> =>
  work.map(deletion, fit, groupsOf(fit.design).length, { label: 'Jackknife' });

// The parametric bootstrap is Algorithm 2 of Xu (2017).

const cohortsOf = (design: Design): number[] => [...new Set(design.starts)].filter((start) => start < design.y.cols);

/** A control's gaps under each adoption date, from a fit to a resample of the other controls. */
const pseudoTreated = defineTask<Estimated, (Float64Array | undefined)[]>('generalized-synth/pseudo-treated', (fit) => {
  const { design, model, learned } = fit;
  const controls = controlRows(design);
  const cohorts = cohortsOf(design);
  const fewest = cohorts.map((start) =>
    design.starts.reduce(
      (least, own, i) => (own === start ? Math.min(least, untreatedCells(design, i)) : least),
      start,
    ),
  );
  return (_, random) => {
    const chosen = controls[random.below(controls.length)];
    const others = controls.filter((unit) => unit !== chosen);
    const units = resample(others, random, controls.length);
    const refitted = refit(takeUnits(design, units), model, learned);
    if (!refitted) return [];
    const copies = { ...takeUnits(design, new Array(cohorts.length).fill(chosen)), starts: Int32Array.from(cohorts) };
    const { gaps } = gapsOf(copies, refitted);
    // A control with far fewer early cells than the cohort has would overstate the cohort's error.
    const enough = (k: number): boolean => untreatedCells(copies, k) >= Math.max(learned.basis.cols, fewest[k] / 2);
    return cohorts.map((_start, k) => (enough(k) ? rowOf(gaps, k).slice() : undefined));
  };
});

/** Whole series to draw from or, with holes, the root of their pairwise second moments. */
interface ErrorSource {
  readonly values: Matrix;
  readonly normal: boolean;
}

function errorSource(series: Matrix, normal: boolean): ErrorSource {
  if (!normal) return { values: series, normal };
  const mapped = (f: (value: number) => number): Matrix => matrix(series.rows, series.cols, series.data.map(f));
  const [sums, counts] = [gram(mapped((value) => value || 0)), gram(mapped((value) => Number(!Number.isNaN(value))))];
  const moments = tabulateMatrix(sums.rows, sums.cols, (s, t) => entry(sums, s, t) / entry(counts, s, t) || 0);
  return { values: symmetricPower(moments, 0.5), normal };
}

const drawErrors = ({ values, normal }: ErrorSource, random: Random): Float64Array =>
  normal ? multiplyVector(values, random.normals(values.cols)) : rowOf(values, random.below(values.rows));

interface Parametric {
  readonly fit: Estimated;
  /** By first treated period; the controls' is under the number of periods. */
  readonly sources: Map<number, ErrorSource>;
}

const parametricDraw = defineTask<Parametric, Draw>('generalized-synth/parametric', ({ fit, sources }) => {
  const { design, gaps, statistics, averages } = fit;
  const controls = controlRows(design);
  const treated = range(gaps.rows).filter((unit) => isTreated(design, unit));
  return (_, random) => {
    const drawn = drawUntil(
      () => resample(controls, random),
      (some) => coversPeriods(fit, some),
    );
    if (!drawn) return undefined;
    const units = [...drawn, ...treated];
    const grid = takeUnits(design, units);
    units.forEach((unit, row) => {
      const errors = drawErrors(sources.get(design.starts[unit])!, random);
      for (let t = 0; t < gaps.cols; t++)
        grid.y.data[row * gaps.cols + t] += errors[t] - gaps.data[unit * gaps.cols + t];
    });
    return statisticsFrom(fit, grid, units)?.map((value, k) =>
      k < averages.slots.length ? value + statistics[k] : value,
    );
  };
});

export async function parametricBootstrap(fit: Estimated, draws: number, work: RunContext): Promise<Draw[]> {
  const { design, gaps, learned } = fit;
  const normal = !isBalanced(design, learned.periods.length);
  const stored = await work.map(pseudoTreated, fit, draws, { label: 'Prediction errors' });
  const failed = stored.filter((byCohort) => byCohort.length === 0).length;
  if (failed) work.notes.warn(`${failed} of the ${draws} fits that measure prediction errors failed and are left out.`);
  const sources = new Map([[gaps.cols, errorSource(submatrix(gaps, controlRows(design)), normal)]]);
  for (const [k, start] of cohortsOf(design).entries()) {
    const series = stored.map((byCohort) => byCohort[k]).filter((one) => one !== undefined);
    if (series.length < 2) return new Array<Draw>(draws).fill(undefined);
    sources.set(start, errorSource(fromRows(series), normal));
  }
  return work.map(parametricDraw, { fit, sources }, draws, { label: 'Parametric bootstrap' });
}
