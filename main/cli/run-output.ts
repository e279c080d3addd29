import { findMethod, InputError, type Result, type Spec, type Table } from '../../engine';
import { counted, quoted, suggestion } from '../../engine/contract/wording';
import { equivalentScripts } from '../../engine/equivalents';
import { exportFigure, exportReport, exportTables } from '../../projects/export';
import { type Content, type Exported, type Folder, nameGiver, writeExport } from '../../projects/export/files';
import { scriptFiles } from '../../projects/export/script-files';
import { reference } from '../../projects/present/citations';
import type { FigureFormat, ReportFormat, TableFormat } from '../../projects/present/formats/choices';
import { wrapWords } from '../../projects/present/formats/page-fit';
import { tableToText } from '../../projects/present/formats/text';
import { allTables, isBulky, resultReport } from '../../projects/present/result-report';
import type { TableModel } from '../../projects/present/table';
import { oneLine, slug } from '../../projects/present/words';
import type { RunFlags } from './run-flags';

export function pick<T extends { readonly id: string }>(all: readonly T[], ids: string, what: string): T[] {
  return ids.split(',').map((id) => {
    const found = all.find((candidate) => candidate.id === id.trim());
    if (found) return found;
    throw new InputError(
      `This result has no ${what} ${quoted(id)}. ${suggestion(
        id,
        all.map((one) => one.id),
      )}`,
    );
  });
}

/** A paragraph for a terminal. */
export const wrapped = (text: string, lead = '', indent = lead.length): string =>
  `${lead}${wrapWords(oneLine(text), 100 - indent).join(`\n${' '.repeat(indent)}`)}\n`;

function resultText(result: Result, tables: readonly TableModel[]): string {
  const method = findMethod(result.method);
  const list = (heading: string, items: readonly string[]): string[] =>
    items.length ? [`${heading}\n${items.map((item) => wrapped(item, '- ')).join('')}`] : [];
  const omitted = tables
    .filter(isBulky)
    .map(({ id, title, rows }) => `${title}, ${counted(rows.length, 'row')}: --table ${id}`);
  return [
    `${method.title}\n${wrapped(result.headline ?? '')}`,
    ...list('Warnings', result.warnings),
    ...tables.filter((table) => !isBulky(table)).map(tableToText),
    ...list('Conventions', result.conventions),
    ...list('Also available', [
      ...omitted,
      ...(result.figures ?? []).map(({ id, title }) => `${title}: --figure ${id}`),
    ]),
    ...list('Cite', method.citations.map(reference)),
  ].join('\n');
}

export async function figureFiles(
  result: Pick<Result, 'figures'>,
  format: FigureFormat,
  flags: RunFlags,
): Promise<Exported<Content | Folder>> {
  const { figures = [] } = result;
  if (figures.length === 0) throw new InputError('This result has no figures.');
  if (flags.figure !== 'all') {
    const [figure, another] = pick(figures, flags.figure!, 'figure');
    if (another) throw new InputError('--figure takes one figure, or "all".');
    return exportFigure(figure, format, flags);
  }
  const unique = nameGiver();
  const files = await Promise.all(figures.map((figure) => exportFigure(figure, format, flags)));
  return {
    content: new Map(files.map(({ content }, place) => [`${unique(slug(figures[place].id))}.${format}`, content])),
    warnings: [...new Set(files.flatMap(({ warnings }) => warnings))],
  };
}

async function render(
  spec: Spec,
  result: Result,
  format: string,
  flags: RunFlags,
): Promise<Exported<Content | Folder>> {
  if (format === 'json') return { content: `${JSON.stringify(result)}\n`, warnings: [] };
  if (flags.figure !== undefined) return figureFiles(result, format as FigureFormat, flags);
  const method = findMethod(result.method);
  const all = allTables(result, method);
  const chosen = flags.table === undefined ? undefined : pick(all, flags.table, 'table');
  if (flags.report) {
    const entry = { id: method.id, name: method.title, method, spec, result };
    return exportReport(
      resultReport(entry, chosen ?? all.filter((table) => !isBulky(table)), flags),
      format as ReportFormat,
    );
  }
  if (format === 'text' && !chosen) return { content: resultText(result, all), warnings: [] };
  return exportTables(chosen ?? all, format as TableFormat, flags);
}

export const writeResult = async (spec: Spec, result: Result, format: string, flags: RunFlags): Promise<void> =>
  writeOutput(await render(spec, result, format, flags), result.warnings, format, flags);

/** `own` holds the result's warnings; they go to standard error unless the output shows them. */
export async function writeOutput(
  { content, warnings }: Exported<Content | Folder>,
  own: readonly string[],
  format: string,
  flags: RunFlags,
): Promise<void> {
  if (flags.out !== undefined) await writeExport(flags.out, content);
  else process.stdout.write(typeof content === 'string' ? content.replace(/^\uFEFF/, '') : (content as Uint8Array));
  const holdsWarnings = format === 'json' || flags.report || (format === 'text' && flags.table === undefined);
  for (const warning of [...(holdsWarnings ? [] : own), ...warnings]) console.error(`Warning: ${oneLine(warning)}`);
}

export async function writeScripts(
  spec: Spec,
  table: Table | undefined,
  result: Result,
  folder: string,
): Promise<void> {
  const files = scriptFiles(equivalentScripts(spec, table, result));
  if (files.size) await writeExport(folder, files);
  else console.error('Warning: Paneldesk knows no R or Stata package that does this analysis, so it wrote no scripts.');
}
