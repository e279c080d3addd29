import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Random } from '../../../engine/numerics/random';
import { range, sum, tabulate } from '../../../engine/numerics/vector';
import { tableOf } from '../../../engine/panel/table';
import { readTable } from '../../../projects/import';
import { valuesOf } from '../../support/tables';
import type { Workload } from '../workload';

/** Ten periods of a staggered panel: three columns of whole numbers, and seven of `digits` significant digits. */
function panel(rows: number, digits?: number) {
  const random = Random.seeded(1);
  const draws = () => tabulate(rows, () => (digits ? Number(random.normal().toPrecision(digits)) : random.normal()));
  return tableOf({
    id: tabulate(rows, (row) => 1 + Math.floor(row / 10)),
    year: tabulate(rows, (row) => 2001 + (row % 10)),
    first: tabulate(rows, (row) => [0, 2004, 2006, 2008][Math.floor(row / 10) % 4]),
    y: draws(),
    ...Object.fromEntries(range(6).map((place) => [`x${place + 1}`, draws()])),
  });
}

const csvImport = (id: string, digits?: number): Workload => ({
  id,
  description: `CSV import, 1,000,000 x 10, ${digits ?? 'all 17'} digits`,
  data: () => panel(1e6, digits),
  prepare: (path) => async () => ({ total: sum(valuesOf(await readTable(path), 'y')) }),
  peer: { packages: ['data.table'], run: 'x <- fread(path, nThread = 1)', compare: { total: 'sum(x$y)' } },
  reach: 1 / 3,
});

/** The high-water marks of this process and its engine, added up, in kB. Only Linux reports them. */
function peakWithEngine() {
  const children = `/proc/self/task/${process.pid}/children`;
  const ids = existsSync(children) ? ['self', ...readFileSync(children, 'utf8').trim().split(' ')] : [];
  return sum(ids.map((id) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))![1])));
}

async function importSaveReopenRun(path: string) {
  const [{ App }, { dispatch }, { forkEngine }] = await Promise.all([
    import('../../../main/service/app'),
    import('../../../main/service'),
    import('../../../main/jobs/child-engine'),
  ]);
  const session = async <T>(work: (app: InstanceType<typeof App>) => Promise<T>) => {
    const app = new App({
      settingsFolder: join(dirname(path), 'settings'),
      projectsFolder: dirname(path),
      startEngine: () => forkEngine(),
    });
    const outcome = await work(app);
    console.error(`peak ${peakWithEngine()} kB`);
    app.dispose();
    return outcome;
  };
  const project = await session(async (app) => {
    await dispatch(app, 'data.import', app.files.grant(path));
    return app.project.path;
  });
  await session(async (app) => {
    app.openProject(project);
    const spec = {
      method: 'csdid',
      columns: { outcome: 'y', unit: 'id', time: 'year', cohort: 'first', covariates: ['x1', 'x2'] },
    };
    await dispatch(app, 'items.create', {
      kind: 'analysis',
      name: 'Effect',
      body: { data: app.items('data')[0].id, spec },
    });
    await dispatch(app, 'analyses.run', { id: app.items('analysis')[0].id });
  });
  return {};
}

export default [
  csvImport('csv-import', 7),
  csvImport('csv-import-long'),
  {
    id: 'ten-million-rows',
    description: '10,000,000 x 10: import, save, reopen, `csdid`; all processes should peak under 3,052 MB',
    data: () => panel(1e7, 7),
    prepare: (path) => () => importSaveReopenRun(path),
  },
] satisfies Workload[];
