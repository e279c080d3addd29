import { methods } from '../../engine/catalogue';
import { InputError } from '../../engine/contract/errors';
import { inFormWords } from '../../engine/contract/form-words';
import type { JointTest } from '../../engine/contract/grid';
import { nameDimensions } from '../../projects/present/curve/choices';
import { type CellView, curveOf, viewOf } from '../../projects/present/curve/curve';
import {
  cellTable,
  choiceTable,
  curveFigures,
  jointTestTable,
  varianceTable,
} from '../../projects/present/curve/exhibits';
import { type Exhibit, exhibitsOf } from '../../projects/present/report';
import { fingerprint } from '../../projects/store/columns';
import { jointTestSchema } from '../../projects/store/grid-schemas';
import type { ResultKey } from '../../projects/store/result-key';
import type { App } from './app';
import { type GridCells, gridCellsOf } from './grid-cells';
import { finishedRun } from './results';

export interface GridView {
  readonly cells: readonly CellView[];
  readonly term: string;
  readonly terms: readonly string[];
  readonly level: number;
  readonly jointTest?: JointTest;
}

const jointKey = ({ id }: GridCells, term: string): string => fingerprint(id, term, 'joint test');

/** With `collect`, first looks for cells that the project holds already. */
export async function gridView(app: App, id: string, collect = true): Promise<GridView> {
  const cells = await gridCellsOf(app, id);
  if (collect) cells.collect();
  const { outcomes } = cells;
  const terms = [...new Set(outcomes.flatMap((outcome) => outcome?.estimates?.map(({ term }) => term) ?? []))];
  const { term: chosen = '' } = app.item('grid', id).body;
  const term = terms.includes(chosen) ? chosen : (terms[0] ?? '');
  const worded = new Map<string, string>();
  const inWords = (view: CellView, index: number): CellView => {
    if (!view?.error) return view;
    const spec = cells.specAt(index);
    const key = `${spec.method} ${view.error}`;
    if (!worded.has(key)) worded.set(key, inFormWords(view.error, spec, methods));
    return { error: worded.get(key) };
  };
  return {
    cells: outcomes.map((outcome, index) => inWords(viewOf(outcome, term), index)),
    term,
    terms,
    level: outcomes.find((outcome) => outcome?.level)?.level ?? 0.95,
    jointTest: app.project.results.get(jointKey(cells, term), jointTestSchema),
  };
}

/** Runs the cells that the project lacks. What has finished is kept when this is cancelled or the app stops. */
export async function completeGrid(app: App, id: string): Promise<void> {
  const cells = await gridCellsOf(app, id);
  cells.collect();
  const { grid, table, missing } = cells;
  if (missing.length === 0) return;
  const onPart = (finished: Parameters<GridCells['keep']>[0]): void => {
    cells.keep(finished);
    app.emit('cells', { item: id });
  };
  const settings = { title: app.item('grid', id).name, item: id, slot: `grid:${id}`, onPart };
  await app.jobs.run('gridCells', { grid, table: table?.id, indexes: missing }, settings);
}

export async function runJointTest(app: App, id: string, draws: number): Promise<void> {
  await completeGrid(app, id);
  const { results } = app.project;
  const [cells, view] = [await gridCellsOf(app, id), await gridView(app, id)];
  if (!cells.table) throw new InputError('The joint test needs a data set.');
  const indexes = [...view.cells.keys()].filter((index) => view.cells[index]?.estimate !== undefined);
  const input = { grid: cells.grid, table: cells.table.id, indexes, term: view.term, draws };
  const value = await app.jobs.run('gridJointTest', input, { title: 'Joint test', item: id, slot: `grid:${id}` });
  const key = { ...(cells.keys[indexes[0]] as ResultKey), key: jointKey(cells, view.term) };
  results.put(id, [{ run: finishedRun(key, cells.grid.base), value }]);
  app.emit('cells', { item: id });
}

/** A curve with cells still to run is no exhibit. */
export async function gridExhibits(app: App, id: string, compute: boolean): Promise<Exhibit[]> {
  if (compute) await completeGrid(app, id);
  const { cells, term, level, jointTest } = await gridView(app, id);
  const dimensions = nameDimensions(app.item('grid', id).body, methods);
  const points = curveOf(cells, dimensions);
  if (cells.includes(null) || points.length === 0) return [];
  const tables = [
    choiceTable(points, dimensions),
    varianceTable(points, dimensions),
    ...(jointTest ? [jointTestTable(jointTest)] : []),
  ];
  const every = { ...cellTable(points, cells, dimensions, level), secondary: true };
  return exhibitsOf(curveFigures(points, dimensions, term), [...tables.filter(({ rows }) => rows.length), every]);
}
