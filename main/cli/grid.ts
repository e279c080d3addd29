import type { Command } from 'commander';
import { addImportFlags } from './import-flags';
import { threadsFlag } from './inputs';

const addWorkFlags = (command: Command): Command =>
  addImportFlags(
    command
      .option('--data <file>', 'the data file')
      .option('--json', 'print everything, as JSON')
      .option('--shard <part/of>', 'run only one part of the work, such as 2/8')
      .option('--job <file>', 'the job.json of an exported job folder, which says how to read its data')
      .option(...threadsFlag)
      .option('--timing', 'report the time taken on standard error'),
  );

export function addGridCommands(program: Command): void {
  addWorkFlags(
    program
      .command('grid <grid>')
      .description('Run every combination of the choices in a grid file')
      .option('--brief', 'leave figures and costly side tables out of the JSON'),
  ).action(async (path, flags) => (await import('./grid-run')).runGridFile(path, flags));
  // Only job folders call this; people use `sensitivity --panel calibration`.
  addWorkFlags(program.command('calibration-laws <input>', { hidden: true })).action(async (path, flags) =>
    (await import('./grid-run')).runLawsFile(path, flags),
  );
}
