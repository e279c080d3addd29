import type { Content, ContentText, TableCell as PdfCell } from 'pdfmake/interfaces';
import { fitsOnePage, fitTable, spreadWidths, type TableFit } from '../../present/formats/page-fit';
import { typeset } from '../../present/numbers';
import {
  decimalParts,
  decimalWidths,
  isAligned,
  isGrouping,
  placeHeadings,
  shownText,
  type TableCell,
  type TableModel,
} from '../../present/table';
import type { Printer } from './printer';

const POINTS = { normal: 9.5, small: 8.7, footnote: 8, script: 7.4 };
const PADDING = 2;

interface Page {
  /** Of the text, in points. */
  readonly width: number;
  readonly landscape: boolean;
}

export const labelled = (label: string | undefined, text: ContentText[]): ContentText[] =>
  label ? [{ text: `${label}. `, bold: true }, ...text] : text;

function cellRows({ table, size }: TableFit, widths: readonly number[], printer: Printer): PdfCell[][] {
  const sideOf = (column: number): 'left' | 'center' => (table.columns[column] === 'left' ? 'left' : 'center');
  const measure = (text: string): number => printer.typesetter.width(typeset(text)) * POINTS[size];
  const points = decimalWidths(table).map(({ whole, fraction, stars }, column) => {
    return (widths[column] - measure(whole + fraction + stars)) / 2 + measure(whole);
  });
  const bodyCell = (cell: TableCell, column: number): PdfCell => {
    const text = printer.text(shownText(cell) + (cell.stars ?? ''));
    if (!isAligned(cell)) return { text, alignment: sideOf(column) };
    return { text, noWrap: true, margin: [points[column] - measure(decimalParts(cell.text)[0]), 0, -20, 0] };
  };
  const spanning = (cell: object, colSpan: number): PdfCell[] => [
    { ...cell, colSpan } as PdfCell,
    ...Array.from({ length: colSpan - 1 }, () => ({})),
  ];
  const header = table.header.map((row) =>
    placeHeadings(row).flatMap(({ text, span, start }) => {
      const heading = { text: printer.text(text), alignment: sideOf(start) };
      if (!text || !isGrouping(row)) return spanning({ ...heading, verticalAlignment: 'bottom' }, span);
      const x2 = widths.slice(start, start + span).reduce((total, width) => total + width + 2 * PADDING, -3 * PADDING);
      const rule = { canvas: [{ type: 'line', x1: PADDING, y1: 2, x2, y2: 2, lineWidth: 0.4 }] };
      return spanning({ stack: [heading, rule] }, span);
    }),
  );
  const body = table.rows.map(({ kind, cells }) =>
    kind === 'panel'
      ? spanning({ text: printer.text(cells[0].text), italics: true }, widths.length)
      : cells.map(bodyCell),
  );
  return [...header, ...body];
}

function tablePart(
  fit: TableFit,
  label: string | undefined,
  { width: pageWidth, landscape }: Page,
  printer: Printer,
): Content {
  const { title, header, rows, notes } = fit.table;
  const outer = spreadWidths(fit, pageWidth);
  const widths = outer.map((width) => width - 2 * PADDING);
  const side = (pageWidth - outer.reduce((a, b) => a + b)) / 2;
  const last = header.length + rows.length;
  const ruled = (line: number): boolean => line === header.length || rows[line - header.length]?.ruleAbove === true;
  const isBeneath = (line: number): boolean => rows[line - header.length]?.kind === 'beneath';
  return {
    margin: [side, 8, side, 14],
    // pdfmake drops whatever part of an unbreakable block overflows its page.
    unbreakable: fitsOnePage(fit, landscape),
    lineHeight: 1,
    stack: [
      { text: labelled(label, printer.text(title)), margin: [0, 0, 0, 5], headlineLevel: 2 },
      {
        fontSize: POINTS[fit.size],
        table: { widths, headerRows: header.length, dontBreakRows: true, body: cellRows(fit, widths, printer) },
        layout: {
          vLineWidth: () => 0,
          hLineWidth: (line) => (line === 0 || line === last ? 0.9 : ruled(line) ? 0.45 : 0),
          paddingLeft: () => PADDING,
          paddingRight: () => PADDING,
          paddingTop: (line) => (line === 0 || ruled(line) ? 4 : isBeneath(line) ? 0.5 : 2),
          paddingBottom: (line) => (line === last - 1 || ruled(line + 1) ? 4 : isBeneath(line + 1) ? 0.5 : 2),
        },
      },
      ...notes.map((note, place): Content => {
        const lead = place ? [] : [{ text: 'Notes: ', italics: true }];
        return {
          text: [...lead, ...printer.text(note)],
          fontSize: 8,
          lineHeight: 1.15,
          margin: [0, place ? 1 : 4, 0, 0],
        };
      }),
    ],
  };
}

export const pdfTable = (table: TableModel, label: string | undefined, page: Page, printer: Printer): Content[] =>
  fitTable(table, page.landscape).map((fit) => tablePart(fit, label, page, printer));
