import { resolve } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { counted, listed, quoted, suggestion } from '../../engine/contract/wording';
import { oneLine } from '../../projects/present/words';
import type { App } from '../service/app';
import { mergeShards, writeJobArray } from '../service/job-arrays';
import { type Checked, rerunProject, verifyProject } from '../service/verify';

export interface ResultFlags {
  readonly rerun?: boolean;
  readonly verify?: boolean;
  readonly item?: string;
  readonly jobArray?: string;
  readonly shards?: number;
  readonly merge?: readonly string[];
}

const MOST_SHOWN = 5;

/** Exits with 1 when anything failed or differs. */
function print(checked: readonly Checked[]): void {
  for (const { name, problem, numbers, differences = [] } of checked) {
    const verdict =
      problem ??
      (differences.length
        ? counted(differences.length, 'difference')
        : numbers === undefined
          ? 'current'
          : `${counted(numbers, 'number')} agree`);
    console.log(
      `${(problem ? 'FAILED' : differences.length ? 'DIFFERS' : 'ok').padEnd(7)} ${oneLine(name)}: ${oneLine(verdict)}`,
    );
    for (const difference of differences.slice(0, MOST_SHOWN)) console.log(`          ${oneLine(difference)}`);
    if (problem || differences.length) process.exitCode = 1;
  }
}

function shardedItem(app: App, name: string | undefined): string {
  const items = [...app.items('grid'), ...app.items('sensitivity')];
  const item = name === undefined && items.length === 1 ? items[0] : items.find((one) => one.name === name);
  if (item) return item.id;
  const hint = suggestion(
    name ?? '',
    items.map((one) => one.name),
  );
  throw new InputError(
    name === undefined
      ? `Name a grid or a dashboard with --item. ${hint}`
      : `The project has no grid or dashboard ${quoted(name)}. ${hint}`,
  );
}

/** Returns whether any flag asked for something. */
export async function workOnResults(
  app: App,
  { rerun, verify, item, jobArray, shards = 8, merge }: ResultFlags,
): Promise<boolean> {
  if (jobArray !== undefined) await writeJobArray(app, shardedItem(app, item), shards, resolve(jobArray));
  if (merge) {
    const { added, missing } = await mergeShards(
      app,
      shardedItem(app, item),
      merge.map((path) => resolve(path)),
    );
    console.log(
      `Added ${counted(added, 'result')}. ${missing.length ? `Still missing: shard ${listed(missing.map(String), Infinity)}.` : 'No shard is missing.'}`,
    );
    if (missing.length) process.exitCode = 1;
  }
  if (rerun) print(await rerunProject(app));
  if (verify) print(await verifyProject(app));
  return Boolean(rerun || verify || merge || jobArray !== undefined);
}
