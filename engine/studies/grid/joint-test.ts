import { InputError } from '../../contract/errors';
import type { Grid, JointTest } from '../../contract/grid';
import type { Spec } from '../../contract/spec';
import { createWorkspace, defineTask, type Host } from '../../contract/task';
import { normalQuantile } from '../../numerics/distributions';
import { mean, median } from '../../numerics/vector';
import type { Table } from '../../panel/table';
import { reassigner } from './reassign';
import { cellsOf, outcomeOf, runCell } from './run';

/** A larger curve is stood for by a seeded sample of this many of its cells. */
const MOST_SPECIFICATIONS = 100;

const STATISTICS = ['median', 'share', 'meanZ'] as const;

/** The median estimate, the share significant with the commoner sign, and the mean z; NaN where there is none. */
async function summarise(specs: readonly Spec[], table: Table, term: string): Promise<number[]> {
  const [estimates, scores, significant]: number[][] = [[], [], []];
  for (const spec of specs) {
    const outcome = outcomeOf(await runCell(spec, table, true));
    const point = outcome.estimates?.find((row) => row.term === term);
    if (point) estimates.push(point.estimate);
    if (point?.p === undefined) continue;
    scores.push(-Math.sign(point.estimate) * normalQuantile(Math.max(point.p, 1e-300) / 2));
    significant.push(point.p < 1 - outcome.level! ? Math.sign(point.estimate) : 0);
  }
  const share = (sign: number): number => mean(significant.map((found) => Number(found === sign)));
  return [estimates.length ? median(estimates) : NaN, Math.max(share(1), share(-1)), mean(scores)];
}

interface Curve {
  readonly specs: readonly Spec[];
  readonly table: Table;
  readonly term: string;
}

const placeboCurve = defineTask('grid.joint-test', ({ specs, table, term }: Curve) => {
  const { draw } = reassigner(specs, table);
  return (_, random) => {
    const placebo = draw(random);
    return summarise(specs.map(placebo.adapt), placebo.table, term);
  };
});

/**
 * Simonsohn, Simmons and Nelson (2020): under the null of no effect on anyone, and treatment as good as randomly assigned,
 * the curve looks like those that random reassignments give. `indexes` are the cells that have an estimate of `term`.
 */
export async function jointTest(
  {
    grid,
    table,
    indexes,
    term,
    draws,
  }: { grid: Grid; table: Table; indexes: readonly number[]; term: string; draws: number },
  host: Host = {},
): Promise<JointTest> {
  if (indexes.length === 0) throw new InputError('No specification has an estimate yet. Run the grid first.');
  const workspace = createWorkspace(grid.base.seed ?? 1, host);
  const chosen = workspace.random('joint test').sample(indexes.length, Math.min(indexes.length, MOST_SPECIFICATIONS));
  const specs = Array.from(chosen, (place) => indexes[place]).map(cellsOf(grid));
  const { by } = reassigner(specs, table);
  if (!['ATT', 'average', 'treatment', ...specs.map(({ columns }) => columns?.treatment)].includes(term)) {
    throw new InputError(
      `The joint test reassigns the treatment, which says nothing about "${term}". Show the treatment effect first.`,
    );
  }
  const observed = await summarise(specs, table, term);
  const placebos = await workspace.map(placeboCurve, { specs, table, term }, draws, {
    label: 'Placebo curves',
    heavy: true,
  });
  const usable = placebos.filter(([centre]) => !Number.isNaN(centre));
  if (usable.length < draws / 2)
    throw new InputError('Most reassignments left nothing to estimate, so there is no joint test.');
  const tests = STATISTICS.flatMap((name, place) => {
    const drawn = usable.map((statistics) => Math.abs(statistics[place])).filter((value) => !Number.isNaN(value));
    const asExtreme = drawn.filter((value) => value >= Math.abs(observed[place]) * (1 - 1e-9)).length;
    return Number.isNaN(observed[place])
      ? []
      : [{ term: name, value: observed[place], p: (1 + asExtreme) / (1 + drawn.length) }];
  });
  return { specifications: specs.length, draws: usable.length, by, tests };
}
