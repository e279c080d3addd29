import { type Command, Option } from 'commander';
import { reportFormats } from '../../projects/present/formats/choices';
import { numberFlag, threadsFlag } from './inputs';

/** Both load late, so that the other commands never pay for them. */
export function addProjectCommands(program: Command): void {
  program
    .command('project <file>')
    .description('List what a project holds, recompute or check it, or export from it')
    .option('--rerun', 'compute and store every analysis and grid that is stale')
    .option('--verify', 'recompute every stored analysis and grid, and compare each number')
    .option('--item <name>', 'the grid, or the dashboard with the calibration, for the next three flags')
    .option('--job-array <folder>', 'write it there as a Slurm job folder, or a .zip')
    .option('--shards <count>', 'tasks in that job array (default: 8)', numberFlag({ min: 1, max: 1000 }, true))
    .option('--merge <files...>', 'merge the shards that the cluster wrote')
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
