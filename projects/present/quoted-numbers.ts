import { InputError } from '../../engine/contract/errors';
import { fieldLabel, scalarLabel } from '../../engine/contract/labels';
import { headlineRow, numberAt, type Result, type Row } from '../../engine/contract/result';
import { quoted } from '../../engine/contract/wording';
import { latexNumber } from './formats/latex-text';
import type { Entry } from './layout';
import { formatFixed } from './numbers';
import { isBulky } from './result-report';
import { resultTables, rowCell, rowLabel, scalarCell } from './result-tables';
import { capitalised, oneLine, spelledOut } from './words';

/** A number that a paper's text quotes through a LaTeX command. */
export interface QuotedNumber {
  /** Letters only. */
  readonly command: string;
  readonly analysis: string;
  /** The name of a scalar, or a table, term and field. */
  readonly path: readonly string[];
  readonly digits?: number;
}

export const COMMAND_NAME = /^[A-Za-z]+$/;

const DIGITS = ['Zero', 'One', 'Two', 'Three', 'Four', 'Five', 'Six', 'Seven', 'Eight', 'Nine'];
const HEADLINE_FIELDS = { estimate: 'Estimate', se: 'SE', lower: 'Lower', upper: 'Upper', p: 'P' };
const COUNTS = ['observations', 'units', 'clusters'];

/** "main-spec-2" -> "MainSpecTwo", since a command's name has letters only. */
export const commandStem = (name: string): string =>
  name
    .split('-')
    .map((word) => capitalised(word).replace(/\d/g, (digit) => DIGITS[Number(digit)]))
    .join('');

/** The numbers that every analysis gets a command for: its headline estimate and its sample size. */
export function usualNumbers(stem: string, { id, result }: Entry): QuotedNumber[] {
  if (!result) return [];
  const row = headlineRow(result);
  const table = result.tables.effect?.includes(row!) ? 'effect' : 'coefficients';
  return [
    ...Object.entries(HEADLINE_FIELDS).flatMap(([field, suffix]) =>
      numberAt(row, field) === undefined
        ? []
        : { command: stem + suffix, analysis: id, path: [table, row!.term, field] },
    ),
    ...COUNTS.flatMap((name) =>
      name in result.scalars ? { command: stem + capitalised(name), analysis: id, path: [name] } : [],
    ),
  ];
}

/** Every number of a result that is worth offering, with its name. */
export function quotableNumbers({ method, result }: Entry): { path: string[]; label: string }[] {
  if (!result) return [];
  const numeric = (row: Row): string[] =>
    Object.keys(row).filter((field) => field !== 'term' && numberAt(row, field) !== undefined);
  const cells = resultTables(result, method).flatMap((table) =>
    (isBulky(table) ? [] : result.tables[table.id]!).flatMap((row) =>
      numeric(row).map((field) => ({
        path: [table.id, row.term, field],
        label: `${rowLabel(result, method, table.id, row)}: ${fieldLabel(method, table.id, field) ?? spelledOut(field)} (${table.title})`,
      })),
    ),
  );
  const scalars = numeric({ ...result.scalars, term: '' }).map((name) => ({
    path: [name],
    label: scalarLabel(method, name) ?? spelledOut(name),
  }));
  return [...cells, ...scalars];
}

/** The number as its table shows it, or to `digits` places. Undefined when the result has no such number. */
export function quotedText({ path, digits }: QuotedNumber, result: Result): string | undefined {
  const [table, term, field] = path;
  const rows = Object.hasOwn(result.tables, table) ? result.tables[table]! : [];
  const place = rows.findIndex((row) => row.term === term);
  const cell =
    path.length === 1 ? scalarCell(table, result.scalars[table]) : place < 0 ? undefined : rowCell(rows, place, field);
  if (!cell?.numeric) return undefined;
  if (digits === undefined || cell.value === undefined) return cell.text;
  return formatFixed(cell.value, digits);
}

/** A `\newcommand` for each number. They work in text and in mathematics. */
export function numbersToLatex(numbers: readonly QuotedNumber[], entries: readonly Entry[]): string {
  const seen = new Set<string>();
  const lines = numbers.map((number) => {
    const { command, analysis, path } = number;
    const entry = entries.find(({ id }) => id === analysis);
    const text = entry?.result && quotedText(number, entry.result);
    if (text === undefined) {
      const cause = entry ? `${quoted(entry.name)} has no such number` : 'its analysis was deleted';
      throw new InputError(`\\${command} cannot be written: ${cause}. Choose another number for it, or remove it.`);
    }
    if (seen.has(command)) throw new InputError(`Two numbers are both called \\${command}. Rename one.`);
    seen.add(command);
    const math = latexNumber(text).replaceAll('$', '').replaceAll(',', '{,}');
    return `\\newcommand{\\${command}}{\\ensuremath{${math}}} % ${oneLine(`${entry!.name}: ${path.join(', ')}`)}\n`;
  });
  return `% Written by Paneldesk. The next update replaces this file.\n${lines.join('')}`;
}
