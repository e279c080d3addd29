import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { migrations } from '../../../projects/store/migrations';
import { useService } from '../../support/service';

const start = useService();
const fixture = (version: number) => join(__dirname, 'fixtures', `format-${version}.paneldesk.gz`);

async function writeFixture(version: number) {
  const { app, service } = start();
  const id = await service.methods.openExample({ method: 'csdid' });
  await service.analyses.run({ id });
  await service.items.update({ ids: [id], fields: { folder: 'Main', tags: ['kept'], starred: true, note: 'Déjà vu' } });
  const { path } = app.project;
  app.closeProject();
  writeFileSync(fixture(version), gzipSync(readFileSync(path)));
}

it.each(migrations.map((_, place) => place + 1))('a project of format version %i opens whole', async (version) => {
  if (!existsSync(fixture(version)) && version === migrations.length) {
    await writeFixture(version);
    expect.fail('The new format version had no fixture. One has been written: commit it.');
  }
  const { app, service, home } = start();
  const path = join(home, 'old.paneldesk');
  writeFileSync(path, gunzipSync(readFileSync(fixture(version))));
  app.openProject(path);
  const [analysis] = app.items('analysis');
  expect(analysis).toMatchObject({ folder: 'Main', tags: ['kept'], starred: true, note: 'Déjà vu' });

  const stored = (await service.analyses.stored(analysis))!.result.tables.effect![0];
  const body = { ...analysis.body, spec: { ...analysis.body.spec, seed: 2 } };
  await service.items.setBody({ id: analysis.id, body, label: 'another seed' });
  const again = (await service.analyses.run(analysis)).result.tables.effect![0];
  expect(again.estimate).toBeCloseTo(stored.estimate as number, 10);
});
