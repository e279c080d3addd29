import {
  AlignmentType,
  BorderStyle,
  Document,
  HeadingLevel,
  ImageRun,
  type IParagraphOptions,
  type ISectionOptions,
  Packer,
  PageOrientation,
  Paragraph,
  Table,
  TableBorders,
  TableCell,
  TableLayoutType,
  TableRow,
  TabStopType,
  TextRun,
  VerticalAlign,
  WidthType,
} from 'docx';
import { PIXELS_PER_INCH } from '../present/figure-settings';
import { digitWidth } from '../present/formats/html';
import { fitsOnePage, fitTable, spreadWidths, type TableFit } from '../present/formats/page-fit';
import {
  figureCaption,
  isLandscape,
  type Manuscript,
  pageOf,
  type Part,
  partLabels,
  withReferences,
} from '../present/manuscript';
import { decimalWidths, isAligned, isGrouping, placeHeadings, shownText } from '../present/table';
import { oneLine } from '../present/words';
import type { Exported } from './files';

/** Word measures lengths in twentieths of a point, and type in half points. */
const TWIPS = 20;
const POINTS = { normal: 10.5, small: 9.5, footnote: 9, script: 8 };
const CELL_MARGIN = 40;
const HEAVY = { style: BorderStyle.SINGLE, size: 8, color: '000000' };
const LIGHT = { ...HEAVY, size: 4 };

const captioned = (label: string | undefined, text: string, options: IParagraphOptions): Paragraph =>
  new Paragraph({
    style: 'Caption',
    children: [...(label ? [new TextRun({ text: `${label}. `, bold: true })] : []), new TextRun(oneLine(text))],
    ...options,
  });

function tableRows(fit: TableFit, widths: readonly number[]): TableRow[] {
  const { table, size } = fit;
  const keptWhole = fitsOnePage(fit);
  const { header, rows, columns } = table;
  const run = (text: string, style: object = {}): TextRun =>
    new TextRun({ text: oneLine(text), size: 2 * POINTS[size], ...style });
  const sideOf = (column: number): IParagraphOptions => ({
    alignment: columns[column] === 'left' ? AlignmentType.LEFT : AlignmentType.CENTER,
  });
  // In a cell, Word aligns a number on a lone decimal tab stop with no tab typed.
  const stops = decimalWidths(table).map(({ whole, fraction, stars }, column) => {
    const lean = ((digitWidth(whole) - digitWidth(fraction, stars)) * POINTS[size] * TWIPS) / 4;
    return { tabStops: [{ type: TabStopType.DECIMAL, position: Math.round(widths[column] / 2 + lean - CELL_MARGIN) }] };
  });
  const cell = (paragraph: IParagraphOptions, start: number, span: number, options: object): TableCell =>
    new TableCell({
      children: [new Paragraph({ style: 'TableText', ...paragraph })],
      width: { size: widths.slice(start, start + span).reduce((a, b) => a + b), type: WidthType.DXA },
      ...(span > 1 && { columnSpan: span }),
      ...options,
    });
  const head = header.map((row, line) => {
    const children = placeHeadings(row).map(({ text, span, start }) => {
      const border = text && isGrouping(row) ? { border: { bottom: LIGHT }, indent: { left: 40, right: 40 } } : {};
      const borders = { ...(line === 0 && { top: HEAVY }), ...(line === header.length - 1 && { bottom: LIGHT }) };
      const paragraph = { ...sideOf(start), ...border, keepNext: true, children: [run(text)] };
      return cell(paragraph, start, span, { borders, verticalAlign: VerticalAlign.BOTTOM });
    });
    return new TableRow({ tableHeader: true, cantSplit: true, children });
  });
  const body = rows.map(({ kind, ruleAbove, cells }, line) => {
    const borders = { ...(ruleAbove && { top: LIGHT }), ...(line === rows.length - 1 && { bottom: HEAVY }) };
    const keepNext = keptWhole || line === rows.length - 1 || kind === 'panel' || rows[line + 1]?.kind === 'beneath';
    const children = cells.map((one, column) => {
      const stars = one.stars ? [run(one.stars)] : [];
      const runs = [run(shownText(one), kind === 'panel' ? { italics: true } : {}), ...stars];
      const paragraph = { ...(isAligned(one) ? stops[column] : sideOf(column)), keepNext, children: runs };
      return cell(paragraph, column, kind === 'panel' ? columns.length : 1, { borders });
    });
    return new TableRow({ cantSplit: true, children });
  });
  return [...head, ...body];
}

function wordTable(fit: TableFit, label: string | undefined, pageWidth: number): (Paragraph | Table)[] {
  const widths = spreadWidths(fit, pageWidth * TWIPS).map(Math.floor);
  const size = widths.reduce((a, b) => a + b);
  const side = Math.round((pageWidth * TWIPS - size) / 2);
  const indent = { left: side, right: side };
  const notes = (fit.table.notes.length ? fit.table.notes : ['']).map((note, place) => {
    const lead = place || !note ? [] : [new TextRun({ text: 'Notes: ', italics: true })];
    return new Paragraph({ style: 'TableNotes', indent, children: [...lead, new TextRun(oneLine(note))] });
  });
  const table = new Table({
    rows: tableRows(fit, widths),
    columnWidths: widths,
    width: { size, type: WidthType.DXA },
    layout: TableLayoutType.FIXED,
    alignment: AlignmentType.CENTER,
    borders: TableBorders.NONE,
    margins: { left: CELL_MARGIN, right: CELL_MARGIN },
  });
  return [captioned(label, fit.table.title, { keepNext: true, indent }), table, ...notes];
}

async function wordFigure(
  part: Part & { kind: 'figure' },
  label: string | undefined,
  warnings: string[],
): Promise<Paragraph[]> {
  const [{ drawFigure, scaleToFit }, { drawingToPng }] = await Promise.all([import('./svg'), import('./png')]);
  const drawing = drawFigure(part.figure, part.settings);
  const png = await drawingToPng(drawing);
  warnings.push(...png.warnings);
  const scale = scaleToFit(drawing) * PIXELS_PER_INCH;
  const name = oneLine(part.figure.title);
  const image = new ImageRun({
    type: 'png',
    data: png.content,
    transformation: { width: drawing.width * scale, height: drawing.height * scale },
    altText: { name, description: name },
  });
  return [
    new Paragraph({
      alignment: AlignmentType.CENTER,
      keepNext: true,
      spacing: { before: 160, after: 0 },
      children: [image],
    }),
    captioned(label, figureCaption(part.figure), { spacing: { before: 60, after: 240 } }),
  ];
}

const heading = (size: number, before: number): object => ({
  run: { size, bold: true, color: '000000' },
  paragraph: { keepNext: true, spacing: { before, after: 120 } },
});

const STYLES = {
  default: {
    document: { run: { font: 'Times New Roman', size: 22 }, paragraph: { spacing: { after: 140 } } },
    title: heading(38, 0),
    heading1: heading(28, 280),
  },
  paragraphStyles: [
    { id: 'Caption', name: 'caption', run: { size: 21 }, paragraph: { spacing: { before: 240, after: 80 } } },
    { id: 'TableText', name: 'Table Text', paragraph: { spacing: { before: 25, after: 25 } } },
    {
      id: 'TableNotes',
      name: 'Table Notes',
      run: { size: 18 },
      paragraph: { spacing: { before: 70, after: 200 }, contextualSpacing: true },
    },
  ],
};

export async function manuscriptToWord(manuscript: Manuscript): Promise<Exported<Uint8Array>> {
  const { title, author } = manuscript;
  const { width, height, margin } = pageOf(manuscript);
  const labels = partLabels(manuscript);
  const warnings: string[] = [];
  const sections: { landscape: boolean; children: (Paragraph | Table)[] }[] = [];
  const add = (children: (Paragraph | Table)[], landscape = false): void => {
    if (sections.at(-1)?.landscape === landscape) sections.at(-1)!.children.push(...children);
    else sections.push({ landscape, children });
  };
  if (title || manuscript.parts.length === 0)
    add([new Paragraph({ heading: HeadingLevel.TITLE, text: oneLine(title) })]);
  if (author) add([new Paragraph(oneLine(author))]);
  for (const [place, part] of withReferences(manuscript).entries()) {
    const landscape = isLandscape(part);
    if (part.kind === 'table') {
      const room = (landscape ? height : width) - 2 * margin;
      for (const fit of fitTable(part.table, landscape)) add(wordTable(fit, labels[place], room), landscape);
    } else if (part.kind === 'figure') add(await wordFigure(part, labels[place], warnings));
    else
      add([
        new Paragraph({
          text: oneLine(part.text),
          ...(part.kind === 'heading' && { heading: HeadingLevel.HEADING_1 }),
        }),
      ]);
  }
  const [across, down, edge] = [width, height, margin].map((points) => Math.round(points * TWIPS));
  const section = ({ landscape, children }: (typeof sections)[number]): ISectionOptions => {
    const size = {
      width: across,
      height: down,
      orientation: landscape ? PageOrientation.LANDSCAPE : PageOrientation.PORTRAIT,
    };
    return { children, properties: { page: { size, margin: { top: edge, right: edge, bottom: edge, left: edge } } } };
  };
  const about = { title: oneLine(title), creator: oneLine(author || 'Paneldesk'), lastModifiedBy: 'Paneldesk' };
  const content = await Packer.toBuffer(new Document({ ...about, styles: STYLES, sections: sections.map(section) }));
  return { content, warnings: [...new Set(warnings)] };
}
