import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, runSpec, type Spec, type Table } from '../../engine';
import { parseSpec } from '../../engine/contract/check-spec';
import type { Host } from '../../engine/contract/task';
import { addImportFlags, type ImportFlags } from './import-flags';
import { readJson } from './inputs';
import { addRunFlags, chooseFormat, type RunFlags } from './run-flags';
import { withData } from './work';

/** Reads the specification and the data, and gives them to `work` with threads and a progress bar. */
export async function withInputs<T>(
  specPath: string,
  flags: RunFlags & ImportFlags,
  work: (spec: Spec, table: Table | undefined, host: Host) => Promise<T>,
): Promise<T> {
  const { data, out } = flags;
  if (out !== undefined && [specPath, data].some((input) => input !== undefined && resolve(input) === resolve(out))) {
    throw new InputError(`--out would overwrite "${out}", which this run reads. Choose another name.`);
  }
  const spec = parseSpec(await readJson(specPath, 'specification file'));
  return withData(flags, (table, host) => work(spec, table, host));
}

async function run(specPath: string, flags: RunFlags & ImportFlags): Promise<void> {
  const format = chooseFormat(flags);
  const { spec, table, result } = await withInputs(specPath, flags, async (spec, table, host) => ({
    spec,
    table,
    result: await runSpec(spec, table, host),
  }));
  if (flags.scripts !== undefined)
    await (await import('./run-output')).writeScripts(spec, table, result, flags.scripts);
  if (format === 'json' && flags.out === undefined) console.log(JSON.stringify(result));
  else await (await import('./run-output')).writeResult(spec, result, format, flags);
}

export function addRunCommand(program: Command): void {
  addImportFlags(
    addRunFlags(program.command('run <spec>').description('Run the analysis in a specification file')),
  ).action(run);
}
