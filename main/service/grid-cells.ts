import { type CellOutcome, type Grid, parseGrid } from '../../engine/contract/grid';
import type { Spec } from '../../engine/contract/spec';
import { cellsOf, outcomeOf } from '../../engine/studies/grid/run';
import { fingerprint, type TableInfo } from '../../projects/store/columns';
import { cellOutcomeSchema } from '../../projects/store/grid-schemas';
import type { Project } from '../../projects/store/project';
import type { ResultKey } from '../../projects/store/result-key';
import { resultSchema } from '../../projects/store/schemas';
import type { FinishedCell } from '../jobs/kinds/grids';
import type { App } from './app';
import { finishedRun, tableOfAnalysis } from './results';

const cellKey = ({ key }: ResultKey): string => `${key}/cell`;

/** The cells of a grid as it stands, and what the project has of them. */
export class GridCells {
  /** Names the cells, their data and their methods' versions. */
  readonly id: string;
  readonly outcomes: (CellOutcome | undefined)[];
  readonly specAt: (index: number) => Spec;

  constructor(
    private readonly project: Project,
    readonly item: string,
    readonly grid: Grid,
    readonly table: TableInfo | undefined,
    /** A refused specification has its reason in place of a key. */
    readonly keys: readonly (ResultKey | string)[],
  ) {
    this.id = fingerprint(keys.map((key) => (typeof key === 'string' ? key : key.key)).join());
    this.outcomes = keys.map((key) => (typeof key === 'string' ? { error: key } : undefined));
    this.specAt = cellsOf(grid);
  }

  get missing(): number[] {
    return [...this.outcomes.keys()].filter((index) => !this.outcomes[index]);
  }

  /** Takes in what is stored. What another grid or an analysis computed becomes this grid's too, and so outlives them. */
  collect(): void {
    const { results } = this.project;
    const { missing } = this;
    const own = missing.length ? results.keysOf(this.item) : new Set();
    const borrowed: FinishedCell[] = [];
    for (const index of missing) {
      const key = this.keys[index] as ResultKey;
      const stored = results.get(cellKey(key), cellOutcomeSchema);
      const result = stored ? undefined : results.get(key.key, resultSchema);
      if (own.has(cellKey(key))) this.outcomes[index] = stored;
      else if (stored || result) borrowed.push([index, stored ?? outcomeOf({ result })]);
    }
    this.keep(borrowed);
  }

  /** Stores the cells that are new, in one transaction, and returns how many were. */
  keep(cells: readonly FinishedCell[]): number {
    const fresh = cells.filter(([index]) => index < this.keys.length && !this.outcomes[index]);
    const entries = fresh.map(([index, value]) => {
      const key = this.keys[index] as ResultKey;
      return { run: finishedRun({ ...key, key: cellKey(key) }, this.specAt(index)), value };
    });
    if (entries.length) this.project.results.put(this.item, entries);
    for (const [index, outcome] of fresh) this.outcomes[index] = outcome;
    return fresh.length;
  }
}

const opened = new WeakMap<Project, Map<string, { signature: string; cells: Promise<GridCells> }>>();

export async function gridCellsOf(app: App, id: string): Promise<GridCells> {
  const { project } = app;
  const item = app.item('grid', id);
  const grid = parseGrid({ base: item.body.base, vary: item.body.vary });
  const table = tableOfAnalysis(app, item);
  const signature = JSON.stringify([grid, table?.id]);
  const known = opened.get(project) ?? opened.set(project, new Map()).get(project)!;
  if (known.get(id)?.signature !== signature) {
    const cells = app.jobs
      .run('gridKeys', { grid, table })
      .then((keys) => new GridCells(project, id, grid, table, keys));
    known.set(id, { signature, cells });
    cells.catch(() => known.get(id)?.cells === cells && known.delete(id));
  }
  return known.get(id)!.cells;
}
