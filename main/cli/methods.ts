import type { Command } from 'commander';

export function addMethodsCommand(program: Command): void {
  program
    .command('methods [id]')
    .description('List the methods, or show the columns and options of one')
    .option('--json', 'the declarations as JSON')
    .option('--example <folder>', "write the method's worked example there, as spec.json and data.csv")
    .action(async (id, flags) => (await import('./method-help')).showMethods(id, flags));
}
