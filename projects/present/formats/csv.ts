import type { Figure, Mark } from '../../../engine/contract/figure';
import { flatHeadings, type TableModel } from '../table';

type Field = string | number | null | undefined;

/** A spreadsheet runs a cell that starts with one of these, unless an apostrophe marks it as text. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

export function csvField(field: Field): string {
  if (typeof field === 'number') return Number.isNaN(field) ? '' : String(field).replace('Infinity', 'Inf');
  const given = field ?? '';
  const text = FORMULA.test(given) && !/^[-+]?([\d.]+|Inf)$/.test(given) ? `'${given}` : given;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const toCsv = (rows: readonly (readonly Field[])[]): string =>
  rows.map((fields) => `${fields.map(csvField).join(',')}\n`).join('');

/** Numbers are unrounded and bare: a spreadsheet would read "(0.012)" as a negative number. */
function dataRows({ rows, columns }: TableModel): Field[][] {
  return rows.flatMap(({ holds, cells }) => {
    const fields = columns.map((_, column) => cells[column]?.value ?? cells[column]?.text);
    if (holds) fields[0] = holds;
    const stars = cells.some((cell) => cell.stars) ? [['Stars', ...cells.slice(1).map((cell) => cell.stars)]] : [];
    return [fields, ...stars];
  });
}

/** One table as it stands; several as one rectangle, with each row's table in the first column. */
export function tablesToCsv(tables: readonly TableModel[]): string {
  if (tables.length === 1) return toCsv([flatHeadings(tables[0]), ...dataRows(tables[0])]);
  // The count tells apart two columns of one table that have the same heading.
  const keysOf = (headings: string[]): string[] =>
    headings.map((text, place) => `${headings.slice(0, place).filter((other) => other === text).length}:${text}`);
  const keys = tables.map((table) => keysOf(flatHeadings(table).slice(1)));
  const all = [...new Set(keys.flat())];
  const body = tables.flatMap((table, which) => {
    const places = all.map((key) => keys[which].indexOf(key));
    return dataRows(table).map(([term, ...fields]) => [table.title, term, ...places.map((place) => fields[place])]);
  });
  return toCsv([['Table', 'Term', ...all.map((key) => key.slice(key.indexOf(':') + 1))], ...body]);
}

const FIGURE_FIELDS = [
  'series',
  'mark',
  'x',
  'y',
  'lower',
  'upper',
  'bandLower',
  'bandUpper',
  'value',
  'label',
] as const;
type Datum = Partial<Record<(typeof FIGURE_FIELDS)[number], Field>>;

function markData(mark: Mark): Datum[] {
  if (mark.kind === 'rule') return [{ x: mark.x, y: mark.y, label: mark.label }];
  if (mark.kind === 'heatmap') {
    const shown = (value: number | null): Field => (value === null ? null : (mark.classes?.[value] ?? value));
    return mark.values.flatMap((row, y) => row.map((value, x) => ({ x, y, value: shown(value) })));
  }
  if (mark.kind === 'counts') return mark.x.map((x, i) => ({ x, value: mark.counts[i] }));
  if (mark.kind === 'band') return mark.x.map((x, i) => ({ x, lower: mark.lower[i], upper: mark.upper[i] }));
  return mark.x.map((x, i) => ({
    x,
    y: mark.y[i],
    label: mark.labels?.[i] ?? (mark.kind === 'line' && mark.labels?.length === 1 ? mark.labels[0] : undefined),
    ...(mark.kind === 'intervals' && {
      lower: mark.lower[i],
      upper: mark.upper[i],
      bandLower: mark.bandLower?.[i],
      bandUpper: mark.bandUpper?.[i],
    }),
  }));
}

/** What a figure plots, one row a point. Categories and periods appear by name. */
export function figureToCsv(figure: Figure): string {
  const [x, y] = [figure.x, figure.y].map(({ categories, ticks }) => {
    const names = new Map<Field, string>(categories?.entries() ?? ticks?.map(({ value, label }) => [value, label]));
    return (value: Field): Field => names.get(value) ?? value;
  });
  const data = figure.marks.flatMap((mark) => {
    const series = 'name' in mark ? mark.name : undefined;
    return markData(mark).map((datum): Datum => ({ ...datum, series, mark: mark.kind, x: x(datum.x), y: y(datum.y) }));
  });
  const fields = FIGURE_FIELDS.filter((field) => data.some((datum) => datum[field] !== undefined));
  return toCsv([fields, ...data.map((datum) => fields.map((field) => datum[field]))]);
}
