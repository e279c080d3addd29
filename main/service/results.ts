import { attempt, InputError } from '../../engine/contract/errors';
import type { Result } from '../../engine/contract/result';
import type { Spec } from '../../engine/contract/spec';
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
export function tableOfAnalysis(app: App, { name, body }: Item<{ readonly data?: string }>): TableInfo | undefined {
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
  const { results } = app.project;
  const analysis = app.item('analysis', id);
  const [current, [last]] = [currentRun(app, analysis), results.runs(id, 1)];
  const run = current ?? last;
  const result = run && results.get(run.key, resultSchema);
  // A result that another analysis computed becomes this one's too, and so outlives the other.
  if (result && current && current.key !== last?.key)
    results.put(id, [{ run: { ...current, spec: analysis.body.spec } }]);
  return result && { run, result, stale: !current };
}

/** The record of a run that has just ended. */
export const finishedRun = (key: ResultKey, spec: Spec, seconds = 0): Run => ({
  ...key,
  spec,
  finished: new Date().toISOString(),
  release: version,
  seconds,
});

const slotOf = (id: string): string => `analysis:${id}`;

async function compute(app: App, analysis: Analysis, key: ResultKey): Promise<Outcome> {
  const { results } = app.project;
  const { id, name, body } = analysis;
  const { result, seconds } = await app.jobs.run(
    'analysis',
    { spec: body.spec, table: tableOfAnalysis(app, analysis)?.id },
    { title: name, item: id, slot: slotOf(id) },
  );
  const { headline } = result;
  const run = { ...finishedRun(key, body.spec, seconds), headline };
  results.put(id, [{ run, value: result }]);
  app.emit('result', { item: id });
  return { run, result, stale: false };
}

/** Each analysis's run in progress, so that asking again for the same result does not restart it. */
const underWay = new Map<string, { key: string; outcome: Promise<Outcome> }>();

/** The result of the analysis as it stands: the stored one if there is one, else computed and stored. */
export async function freshOutcome(app: App, id: string): Promise<Outcome> {
  const analysis = app.item('analysis', id);
  const key = keyOf(app, analysis);
  if (underWay.get(id)?.key === key.key) return underWay.get(id)!.outcome;
  underWay.delete(id);
  const stored = app.project.results.has(key.key) ? storedOutcome(app, id) : undefined;
  if (stored?.stale === false) {
    app.jobs.vacate(slotOf(id));
    return stored;
  }
  const started = { key: key.key, outcome: compute(app, analysis, key) };
  underWay.set(id, started);
  return started.outcome.finally(() => underWay.get(id) === started && underWay.delete(id));
}
