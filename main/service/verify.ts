import { InputError } from '../../engine/contract/errors';
import type { CellOutcome } from '../../engine/contract/grid';
import { type Comparison, compareResults } from '../../projects/export/compare-results';
import type { App } from './app';
import { gridCellsOf } from './grid-cells';
import { completeGrid } from './grids';
import { freshOutcome, storedOutcome, tableOfAnalysis } from './results';

/** What became of one analysis or grid. With a `problem` it could not be done. */
export interface Checked extends Partial<Comparison> {
  readonly name: string;
  readonly problem?: string;
}

/** A refusal of one item spoils no other. */
async function forEachResult(
  app: App,
  step: (kind: string, id: string) => Promise<Comparison | void>,
): Promise<Checked[]> {
  const checked: Checked[] = [];
  for (const { kind, id, name } of [...app.items('analysis'), ...app.items('grid')]) {
    try {
      checked.push({ name, ...(await step(kind, id)) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      checked.push({ name, problem: error.message });
    }
  }
  return checked;
}

/** Computes and stores whatever is stale or has never run. */
export const rerunProject = (app: App): Promise<Checked[]> =>
  forEachResult(app, async (kind, id) => void (await (kind === 'grid' ? completeGrid : freshOutcome)(app, id)));

const NOTHING_STORED = 'It has no stored result that matches its specification and data. Use --rerun.';

async function verifyAnalysis(app: App, id: string): Promise<Comparison> {
  const stored = storedOutcome(app, id);
  if (!stored || stored.stale) throw new InputError(NOTHING_STORED);
  const analysis = app.item('analysis', id);
  const input = { spec: analysis.body.spec, table: tableOfAnalysis(app, analysis)?.id };
  return compareResults(stored.result, (await app.jobs.run('analysis', input, { title: analysis.name })).result);
}

async function verifyGrid(app: App, id: string): Promise<Comparison> {
  const cells = await gridCellsOf(app, id);
  cells.collect();
  if (cells.missing.length) throw new InputError(NOTHING_STORED);
  const again: CellOutcome[] = [];
  await app.jobs.run(
    'gridCells',
    { grid: cells.grid, table: cells.table?.id, indexes: [...cells.keys.keys()] },
    {
      title: app.item('grid', id).name,
      onPart: (finished) => finished.forEach(([index, outcome]) => (again[index] = outcome)),
    },
  );
  const asResult = (outcomes: readonly (CellOutcome | undefined)[]): Parameters<typeof compareResults>[0] => ({
    tables: Object.fromEntries(
      outcomes.map((outcome, index) => [`no. ${index + 1}`, outcome?.estimates?.map((row) => ({ ...row }))]),
    ),
    scalars: {},
  });
  return compareResults(asResult(cells.outcomes), asResult(again));
}

/** Recomputes every stored result and compares each number. It changes none of them. */
export const verifyProject = (app: App): Promise<Checked[]> =>
  forEachResult(app, (kind, id) => (kind === 'grid' ? verifyGrid : verifyAnalysis)(app, id));
