// Every export goes through these three functions. Each loads only the libraries that its format needs.

import type { Figure } from '../../engine/contract/figure';
import type { FigureSettings } from '../present/figure-settings';
import type { FigureFormat, ReportFormat, TableFormat } from '../present/formats/choices';
import { figureToCsv, tablesToCsv } from '../present/formats/csv';
import { type LatexOptions, latexWarnings, tableToLatex } from '../present/formats/latex';
import { tableToMarkdown, tableToText } from '../present/formats/text';
import { type Manuscript, tablesAlone } from '../present/manuscript';
import type { TableModel } from '../present/table';
import type { Content, Exported, Folder } from './files';
import { manuscriptToHtml } from './web-page';

const plain = (content: Content): Exported => ({ content, warnings: [] });

/** Excel reads a CSV file as UTF-8 only when it starts with a byte order mark. */
export const csvFile = (csv: string): string => (/^[\n -~]*$/.test(csv) ? csv : `\uFEFF${csv}`);

export async function exportTables(
  tables: readonly TableModel[],
  format: TableFormat,
  options: LatexOptions = {},
): Promise<Exported> {
  switch (format) {
    case 'latex': {
      const content = tableToLatex(tables, options);
      return { content, warnings: latexWarnings(content) };
    }
    case 'text':
      return plain(tables.map(tableToText).join('\n'));
    case 'markdown':
      return plain(tables.map(tableToMarkdown).join('\n'));
    case 'csv':
      return plain(csvFile(tablesToCsv(tables)));
    case 'xlsx':
      return plain((await import('./excel')).tablesToExcel(tables));
    default:
      return exportDocument(tablesAlone(tables, options), format);
  }
}

export async function exportFigure(
  figure: Figure,
  format: FigureFormat,
  settings: FigureSettings = {},
): Promise<Exported> {
  if (format === 'csv') return plain(csvFile(figureToCsv(figure)));
  const drawing = (await import('./svg')).drawFigure(figure, settings);
  if (format === 'svg') return plain(drawing.svg);
  if (format === 'png') return (await import('./png')).drawingToPng(drawing, settings.dpi);
  return (await import('./pdf/printer')).drawingToPdf(drawing);
}

async function exportDocument(manuscript: Manuscript, format: Exclude<ReportFormat, 'latex'>): Promise<Exported> {
  if (format === 'html') return plain(await manuscriptToHtml(manuscript));
  if (format === 'docx') return (await import('./word')).manuscriptToWord(manuscript);
  return (await import('./pdf')).manuscriptToPdf(manuscript);
}

/** One file, or for LaTeX a folder. */
export async function exportReport(manuscript: Manuscript, format: ReportFormat): Promise<Exported<Content | Folder>> {
  if (format === 'latex') return (await import('./latex-folder')).manuscriptToLatex(manuscript);
  return exportDocument(manuscript, format);
}
