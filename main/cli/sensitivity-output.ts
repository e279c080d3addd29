import { type Panel, type PanelId, panelInfo } from '../../engine/contract/dashboard';
import { counted } from '../../engine/contract/wording';
import { exportReport, exportTables } from '../../projects/export';
import type { Content, Exported, Folder } from '../../projects/export/files';
import { dashboardReport, dashboardTables, panelFigures, panelTables } from '../../projects/present/dashboard';
import type { FigureFormat, ReportFormat, TableFormat } from '../../projects/present/formats/choices';
import { tableToText } from '../../projects/present/formats/text';
import type { RunFlags } from './run-flags';
import { figureFiles, pick, wrapped, writeOutput } from './run-output';

interface Outcome {
  readonly title: string;
  readonly panels: readonly Panel[];
  readonly skipped: readonly { readonly id: PanelId; readonly reason: string }[];
}

function panelText(panel: Panel): string {
  const { title } = panelInfo[panel.id];
  const tables = panelTables(panel);
  const more = [
    ...tables
      .filter(({ secondary }) => secondary)
      .map(({ id, title, rows }) => `${title}, ${counted(rows.length, 'row')}: --table ${id}`),
    ...panelFigures(panel).map(({ id, title }) => `${title}: --figure ${id}`),
  ];
  const list = (items: readonly string[], lead: string): string => items.map((item) => wrapped(item, lead, 2)).join('');
  return [
    `${title}\n${'='.repeat(title.length)}\n${list(panel.findings, '- ')}${list(panel.warnings, '! ')}`,
    ...tables.filter(({ secondary }) => !secondary).map(tableToText),
    wrapped(panel.notes.join(' ')) + list(more, '> '),
  ].join('\n');
}

async function render(
  { title, panels, skipped }: Outcome,
  format: string,
  flags: RunFlags,
): Promise<Exported<Content | Folder>> {
  if (format === 'json') return { content: `${JSON.stringify({ panels, skipped })}\n`, warnings: [] };
  if (flags.figure !== undefined)
    return figureFiles({ figures: panels.flatMap(panelFigures) }, format as FigureFormat, flags);
  if (flags.report) return exportReport(dashboardReport(title, panels, flags), format as ReportFormat);
  if (format === 'text' && flags.table === undefined)
    return { content: panels.map(panelText).join('\n'), warnings: [] };
  const tables = dashboardTables(panels);
  return exportTables(
    flags.table === undefined ? tables : pick(tables, flags.table, 'table'),
    format as TableFormat,
    flags,
  );
}

export async function writePanels(outcome: Outcome, format: string, flags: RunFlags): Promise<void> {
  const { content, warnings } = await render(outcome, format, flags);
  const skipped =
    format === 'json' ? [] : outcome.skipped.map(({ id, reason }) => `${panelInfo[id].title} was left out. ${reason}`);
  await writeOutput(
    { content, warnings: [...skipped, ...warnings] },
    outcome.panels.flatMap((panel) => panel.warnings),
    format,
    flags,
  );
}
