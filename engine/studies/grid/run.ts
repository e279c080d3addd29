import { methods } from '../../catalogue';
import { toFailure } from '../../contract/errors';
import { type CellOutcome, dimensionsOf, type Grid, gridSize, type Point, specAt } from '../../contract/grid';
import { numberAt, type Result, type Row } from '../../contract/result';
import type { Spec } from '../../contract/spec';
import { createWorkspace, defineTask, type Host } from '../../contract/task';
import { range } from '../../numerics/vector';
import type { Table } from '../../panel/table';
import { runSpec } from '../../run';

export interface GridRun {
  readonly index: number;
  readonly spec: Spec;
  readonly result?: Result;
  readonly error?: string;
}

/** Cell `index` of a grid, for any index. */
export function cellsOf(grid: Grid): (index: number) => Spec {
  const dimensions = dimensionsOf(grid);
  return (index) => specAt(grid.base, dimensions, index, methods);
}

/** A failure stays in its own cell. */
export const runCell = (
  spec: Spec,
  table: Table | undefined,
  brief: boolean,
): Promise<Pick<GridRun, 'result' | 'error'>> =>
  runSpec(spec, table, { brief }).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: toFailure(error).message }),
  );

const MOST_TERMS = 40;

function pointOf(row: Row): Point {
  const finite = (field: string): number | undefined =>
    Number.isFinite(numberAt(row, field)) ? numberAt(row, field) : undefined;
  return {
    estimate: finite('estimate')!,
    se: finite('se'),
    p: finite('p'),
    lower: finite('lower'),
    upper: finite('upper'),
  };
}

export function outcomeOf({ result, error }: Pick<GridRun, 'result' | 'error'>): CellOutcome {
  if (!result) return { error };
  const { effect = [], coefficients = [] } = result.tables;
  const rows = [...effect, ...coefficients].filter(
    (row) => row.term !== '(Intercept)' && typeof row.estimate === 'number',
  );
  return {
    estimates: rows.slice(0, MOST_TERMS).map((row) => ({ term: row.term, ...pointOf(row) })),
    level: result.level,
    observations: numberAt({ term: '', ...result.scalars }, 'observations'),
    warnings: result.warnings,
  };
}

interface Cells {
  readonly grid: Grid;
  readonly table?: Table;
  readonly indexes: readonly number[];
  readonly brief: boolean;
}

const wholeCell = defineTask('grid.result', ({ grid, table, indexes, brief }: Cells) => {
  const cellAt = cellsOf(grid);
  return async (place): Promise<GridRun> => {
    const spec = cellAt(indexes[place]);
    return { index: indexes[place], spec, ...(await runCell(spec, table, brief)) };
  };
});

const cellOutcome = defineTask('grid.outcome', ({ grid, table, indexes }: Omit<Cells, 'brief'>) => {
  const cellAt = cellsOf(grid);
  return async (place) => outcomeOf(await runCell(cellAt(indexes[place]), table, true));
});

const LABEL = 'Specifications';

/** Runs every cell, or those of `indexes`. Each has its specification's own seed, so it equals a run on its own. */
export function runGrid(
  grid: Grid,
  table?: Table,
  settings: Host & { readonly indexes?: readonly number[]; readonly brief?: boolean } = {},
): Promise<GridRun[]> {
  const { indexes = range(gridSize(grid)), brief = false } = settings;
  return createWorkspace(0, settings).map(wholeCell, { grid, table, indexes, brief }, indexes.length, { label: LABEL });
}

/** Hands over what a project keeps of each cell, as it finishes. */
export async function streamGrid(
  cells: Omit<Cells, 'brief'>,
  host: Host,
  onCell: (index: number, outcome: CellOutcome) => void,
): Promise<void> {
  const onOutput = (outcome: CellOutcome, place: number): void => onCell(cells.indexes[place], outcome);
  await createWorkspace(0, host).map(cellOutcome, cells, cells.indexes.length, { label: LABEL, onOutput });
}
