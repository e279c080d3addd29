import { attempt, InputError } from '../../engine/contract/errors';
import type { Result } from '../../engine/contract/result';
import { quoted } from '../../engine/contract/wording';
import { version } from '../../package.json';
import type { TableInfo } from '../../projects/store/columns';
import type { Item } from '../../projects/store/items';
import { resultKey, type ResultKey } from '../../projects/store/result-key';
import type { Run } from '../../projects/store/results';
import { resultSchema } from '../../projects/store/schemas';
import type { App } from './app';
import type { Body } from './item-kinds';

export type Analysis = Item<Body<'analysis'>>;

export interface Outcome {
  readonly run: Run;
  readonly result: Result;
  /** The specification or the data has changed since this run. */
  readonly stale: boolean;
}

/** The table that an analysis reads, if it has a data set. */
export function tableOfAnalysis(app: App, { name, body }: Analysis): TableInfo | undefined {
  if (body.data === undefined) return undefined;
  if (!app.project.items.find(body.data)) {
    throw new InputError(`The data set of ${quoted(name)} was deleted. Choose another, or undo the deletion.`);
  }
  return app.project.tables.info(app.item('data', body.data).body.table);
}

const keyOf = (app: App, analysis: Analysis): ResultKey =>
  resultKey(analysis.body.spec, tableOfAnalysis(app, analysis));

/** The stored run that matches the analysis as it stands. */
export function currentRun(app: App, analysis: Analysis): Run | undefined {
  const found = attempt(() => keyOf(app, analysis));
  return found instanceof InputError ? undefined : app.project.results.runOf(found.key);
}

/** The stored result that matches the analysis, or else its last one, marked stale. Computes nothing. */
export function storedOutcome(app: App, id: string): Outcome | undefined {
  const current = currentRun(app, app.item('analysis', id));
  const run = current ?? app.project.results.runs(id, 1)[0];
  const result = run && app.project.results.get(run.key, resultSchema);
  return result && { run, result, stale: !current };
}

/** The result of the analysis as it stands: the stored one if there is one, else computed and stored. */
export async function freshOutcome(app: App, id: string): Promise<Outcome> {
  const { results } = app.project;
  const analysis = app.item('analysis', id);
  const { spec } = analysis.body;
  const key = keyOf(app, analysis);
  const known = results.runOf(key.key);
  const stored = known && results.get(key.key, resultSchema);
  if (stored) {
    if (results.runs(id, 1)[0]?.key !== known.key) results.put(id, [{ run: { ...known, spec } }]);
    return { run: known, result: stored, stale: false };
  }
  const { result, seconds } = await app.jobs.run(
    'analysis',
    { spec, table: tableOfAnalysis(app, analysis)?.id },
    { title: analysis.name, item: id, slot: `analysis:${id}` },
  );
  const run = {
    ...key,
    finished: new Date().toISOString(),
    spec,
    release: version,
    seconds,
    headline: result.headline,
  };
  results.put(id, [{ run, value: result }]);
  app.emit('result', { item: id });
  return { run, result, stale: false };
}
