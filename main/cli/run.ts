import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { runSpec } from '../../engine';
import { parseSpec } from '../../engine/contract/check-spec';
import { readTable } from '../../projects/import';
import { createPool } from '../jobs/pool';

interface RunFlags {
  readonly data?: string;
  readonly threads?: number;
  readonly timing?: boolean;
}

async function run(specPath: string, { data, threads, timing }: RunFlags): Promise<void> {
  const spec = parseSpec(JSON.parse(await readFile(specPath, 'utf8')));
  const started = performance.now();
  const table = data === undefined ? undefined : await readTable(data);
  const read = performance.now();
  const pool = createPool(threads);
  const result = await runSpec(spec, table, pool).finally(pool.close);
  const seconds = (ms: number): string => (ms / 1000).toFixed(3);
  if (timing) console.error(`read ${seconds(read - started)} s, estimate ${seconds(performance.now() - read)} s`);
  console.log(JSON.stringify(result));
}

export function addRunCommand(program: Command): void {
  program
    .command('run <spec>')
    .description('Run the analysis in a specification file')
    .option('--data <file>', 'the data file')
    .option('--json', 'print the whole result as JSON')
    .option('--threads <count>', 'threads to use (default: all cores)', Number)
    .option('--timing', 'report the time taken on standard error')
    .action(run);
}
