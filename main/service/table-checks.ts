import { panelInfo, panelsOf } from '../../engine/contract/dashboard';
import { attempt, InputError } from '../../engine/contract/errors';
import { isRatioBound, type TrendBound } from '../../engine/contract/trends';
import { quoted } from '../../engine/contract/wording';
import { type CheckSource, type Entry, isCheck } from '../../projects/present/layout';
import type { App } from './app';
import { computePanel, type Dashboard, storedPanel } from './dashboards';
import type { SavedTable } from './saved-tables';

/** Rambachan and Roth tabulate their relative bounds up to 2. */
const USUAL_RATIO = 2;

/** One column of a sensitivity table, as a dashboard of its own whose results belong to the table. */
export interface CheckedColumn {
  readonly entry: Entry;
  readonly dashboard: Dashboard;
}

async function withPanel(app: App, column: CheckedColumn, source: CheckSource, compute: boolean): Promise<Entry> {
  const { entry, dashboard } = column;
  if (!panelsOf(entry.method, entry.spec).includes(source))
    throw new InputError(`Its method has no check ${quoted(panelInfo[source].title)}. Remove that column.`);
  const stored = attempt(() => storedPanel(app, dashboard, source));
  if (!(stored instanceof InputError) && stored && !stored.progress) return { ...entry, panel: stored };
  return compute ? { ...entry, panel: await computePanel(app, dashboard, source) } : entry;
}

/**
 * Gives each entry of a sensitivity table its panel. All columns share the table's settings and one range of M, so
 * that a row means the same in each. With `compute`, a refusal is thrown once the other columns have been computed.
 */
export async function checkedColumns(
  app: App,
  { id, name, body: { layout, trends = {} } }: SavedTable,
  entries: readonly Entry[],
  compute: boolean,
): Promise<CheckedColumn[]> {
  const { source } = layout;
  if (!isCheck(source)) return [];
  const isRatio = isRatioBound({ restriction: 'relative', ...trends } as TrendBound);
  let range = trends.range ?? (isRatio ? USUAL_RATIO : undefined);
  let refusal: InputError | undefined;
  const columns: CheckedColumn[] = [];
  for (const entry of entries) {
    const settings = { trends: { ...trends, ...(range !== undefined && { range }) } };
    const dashboard = { id, name, body: { analysis: entry.id, settings } };
    // Until the first column has set the range, a later one's stored panel may have another.
    const waits = source === 'trends' && range === undefined && columns.length > 0;
    const checked = waits
      ? entry
      : await withPanel(app, { entry, dashboard }, source, compute).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          refusal ??= new InputError(`${quoted(entry.name)} could not be checked. ${error.message}`);
          return entry;
        });
    range ??= checked.panel?.trends?.range;
    columns.push({ entry: checked, dashboard });
  }
  if (compute && refusal) throw refusal;
  return columns;
}
