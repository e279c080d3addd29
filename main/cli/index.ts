import { Command, CommanderError } from 'commander';
import { toFailure } from '../../engine/contract/errors';
import { addGridCommands } from './grid';
import { addInspectCommand } from './inspect';
import { addMethodsCommand } from './methods';
import { addProjectCommands } from './project-commands';
import { addRunCommand } from './run';
import { addSensitivityCommand } from './sensitivity';
import { addServeCommand } from './serve';

const program = new Command('paneldesk').description('Panel econometrics from the command line.').exitOverride();
addRunCommand(program);
addSensitivityCommand(program);
addGridCommands(program);
addInspectCommand(program);
addMethodsCommand(program);
addProjectCommands(program);
addServeCommand(program);

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const { kind, message } = toFailure(error);
  console.error(kind === 'input' ? message : error);
  process.exitCode = kind === 'input' ? 2 : 1;
});
