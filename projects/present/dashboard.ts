import { type Panel, panelInfo } from '../../engine/contract/dashboard';
import type { Figure } from '../../engine/contract/figure';
import { distinctCitations } from './citations';
import type { FigureSettings } from './figure-settings';
import type { Manuscript, Part } from './manuscript';
import { rowsTable } from './result-tables';
import { simpleTable, type TableModel, textCell } from './table';

// A dashboard's panels as tables, figures and a report. Ids start with the panel's, so they are unique in a dashboard.

export const describeUnfinished = ({ progress }: Panel): string[] =>
  progress ? [`Stopped after ${progress.done} of ${progress.total} runs.`] : [];

// Tables and figures also show while the runs go on, so they cannot say "stopped".
const describeRunsSoFar = ({ progress }: Panel): string[] =>
  progress ? [`From ${progress.done} of ${progress.total} runs.`] : [];

export const panelTables = (panel: Panel): TableModel[] =>
  panel.tables.map(({ rows, id, ...about }) =>
    rowsTable({ ...about, id: `${panel.id}-${id}`, level: panel.level, notes: describeRunsSoFar(panel) }, rows),
  );

export const panelFigures = (panel: Panel): Figure[] =>
  panel.figures.map((figure) => ({
    ...figure,
    id: `${panel.id}-${figure.id}`,
    caption: [figure.caption ?? [], describeRunsSoFar(panel)].flat().join(' ') || undefined,
  }));

/** Every panel's findings, in words. */
export const summaryTable = (panels: readonly Panel[]): TableModel =>
  simpleTable(
    { id: 'summary', title: 'Sensitivity checks' },
    ['Check', 'Finding'],
    panels.map((panel) => [
      textCell(panelInfo[panel.id].title),
      textCell([...panel.findings, ...describeUnfinished(panel)].join(' ')),
    ]),
  );

export const dashboardTables = (panels: readonly Panel[]): TableModel[] =>
  panels.length ? [summaryTable(panels), ...panels.flatMap(panelTables)] : [];

/** A section for each panel: what was found, what limits it, its figures and main tables, and how it was computed. */
export function dashboardReport(title: string, panels: readonly Panel[], settings: FigureSettings = {}): Manuscript {
  const paragraph = (sentences: readonly string[]): Part[] =>
    sentences.length ? [{ kind: 'paragraph', text: sentences.join(' ') }] : [];
  const section = (panel: Panel): Part[] => [
    { kind: 'heading', text: panelInfo[panel.id].title },
    ...paragraph([...panel.findings, ...describeUnfinished(panel)]),
    ...paragraph([...panel.warnings, ...panel.notes]),
    ...panelFigures(panel).map((figure): Part => ({ kind: 'figure', figure, settings })),
    ...panelTables(panel).flatMap((table): Part[] => (table.secondary ? [] : [{ kind: 'table', table }])),
  ];
  return {
    title,
    parts: panels.flatMap(section),
    citations: distinctCitations(panels.flatMap((panel) => panel.citations ?? [])),
  };
}
