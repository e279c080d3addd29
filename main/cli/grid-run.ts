import { type Grid, type GridRun, methods, parseGrid, runCalibrationLaws, runGrid } from '../../engine';
import { gridSize } from '../../engine/contract/grid';
import { parseShard, shardIndexes } from '../../engine/contract/shard';
import { outcomeOf } from '../../engine/studies/grid/run';
import { nameDimensions } from '../../projects/present/curve/choices';
import { type CellView, curveOf, describeCurve, viewOf } from '../../projects/present/curve/curve';
import { cellTable } from '../../projects/present/curve/exhibits';
import { tableToText } from '../../projects/present/formats/text';
import { oneLine } from '../../projects/present/words';
import { readJson } from './inputs';
import { withData, type WorkFlags } from './work';

interface GridFlags extends WorkFlags {
  readonly json?: boolean;
  readonly brief?: boolean;
  readonly shard?: string;
}

function printCurve(grid: Grid, runs: readonly GridRun[]): void {
  const outcomes = runs.map(outcomeOf);
  const first = outcomes.find(({ estimates }) => estimates?.length);
  const cells: CellView[] = new Array<CellView>(gridSize(grid)).fill(null);
  runs.forEach(({ index }, place) => (cells[index] = viewOf(outcomes[place], first?.estimates![0].term ?? '')));
  const dimensions = nameDimensions(grid, methods);
  const points = curveOf(cells, dimensions);
  if (points.length) {
    const { headline, details } = describeCurve(points, dimensions);
    console.log(
      `${oneLine([headline, ...details].join(' '))}\n\n${tableToText(cellTable(points, cells, dimensions, first!.level!))}`,
    );
  }
  cells.forEach(
    (cell, index) => cell?.error && console.log(`No. ${index + 1} has no estimate. ${oneLine(cell.error)}`),
  );
}

/** Run by run: the whole may be longer than a string can be. */
function printJson(heading: object, runs: readonly GridRun[]): void {
  process.stdout.write(JSON.stringify({ ...heading, runs: [] }).slice(0, -2));
  runs.forEach((run, place) => process.stdout.write((place ? ',' : '') + JSON.stringify(run)));
  process.stdout.write(']}\n');
}

export async function runGridFile(path: string, flags: GridFlags): Promise<void> {
  const grid = parseGrid(await readJson(path, 'grid file'));
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const indexes = shard && shardIndexes(shard, gridSize(grid));
  const { job, runs } = await withData(flags, async (table, host, id) => ({
    job: id,
    runs: await runGrid(grid, table, { ...host, indexes, brief: flags.brief || !flags.json || id !== undefined }),
  }));
  if (flags.json) printJson({ job, shard }, runs);
  else printCurve(grid, runs);
}

export async function runLawsFile(path: string, flags: GridFlags): Promise<void> {
  const request = (await readJson(path, 'calibration file')) as Parameters<typeof runCalibrationLaws>[0];
  const shard = parseShard(flags.shard ?? '1/1');
  let own: Set<number> | undefined;
  const isWanted = (index: number, total: number): boolean => (own ??= new Set(shardIndexes(shard, total))).has(index);
  const found = await withData(flags, async (table, host, job) => ({
    job,
    shard,
    laws: await runCalibrationLaws(request, table, isWanted, host),
  }));
  console.log(JSON.stringify(found));
}
