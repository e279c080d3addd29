import {
  decimalParts,
  decimalWidths,
  flatHeadings,
  isAligned,
  placeHeadings,
  shownText,
  type TableCell,
  type TableModel,
} from '../table';
import { oneLine } from '../words';
import { wrapWords } from './page-fit';

const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** The columns that a text takes in a terminal. */
const widthOf = (text: string): number => [...text.replace(/\p{M}/gu, '').replace(WIDE, '..')].length;

function padded(text: string, width: number, centred: boolean): string {
  const spare = Math.max(0, width - widthOf(text));
  const before = centred ? Math.ceil(spare / 2) : 0;
  return ' '.repeat(before) + text + ' '.repeat(spare - before);
}

const widest = (rows: readonly (readonly string[])[], column: number): number =>
  rows.reduce((most, texts) => Math.max(most, widthOf(texts[column] ?? '')), 0);

/** A table for a terminal, in ASCII apart from the user's own words. */
export function tableToText(table: TableModel): string {
  const parts = decimalWidths(table);
  const textOf = (cell: TableCell, column: number): string => {
    if (!isAligned(cell)) return oneLine(cell.text) + (cell.stars ?? '');
    const [whole, fraction] = decimalParts(cell.text);
    const most = parts[column];
    return (
      whole.padStart(most.whole.length) + (fraction + (cell.stars ?? '')).padEnd((most.fraction + most.stars).length)
    );
  };
  const body = table.rows.map(({ kind, cells }) => (kind === 'panel' ? [] : cells.map(textOf)));
  const widths = table.columns.map((_, column) => widest(body, column));
  const header = table.header.map(placeHeadings);
  const spanned = (start: number, span: number): number =>
    widths.slice(start, start + span).reduce((total, width) => total + width + 2, -2);
  for (const { text, span, start } of [...header].reverse().flat()) {
    widths[start] += Math.max(0, widthOf(oneLine(text)) - spanned(start, span));
  }
  const fitted = (text: string, start: number, span = 1): string =>
    padded(text, spanned(start, span), table.columns[start] !== 'left');
  const rule = '-'.repeat(spanned(0, widths.length));
  const lines = [
    oneLine(table.title),
    rule,
    ...header.map((row) => row.map(({ text, span, start }) => fitted(oneLine(text), start, span)).join('  ')),
    rule,
    ...table.rows.flatMap(({ kind, ruleAbove, cells }, line) => [
      ...(ruleAbove ? [rule] : []),
      kind === 'panel' ? oneLine(cells[0].text) : body[line].map((text, column) => fitted(text, column)).join('  '),
    ]),
    rule,
    ...table.notes.flatMap((note) => wrapWords(oneLine(note), Math.max(80, rule.length))),
  ];
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}

export const escapeMarkdown = (text: string): string => oneLine(text).replace(/[\\`*_[\]<>|&#$~^{}]/g, '\\$&');

/** A pipe table, as GitHub and Pandoc read it. */
export function tableToMarkdown(table: TableModel): string {
  const textOf = (cell: TableCell): string =>
    (cell.numeric ? shownText(cell).replace('<', '\\<') : escapeMarkdown(cell.text)) + escapeMarkdown(cell.stars ?? '');
  const rows = [
    flatHeadings(table).map(escapeMarkdown),
    ...table.rows.map(({ kind, cells }) => (kind === 'panel' ? [`*${textOf(cells[0])}*`] : cells.map(textOf))),
  ];
  const widths = table.columns.map((_, column) => Math.max(3, widest(rows, column)));
  const centred = table.columns.map((alignment) => alignment !== 'left');
  const line = (texts: readonly string[]): string =>
    `| ${widths.map((width, column) => padded(texts[column] ?? '', width, centred[column])).join(' | ')} |`;
  const rules = widths.map((width, column) => `:${'-'.repeat(width - 2)}${centred[column] ? ':' : '-'}`);
  const [header, ...body] = rows.map(line);
  const notes = table.notes.map((note, place) => (place ? '' : '*Notes:* ') + escapeMarkdown(note));
  return `${[`**${escapeMarkdown(table.title)}**`, [header, line(rules), ...body].join('\n'), ...notes].join('\n\n')}\n`;
}
