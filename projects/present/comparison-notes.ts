import { listed, percent } from '../../engine/contract/wording';
import type { Columns } from './comparison';
import { columnLabel, roleColumns } from './comparison-footer';
import { type Entry, isCheck, type TableLayout } from './layout';
import { sentence } from './words';

/** One statement for the whole table when the columns agree, and otherwise one for each set of columns. */
function byColumn(panels: readonly Columns[], describe: (entry: Entry) => string | string[] | undefined): string[] {
  const places = new Map<string, string[]>();
  let filled = 0;
  panels.forEach((columns, panel) =>
    columns.forEach((entry, column) => {
      if (!entry) return;
      const place = panels.length > 1 ? `${String.fromCharCode(65 + panel)}${column + 1}` : column + 1;
      filled++;
      for (const text of new Set([describe(entry) || []].flat()))
        places.set(text, [...(places.get(text) ?? []), `(${place})`]);
    }),
  );
  return [...places].map(([text, where]) =>
    sentence(
      where.length === filled ? text : `${where.length > 1 ? 'columns' : 'column'} ${listed(where, 99)}: ${text}`,
    ),
  );
}

function describeBeneath(panels: readonly Columns[], { beneath, brackets }: TableLayout, standsIn: boolean): string[] {
  const levels = new Set(panels.flat().flatMap((entry) => entry?.result?.level ?? []));
  const intervals = `${levels.size === 1 ? `${percent([...levels][0])} c` : 'C'}onfidence intervals in brackets`;
  const differing = levels.size > 1 ? byColumn(panels, ({ result }) => result && `${percent(result.level)} level`) : [];
  if (beneath === 'none') return [];
  if (beneath === 'interval') return [`${intervals}.`, ...differing];
  const what = { se: 'Standard errors', t: 't statistics', p: 'p-values' }[beneath];
  const main = `${what} in ${brackets === 'round' ? 'parentheses' : 'brackets'}.`;
  return standsIn ? [main, `${intervals} where there is no standard error.`, ...differing] : [main];
}

/** The notes that a referee expects: the outcome, what is in parentheses, the inference used, and the stars. */
export function draftNotes(
  panels: readonly Columns[],
  layout: TableLayout,
  intervalStandsIn: boolean,
  ofCheck: (entry: Entry) => string[],
): string {
  const { source } = layout;
  const inferenceOf = ({ result, panel }: Entry): string | undefined => {
    if (!result || (isCheck(source) && !panel)) return 'no current result';
    // In the other checks the rows have no inference, or each has its own.
    return !isCheck(source) || source === 'placebos' ? result.inference : undefined;
  };
  const outcomeOf = (entry: Entry): string | undefined =>
    roleColumns(entry, 'outcome').map((name) => `the outcome is ${columnLabel(entry, name)}`)[0];
  const stars = [...layout.stars].sort((a, b) => b - a).map((level, place) => `${'*'.repeat(place + 1)} p<${level}`);
  return [
    ...(layout.footer.includes('outcome') ? [] : byColumn(panels, outcomeOf)),
    ...describeBeneath(panels, layout, intervalStandsIn),
    ...byColumn(panels, inferenceOf),
    ...byColumn(panels, ofCheck),
    ...(stars.length ? [`${stars.join(', ')}.`] : []),
  ].join(' ');
}
