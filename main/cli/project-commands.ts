import { type Command, Option } from 'commander';
import { reportFormats } from '../../projects/present/formats/choices';
import { threadsFlag } from './inputs';

/** Both load late, so that the other commands never pay for them. */
export function addProjectCommands(program: Command): void {
  program
    .command('project <file>')
    .description('List what a project holds, or export from it; stale results are recomputed first')
    .option('--link <folder>', 'write every table, figure and quoted number there, under lasting names')
    .option('--replication <folder>', 'write a replication folder, or a .zip')
    .option('--report <name>', 'export this report to --out')
    .addOption(
      new Option('--format <name>', 'of the report (default: by the name of --out)').choices(
        Object.keys(reportFormats),
      ),
    )
    .option('--out <file>', 'where the report goes')
    .action(async (file, flags) => (await import('./project')).exportProject(file, flags));
  program
    .command('replicate <folder>')
    .description('Recompute a replication folder and check every number')
    .option(...threadsFlag)
    .action(async (folder, flags) => (await import('./replicate')).replicate(folder, flags));
}
