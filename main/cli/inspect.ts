import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../engine/contract/errors';
import { counted } from '../../engine/contract/wording';
import { range } from '../../engine/numerics/vector';
import { inspect } from '../../projects/import/inspect';
import { addImportFlags, type ImportFlags, importWithFlags } from './import-flags';

interface InspectFlags extends ImportFlags {
  readonly json?: boolean;
  readonly rows?: readonly number[];
}

function rowList(text: string): number[] {
  if (/^\s*\d+(\s*,\s*\d+)*\s*$/.test(text)) return text.split(',').map(Number);
  throw new InvalidArgumentError('It must be row numbers from 0, separated by commas.');
}

async function run(path: string, flags: InspectFlags): Promise<void> {
  const imported = await importWithFlags(path, flags);
  const { rows } = imported.table;
  const beyond = flags.rows?.find((row) => row >= rows);
  if (beyond !== undefined)
    throw new InputError(`There is no row ${beyond}: the table has ${counted(rows, 'row')}, counted from 0.`);
  const inspection = inspect(imported, flags.rows ?? range(Math.min(rows, 3)));
  console.log(
    flags.json
      ? JSON.stringify(inspection)
      : (await import('./inspect-text')).inspectionToText(inspection, imported.table),
  );
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect <file>')
    .description('Show how a data file is read: its columns, some rows and every guess')
    .option('--json', 'print JSON')
    .option('--rows <list>', 'the rows to show, from 0 (default: 0,1,2)', rowList);
  addImportFlags(command).action(run);
}
