import type { Command } from 'commander';

export function addServeCommand(program: Command): void {
  program
    .command('serve [project]')
    .description('Offer the app to a browser on this computer')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)', Number)
    // Loaded late, so that the other commands never load SQLite.
    .action(async (project, flags) => (await import('../serve')).serve(project, flags));
}
