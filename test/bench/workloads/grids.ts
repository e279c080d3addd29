import { join } from 'node:path';
import { tmpdir } from 'node:os';
import { mkdtempSync, rmSync } from 'node:fs';
import { runGrid } from '../../../engine';
import { range } from '../../../engine/numerics/vector';
import { forkEngine } from '../../../main/jobs/child-engine';
import { createPool } from '../../../main/jobs/pool';
import { dispatch } from '../../../main/service';
import { App } from '../../../main/service/app';
import { gridCellsOf } from '../../../main/service/grid-cells';
import { gridView } from '../../../main/service/grids';
import { readTable } from '../../../projects/import';
import type { Workload } from '../workload';

const grid = {
  base: { method: 'csdid', columns: { outcome: 'lemp', unit: 'county', time: 'year', cohort: 'first_treat' } },
  vary: {
    'columns.covariates': [[], ['lpop']],
    'columns.cluster': [null, 'state'],
    'options.control': ['never', 'notYet'],
    'options.estimator': ['dr', 'ipw', 'reg'],
    'options.basePeriod': ['varying', 'universal'],
    'options.aggregate': ['simple', 'event', 'cohort', 'calendar'],
    'options.maxEvent': [null, 1, 2],
    'options.anticipation': [0, 1],
  },
};

const onThreads = (threads: number): Workload => ({
  id: threads === 1 ? 'grid-one-thread' : 'grid',
  description: `1,000 csdid specifications on the county data, 1,000 draws each, on ${threads === 1 ? 'one thread' : 'two threads'}`,
  data: 'data/mpdta.csv',
  limit: threads === 1 ? undefined : 20,
  async prepare(path) {
    const table = await readTable(path);
    return async () => {
      const pool = createPool(threads);
      const runs = await runGrid(grid, table, { ...pool, brief: true, indexes: range(1000) }).finally(pool.close);
      if (runs.some(({ error }) => error)) throw new Error('A specification failed.');
      return {};
    };
  },
});

export default [
  onThreads(2),
  onThreads(1),
  {
    id: 'open-project',
    description: 'Opening a project with 10,000 results, and loading them all for their curve, engine start included',
    limit: 2,
    async prepare() {
      const home = mkdtempSync(join(tmpdir(), 'paneldesk-bench-'));
      const openApp = () => new App({ settingsFolder: home, projectsFolder: home, startEngine: forkEngine });
      const first = openApp();
      await dispatch(first, 'methods.openExample', { method: 'csdid' });
      const [{ body }] = first.items('analysis');
      const { id } = first.project.items.edit('', (edit) =>
        edit.add({
          kind: 'grid',
          name: 'Seeds',
          body: { data: body.data, base: body.spec, vary: { seed: range(10_000) } },
        }),
      );
      const outcome = {
        estimates: [{ term: 'ATT', estimate: Math.PI, se: Math.E, p: 1 / 3, lower: -Math.E, upper: 3 * Math.E }],
        level: 0.95,
      };
      (await gridCellsOf(first, id)).keep(range(10_000).map((index) => [index, outcome]));
      const { path } = first.project;
      first.dispose();
      return async () => {
        const app = openApp();
        app.openProject(path);
        const { cells } = await gridView(app, id);
        process.once('beforeExit', () => rmSync(home, { recursive: true }));
        setImmediate(() => app.dispose());
        if (cells.includes(null)) throw new Error('A result was lost.');
        return {};
      };
    },
  },
] satisfies Workload[];
