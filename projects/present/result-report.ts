import { inFormWords } from '../../engine/contract/form-words';
import type { Result } from '../../engine/contract/result';
import { distinctCitations } from './citations';
import type { FigureSettings } from './figure-settings';
import type { Entry } from './layout';
import type { Manuscript, Part } from './manuscript';
import { methodsParagraphs } from './methods-paragraph';
import { resultTables, scalarTable } from './result-tables';
import type { TableModel } from './table';

export const paragraphs = (text: string): Part[] =>
  text
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim())
    .map((paragraph) => ({ kind: 'paragraph', text: paragraph.trim() }));

/** A long side table, such as one of every unit: exported only on request. */
export const isBulky = ({ secondary, rows }: TableModel): boolean => secondary === true && rows.length > 40;

/** Every table of a result, its single numbers last. */
export function allTables(result: Result, method: Entry['method']): TableModel[] {
  return [...resultTables(result, method), scalarTable(result, method)].filter(({ rows }) => rows.length > 0);
}

/** One analysis as a whole report. */
export function resultReport(
  entry: Entry & { readonly result: Result },
  tables: readonly TableModel[],
  settings: FigureSettings,
): Manuscript {
  const { name, method, spec, result } = entry;
  const worded = (message: string): string => inFormWords(message, spec, [method]);
  const section = (text: string, parts: readonly Part[]): Part[] =>
    parts.length ? [{ kind: 'heading', text }, ...parts] : [];
  const figures = (result.figures ?? []).map((figure): Part => ({ kind: 'figure', figure, settings }));
  return {
    title: name,
    parts: [
      ...paragraphs(result.headline ?? ''),
      ...section(
        'Methods',
        paragraphs([methodsParagraphs([entry]), result.conventions.map(worded).join(' ')].join('\n\n')),
      ),
      ...section('Warnings', result.warnings.map(worded).flatMap(paragraphs)),
      ...section('Results', [
        ...figures.slice(0, 1),
        ...tables.map((table): Part => ({ kind: 'table', table })),
        ...figures.slice(1),
      ]),
    ],
    citations: distinctCitations(method.citations),
  };
}
