import { numberAt, type Row } from '../../engine/contract/result';
import { rounded } from '../../engine/contract/wording';
import { footerRows } from './comparison-footer';
import { draftNotes } from './comparison-notes';
import { beneathChoices, defaultLayout, type Entry, hasTests, inOrder, isCheck, type TableLayout } from './layout';
import { formatAt, formatFixed, formatP, sharedDecimals, starsFor } from './numbers';
import { precisionOf, rowLabel } from './result-tables';
import { checkNotes, checkRows, isChecked } from './sensitivity-rows';
import { type Heading, nameCell, numberCell, type TableCell, type TableModel, type TableRow, textCell } from './table';
import { slug } from './words';

/** The analysis in each column of a panel; undefined where it was deleted or the panel is narrower. */
export type Columns = readonly (Entry | undefined)[];

export interface RowChoice {
  readonly key: string;
  /** Before any renaming. */
  readonly label: string;
}

const EMPTY = textCell('');

/** The estimates that one analysis offers, by a key that is the same in every analysis. */
function estimatesOf(entry: Entry | undefined, { source }: TableLayout): Map<string, Row> {
  const found = new Map<string, Row>();
  if (!entry?.result) return found;
  const { result, method } = entry;
  if (isCheck(source)) {
    const rows = isChecked(entry) ? checkRows(source, entry) : [];
    return new Map(rows.map((row) => [`${source}/${row.term}`, { ...row, label: row.label ?? row.term }]));
  }
  for (const table of source === 'estimates' ? ['effect', 'coefficients'] : [source]) {
    for (const row of result.tables[table] ?? []) {
      found.set(`${table}/${row.term}`, { ...row, label: rowLabel(result, method, table, row) });
    }
  }
  return found;
}

export function panelColumns(entries: readonly Entry[], { panels }: TableLayout): Columns[] {
  const width = Math.max(0, ...panels.map(({ columns }) => columns.length));
  return panels.map(({ columns }) =>
    Array.from({ length: width }, (_, place) => entries.find(({ id }) => id === columns[place]?.analysis)),
  );
}

/** Every row that the table could show, hidden ones included, in the layout's order. */
export function rowChoices(entries: readonly Entry[], layout: TableLayout): RowChoice[] {
  const labels = new Map<string, string>();
  for (const entry of panelColumns(entries, layout).flat()) {
    for (const [key, row] of estimatesOf(entry, layout)) if (!labels.has(key)) labels.set(key, row.label!);
  }
  const natural = (key: string): number => {
    if (layout.source !== 'estimates') return parseFloat(key.slice(layout.source.length + 1));
    return key.startsWith('effect/') ? 0 : key === 'coefficients/(Intercept)' ? 2 : 1;
  };
  const keys = [...labels.keys()];
  if (!isCheck(layout.source) && !keys.map(natural).some(Number.isNaN)) keys.sort((a, b) => natural(a) - natural(b));
  return inOrder(keys, layout).map((key) => ({ key, label: labels.get(key)! }));
}

function intervalCell(row: Row, decimals: number): TableCell {
  const ends = ['lower', 'upper'].map((end) => formatAt(numberAt(row, end) ?? NaN, decimals));
  return { text: `[${ends.join(', ')}]`, numeric: true, centred: true };
}

/** What a table of robust intervals has in place of an estimate. */
function trendCell(row: Row, decimals: number): TableCell {
  const bound = numberAt(row, 'bound');
  if (typeof row.words === 'string') return textCell(row.words);
  if (bound !== undefined) return { ...numberCell(rounded(bound), bound), centred: true };
  const estimate = numberAt(row, 'estimate');
  if (estimate !== undefined) return { ...numberCell(formatAt(estimate, decimals), estimate), centred: true };
  return row.lower === undefined ? EMPTY : intervalCell(row, decimals);
}

function estimateCell(row: Row | undefined, decimals: number, { stars, source }: TableLayout): TableCell {
  if (row && source === 'trends') return trendCell(row, decimals);
  if (row?.reference === true) return textCell('ref.');
  const estimate = numberAt(row, 'estimate');
  if (estimate === undefined) return EMPTY;
  return { ...numberCell(formatAt(estimate, decimals), estimate), stars: starsFor(numberAt(row, 'p'), stars) };
}

/** Procedures that invert a test give an interval and no standard error; the interval then stands in. */
export const showsInterval = (row: Row, { beneath }: TableLayout): boolean =>
  row.lower !== undefined &&
  row.upper !== undefined &&
  (beneath === 'interval' || (beneath === 'se' && row.se === undefined));

function beneathCell(row: Row | undefined, decimals: number, layout: TableLayout): TableCell {
  const { beneath, brackets } = layout;
  if (!row || row.reference === true || beneath === 'none') return EMPTY;
  if (showsInterval(row, layout)) return intervalCell(row, decimals);
  const value = beneath === 'interval' ? undefined : numberAt(row, beneath === 't' ? 'statistic' : beneath);
  if (value === undefined) return EMPTY;
  const text = beneath === 'se' ? formatAt(value, decimals) : beneath === 't' ? formatFixed(value, 2) : formatP(value);
  return numberCell(brackets === 'round' ? `(${text})` : `[${text}]`, value);
}

function bodyRows(shown: readonly RowChoice[], estimates: Map<string, Row>[], layout: TableLayout): TableRow[] {
  const grid = shown.map(({ key }) => estimates.map((column) => column.get(key)));
  // Rows with no test of their own take the digits of the estimate that heads their column.
  const scaled = hasTests(layout) ? grid : grid.map(() => estimates.map((column) => [...column.values()].at(0)));
  const scales = scaled.flat().map((row) => (row ? precisionOf(row) : NaN));
  const decimals = layout.digits === null ? sharedDecimals(scales, 3) : scales.map(() => layout.digits!);
  const renamed = new Map(layout.renamed);
  const holds = beneathChoices[layout.beneath];
  return shown.flatMap(({ key, label }, place): TableRow[] => {
    if (!grid[place].some(Boolean)) return [];
    const cellsBy = (cell: typeof estimateCell): TableCell[] =>
      grid[place].map((row, column) => cell(row, decimals[place * estimates.length + column], layout));
    const main = { cells: [nameCell(renamed.get(key) || label), ...cellsBy(estimateCell)] };
    const beneath = cellsBy(beneathCell);
    return beneath.some(({ text }) => text) ? [main, { kind: 'beneath', holds, cells: [EMPTY, ...beneath] }] : [main];
  });
}

function headerRows(columns: Columns, { panels, headings, source }: TableLayout): Heading[][] {
  const chosen = columns.map((_, place) => panels[0].columns[place]);
  const groups: { text: string; span: number }[] = [];
  for (const text of chosen.map((column) => column?.group?.trim() ?? '')) {
    if (text && groups.at(-1)?.text === text) groups.at(-1)!.span++;
    else groups.push({ text, span: 1 });
  }
  const rows: Heading[][] = groups.some(({ text }) => text) ? [groups] : [];
  if (headings !== 'numbers') {
    rows.push(columns.map((entry, place) => ({ text: chosen[place]?.heading || (entry?.name ?? '') })));
  }
  if (headings !== 'names') rows.push(columns.map((_, place) => ({ text: `(${place + 1})` })));
  const stub = isCheck(source) ? '' : (columns.map((entry) => entry?.method.tables[source]?.term).find(Boolean) ?? '');
  return rows.map((row, place) => [{ text: place === rows.length - 1 ? stub : '' }, ...row]);
}

/** Analyses side by side, one a column. */
export function comparisonTable(
  entries: readonly Entry[],
  chosen: TableLayout = defaultLayout(entries.map(({ id }) => id)),
): TableModel {
  const layout: TableLayout = hasTests(chosen) ? chosen : { ...chosen, beneath: 'none', stars: [] };
  const panels = panelColumns(entries, layout);
  const shown = rowChoices(entries, layout).filter(({ key }) => !layout.hidden.includes(key));
  const estimates = panels.map((columns) => columns.map((entry) => estimatesOf(entry, layout)));
  const shownKeys = new Set(shown.map(({ key }) => key));
  const rows = panels.flatMap((columns, place): TableRow[] => {
    const { title } = layout.panels[place];
    const name = [panels.length > 1 && `Panel ${String.fromCharCode(65 + place)}`, title].filter(Boolean).join(': ');
    const body = bodyRows(shown, estimates[place], layout);
    const footer = footerRows(columns, layout.footer, shownKeys);
    return [
      ...(name ? [{ kind: 'panel' as const, ruleAbove: place > 0, cells: [textCell(name)] }] : []),
      ...body,
      ...footer.map((cells, line) => ({ cells, ruleAbove: line === 0 && body.length > 0 && panels.length === 1 })),
    ];
  });
  const shownRows = estimates.flat().flatMap((column) => shown.flatMap(({ key }) => column.get(key) ?? []));
  const standsIn = layout.beneath === 'se' && shownRows.some((row) => showsInterval(row, layout));
  const { source } = layout;
  const ofCheck = (entry: Entry): string[] => {
    const own = [...estimatesOf(entry, layout)].flatMap(([key, row]) => (shownKeys.has(key) ? row : []));
    return isCheck(source) && isChecked(entry) ? checkNotes(source, entry, own) : [];
  };
  const notes = layout.notes ?? draftNotes(panels, layout, standsIn, ofCheck);
  return {
    id: slug(layout.title, 'estimates'),
    title: layout.title,
    columns: ['left', ...(panels[0] ?? []).map(() => 'decimal' as const)],
    header: headerRows(panels[0] ?? [], layout),
    rows,
    notes: notes.split('\n').filter((line) => line.trim()),
  };
}
