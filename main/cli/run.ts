import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, runSpec } from '../../engine';
import { parseSpec } from '../../engine/contract/check-spec';
import { createPool } from '../jobs/pool';
import { addImportFlags, type ImportFlags, readData } from './import-flags';
import { readJson } from './inputs';
import { progressBar } from './progress';
import { addRunFlags, chooseFormat, type RunFlags } from './run-flags';

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

async function run(specPath: string, flags: RunFlags & ImportFlags): Promise<void> {
  const { data, out, threads, timing } = flags;
  const format = chooseFormat(flags);
  if (out !== undefined && [specPath, data].some((input) => input !== undefined && resolve(input) === resolve(out))) {
    throw new InputError(`--out would overwrite "${out}", which this run reads. Choose another name.`);
  }
  const spec = parseSpec(await readJson(specPath, 'specification file'));
  const started = performance.now();
  const table = data === undefined ? undefined : await readData(data, flags);
  const read = performance.now();
  const pool = createPool(threads);
  const { onProgress, clear } = progressBar();
  const result = await runSpec(spec, table, { executor: pool.executor, onProgress }).finally(clear).finally(pool.close);
  if (timing) console.error(`read ${seconds(read - started)} s, estimate ${seconds(performance.now() - read)} s`);
  if (flags.scripts !== undefined)
    await (await import('./run-output')).writeScripts(spec, table, result, flags.scripts);
  if (format === 'json' && out === undefined) console.log(JSON.stringify(result));
  else await (await import('./run-output')).writeResult(spec, result, format, flags);
}

export function addRunCommand(program: Command): void {
  addImportFlags(
    addRunFlags(program.command('run <spec>').description('Run the analysis in a specification file')),
  ).action(run);
}
