// The real service and engine at work until killed. It prints a line for all that it acknowledges.
import { writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { forkEngine } from '../../main/jobs/child-engine';
import { dispatch } from '../../main/service';
import { App } from '../../main/service/app';
import { gridCellsOf } from '../../main/service/grid-cells';

const [path, work, target] = process.argv.slice(2);
const say = (report: object) => writeSync(1, `${JSON.stringify(report)}\n`);
const folder = dirname(path);
const app = new App({ settingsFolder: join(folder, 'settings'), projectsFolder: folder, startEngine: forkEngine });

/** Each file has other values, so that each import has columns to write. */
async function importAll() {
  for (let file = 0; ; file++) {
    const lines = Array.from({ length: 30_000 }, (_, row) => `${row >> 3},${row % 8},${target}${file}.${row}\n`);
    const { handle } = await app.files.receive(`round ${target} file ${file}.csv`, [`id,t,y\n${lines.join('')}`]);
    const started = performance.now();
    const { name } = await dispatch(app, 'data.import', { handle });
    say({ name, ms: performance.now() - started });
  }
}

async function runGrid() {
  const cells = await gridCellsOf(app, target);
  app.subscribe(({ name }) => name === 'cells' && say({ cells: cells.outcomes.filter(Boolean).length }));
  await dispatch(app, 'grids.run', { id: target });
}

app.openProject(path);
void (work === 'import' ? importAll() : runGrid());
