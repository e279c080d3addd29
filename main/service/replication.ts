import { InputError } from '../../engine/contract/errors';
import { tablesUsedBy } from '../../engine/prepare';
import { version } from '../../package.json';
import type { App } from './app';
import { entriesOf } from './entries';

/** Runs whatever is stale, then writes the folder, or a ZIP archive of it. Returns the warnings. */
export async function writeReplication(app: App, path: string): Promise<readonly string[]> {
  const items = app.items('analysis');
  if (items.length === 0) throw new InputError('The project has no analysis to replicate.');
  const entries = await entriesOf(
    app,
    items.map(({ id }) => id),
    true,
  );
  const analyses = entries.map(({ name, spec, result }, place) => ({
    name,
    spec,
    result: result!,
    data: items[place].body.data,
  }));
  const used = app.items('data').filter(({ id }) => analyses.some(({ data }) => data === id));
  const data = used.map(({ id, name, body: { table, base = table, steps = [] } }) => {
    const others = [...new Set(tablesUsedBy(steps))].map((key) => [key, key] as const);
    return { id, name, table, base, steps, others };
  });
  const study = { name: app.project.name, release: version, data, analyses };
  await app.jobs.run('replication', { path, study }, { title: 'Writing the replication folder' });
  return [];
}
