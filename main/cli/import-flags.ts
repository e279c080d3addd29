import { type Command, InvalidArgumentError } from 'commander';
import { listed } from '../../engine/contract/wording';
import type { Table } from '../../engine/panel/table';
import { type Imported, importFile, type ImportOptions } from '../../projects/import';
import type { ColumnType, DecimalMark } from '../../projects/import/options';
import { numberFlag } from './inputs';

export interface ImportFlags extends Omit<ImportOptions, 'decimal' | 'thousands' | 'types'> {
  readonly decimalMark?: DecimalMark;
  readonly thousandsMark?: string;
  readonly type?: ImportOptions['types'];
}

/** Takes a choice's name, or the choice itself. */
const oneOf =
  <T extends string>(choices: Readonly<Record<string, T>>) =>
  (text: string): T => {
    const found = Object.entries(choices).find((choice) => choice.includes(text));
    if (found) return found[1];
    throw new InvalidArgumentError(`It must be ${listed(Object.keys(choices), Infinity, 'or')}.`);
  };

const delimiter = (text: string): string =>
  /^[!#-/:-@\\^|~]$/.test(text)
    ? text
    : oneOf({ comma: ',', semicolon: ';', tab: '\t', pipe: '|', space: ' ' })(text.replace('\\t', 'tab'));

function columnType(text: string, earlier: ImportOptions['types']): ImportOptions['types'] {
  const [, name, type] = /^(.+)=(number|text|time)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as COLUMN=number, COLUMN=text or COLUMN=time.');
  return { ...earlier, [name]: type as ColumnType };
}

const count = numberFlag({ min: 0, max: 1e6 }, true);

/** One flag for each thing that the importer guesses. */
export const addImportFlags = (command: Command): Command =>
  command
    .optionsGroup('Reading the data (guessed from the file unless given):')
    .option('--sheet <name>', 'the sheet of a workbook, or the table of an archive or R workspace')
    .option('--encoding <name>', 'such as utf-8, windows-1252 or shift_jis')
    .option('--delimiter <mark>', 'comma, semicolon, tab, pipe, space or another sign', delimiter)
    .option('--decimal-mark <mark>', 'point or comma', oneOf({ point: '.', comma: ',' }))
    .option(
      '--thousands-mark <mark>',
      'comma, point, space, apostrophe or none',
      oneOf({ comma: ',', point: '.', space: ' ', apostrophe: "'", none: '' }),
    )
    .option('--header-line <number>', 'the line with the column names, from 1; 0 if there is none', count)
    .option('--subheader-rows <count>', 'rows of units to leave out under the header', count)
    .option('--footer-rows <count>', 'rows of notes or totals to leave out at the end', count)
    .option(
      '--missing <marker>',
      'a further missing marker, such as -999; may be repeated',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('--date-order <order>', 'dmy or mdy, for dates such as 03/04/2020', oneOf({ dmy: 'dmy', mdy: 'mdy' }))
    .option('--type <column=type>', 'read a column as number, text or time; may be repeated', columnType)
    .option('--pad-rows', 'fill lines that have too few cells with missing values')
    .option('--match-case', 'keep ids apart that differ only in letter case');

export function importWithFlags(path: string, flags: ImportFlags): Promise<Imported> {
  const { sheet, encoding, delimiter, headerLine, subheaderRows, footerRows, missing, dateOrder, padRows, matchCase } =
    flags;
  const renamed = { decimal: flags.decimalMark, thousands: flags.thousandsMark, types: flags.type };
  return importFile(path, {
    sheet,
    encoding,
    delimiter,
    headerLine,
    subheaderRows,
    footerRows,
    missing,
    dateOrder,
    padRows,
    matchCase,
    ...renamed,
  });
}

/** The data for an analysis. What the importer left out or reinterpreted is said on standard error. */
export async function readData(path: string, flags: ImportFlags): Promise<Table> {
  const { table, report } = await importWithFlags(path, flags);
  for (const warning of report.warnings) console.error(`Note: ${warning}`);
  return table;
}
