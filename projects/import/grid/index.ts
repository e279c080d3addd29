import { judgeDateOrder } from '../../../engine/panel/time-text';
import { uniqueNames } from '../../../engine/prepare/names';
import type { ImportOptions } from '../options';
import type { Question, Reading } from '../report';
import type { RawColumn } from './cells';
import { takeCensus, typeColumn } from './column';
import { chooseDateOrder, chooseMark } from './conventions';
import { thousandsMark } from './numbers';
import { readSerials } from './serials';

const firstFew = (warnings: readonly string[]): readonly string[] =>
  warnings.length > 4
    ? [...warnings.slice(0, 3), `There are such notes on ${warnings.length - 3} more columns.`]
    : warnings;

/**
 * Settles each column's type and spelling. Asks to `reread` the columns whose plain numbers turn out to be text,
 * or to mean something else. `verbatim` keeps all cells as they are written.
 */
export function finishGrid(
  raw: readonly RawColumn[],
  rows: number,
  options: ImportOptions,
  verbatim = false,
): Reading | { readonly reread: readonly number[] } {
  const names = uniqueNames(raw.map(({ name }) => name));
  const censuses = raw.map((column) => takeCensus(column, rows, options));
  const evidence = censuses.map((census) => census.evidence);
  const orders = censuses.map(({ texts }) => judgeDateOrder(texts));
  const [markOf, orderOf] = [chooseMark(evidence, options), chooseDateOrder(orders, options)];
  const typed = raw.map((column, place) => {
    const type = options.types && Object.hasOwn(options.types, names[place]) ? options.types[names[place]] : undefined;
    const conventions = {
      decimal: markOf(evidence[place]),
      dateOrder: orderOf(orders[place]),
      thousands: options.thousands,
    };
    return typeColumn(column, censuses[place], { ...conventions, type: type ?? (verbatim ? 'verbatim' : undefined) });
  });
  const reread = [...typed.keys()].filter((place) => !typed[place]);
  if (reread.length) return { reread };

  const results = typed.map((result, place) => ({ ...result!, name: names[place], census: censuses[place] }));
  // A separator at the end of every line is not a column.
  while (results.length > 1 && !results.at(-1)!.column.name && results.at(-1)!.census.empty) results.pop();
  const questions = (['decimal', 'dateOrder'] as const).flatMap((option): Question[] => {
    const open = results.filter(({ question }) => question?.option === option);
    return open.length ? [{ option, columns: open.map(({ name }) => name), example: open[0].question!.example }] : [];
  });
  const marked = results.filter(
    ({ decimal, census }) => decimal && census.evidence[decimal] + census.evidence.unsure > 0,
  );
  const grouped = results.flatMap(({ decimal, census }) =>
    decimal ? census.texts.slice(0, 200).map((text) => thousandsMark(text, decimal)) : [],
  );
  const serials = readSerials(
    results.map(({ column }) => column),
    names,
    options,
  );
  return {
    rows,
    columns: serials.columns.map((column) => ({ column })),
    questions: [...questions, ...serials.questions],
    warnings: [...firstFew(serials.warnings), ...firstFew(results.flatMap(({ warning }) => warning ?? []))],
    settings: {
      decimal: options.decimal ?? marked[0]?.decimal ?? '.',
      thousands: options.thousands ?? grouped.find(Boolean) ?? '',
      dateOrder: results.find(({ dateOrder }) => dateOrder)?.dateOrder,
      missing: [...new Set(results.flatMap(({ markers }) => markers))],
    },
  };
}
