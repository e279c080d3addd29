import { typeset } from '../numbers';
import {
  decimalParts,
  type DecimalWidth,
  decimalWidths,
  isAligned,
  isGrouping,
  placeHeadings,
  shownText,
  type TableCell,
  type TableModel,
} from '../table';
import { escapeHtml } from '../words';

// Styles are inline, because Word and mail programs drop a style sheet from pasted HTML.
const PADDING = 'padding:2px 9px';
const HEAVY = '1.5px solid';
const LIGHT = '0.75px solid';

/** The width of a formatted number, in digits. */
export const digitWidth = (text: string, stars = ''): number =>
  [...typeset(text)].reduce((width, sign) => width + (/[\d]/.test(sign) ? 1 : /[.,()[\]]/.test(sign) ? 0.7 : 1.4), 0) +
  0.8 * stars.length;

function cellHtml(cell: TableCell, widest: DecimalWidth): string {
  const stars = cell.stars ? `<sup style="line-height:0">${cell.stars}</sup>` : '';
  if (!isAligned(cell)) return escapeHtml(shownText(cell)) + stars;
  const [whole, fraction] = decimalParts(cell.text).map((part) => escapeHtml(typeset(part)));
  const part = (html: string, side: string, width: number): string =>
    `<span style="display:inline-block;text-align:${side};min-width:${width.toFixed(1)}ch">${html}</span>`;
  return (
    part(whole, 'right', digitWidth(widest.whole)) +
    part(fraction + stars, 'left', digitWidth(widest.fraction, widest.stars))
  );
}

/** A `<table>` that needs no style sheet. `label` goes before the title: "Table 2". */
export function tableToHtml(table: TableModel, label?: string): string {
  const widths = decimalWidths(table);
  const across = `colspan="${table.columns.length}"`;
  const align = (column: number): string =>
    `${PADDING};text-align:${table.columns[column] === 'left' ? 'left' : 'center'}`;
  const header = table.header.map((row, line) => {
    const cells = placeHeadings(row).map(({ text, span, start }) => {
      const underlined = line === table.header.length - 1 || (isGrouping(row) && text);
      const rules = (line ? '' : `;border-top:${HEAVY}`) + (underlined ? `;border-bottom:${LIGHT}` : '');
      const style = `${align(start)};font-weight:normal;vertical-align:bottom${rules}`;
      return `<th scope="col"${span > 1 ? ` colspan="${span}"` : ''} style="${style}">${escapeHtml(text)}</th>`;
    });
    return `<tr>${cells.join('')}</tr>`;
  });
  const body = table.rows.map(({ kind, ruleAbove, cells }, line) => {
    const rules =
      (ruleAbove ? `;border-top:${LIGHT}` : '') + (line === table.rows.length - 1 ? `;border-bottom:${HEAVY}` : '');
    if (kind === 'panel')
      return `<tr><td ${across} style="${PADDING}${rules}"><i>${escapeHtml(cells[0].text)}</i></td></tr>`;
    const html = cells.map((cell, column) => {
      const style = align(column) + (cell.numeric ? ';white-space:nowrap' : '') + rules;
      return `<td style="${style}">${cellHtml(cell, widths[column])}</td>`;
    });
    return `<tr>${html.join('')}</tr>`;
  });
  const notes = table.notes.map((note, place) => (place ? '' : '<i>Notes:</i> ') + escapeHtml(note)).join('<br>');
  // A cell of no width takes the table's, so long notes wrap and do not stretch it.
  const footer = `<tfoot><tr><td ${across} style="padding:5px 0 0;font-size:85%;max-width:0">${notes}</td></tr></tfoot>`;
  return [
    '<table style="border-collapse:collapse;font-variant-numeric:tabular-nums;min-width:55%">',
    `<caption style="text-align:left;padding-bottom:5px">${label ? `<b>${label}.</b> ` : ''}${escapeHtml(table.title)}</caption>`,
    `<thead>\n${header.join('\n')}\n</thead>`,
    `<tbody>\n${body.join('\n')}\n</tbody>`,
    ...(notes ? [footer] : []),
    '</table>',
  ].join('\n');
}
