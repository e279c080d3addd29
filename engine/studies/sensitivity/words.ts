import type { Figure, Mark } from '../../contract/figure';
import { intervalMark } from '../../contract/figures';
import { numberAt, type Row } from '../../contract/result';
import { counted, rounded } from '../../contract/wording';
import { extent } from '../../numerics/vector';

// What several panels say and draw alike.

/** An absent end is unbounded, unless both are absent: then there is no interval. */
export function endsOf(row: Row | undefined): [lower: number, upper: number] | undefined {
  const [lower, upper] = [numberAt(row, 'lower'), numberAt(row, 'upper')];
  return lower === undefined && upper === undefined ? undefined : [lower ?? -Infinity, upper ?? Infinity];
}

/** Whether the row's test rejects zero; undefined when it has no test. */
export function rejectsZero(row: Row | undefined, level: number): boolean | undefined {
  const [ends, p] = [endsOf(row), numberAt(row, 'p')];
  if (ends) return ends[0] > 0 || ends[1] < 0;
  return p === undefined ? undefined : p <= 1 - level + 1e-12;
}

/** "All 5 intervals", "None of the 5 intervals", "3 of the 5 intervals", each with `verb` in agreement. */
export function tally(
  hits: number,
  count: number,
  noun: string,
  [singular, plural]: readonly [string, string],
): string {
  if (count === 1) return hits ? `The one ${noun} ${singular}` : `The one ${noun} does not ${plural}`;
  if (hits === count) return `${count === 2 ? 'Both' : `All ${count}`} ${noun}s ${plural}`;
  return `${hits || 'None'} of the ${counted(count, noun)} ${hits > 1 ? plural : singular}`;
}

/** "from 0.03 to 0.05", or "at 0.04" when they agree to the digits shown. */
export function span(values: ArrayLike<number>): string {
  const [least, most] = extent(values).map(rounded);
  return least === most ? `at ${least}` : `from ${least} to ${most}`;
}

export const movement = (values: ArrayLike<number>): string =>
  `${span(values).startsWith('at') ? 'stays' : 'ranges'} ${span(values)}`;

/** The fields of a test, under another name. */
export function testRow(term: string, row: Row | undefined, extra: Omit<Row, 'term'> = {}): Row {
  const { estimate, se, statistic, df, p } = row ?? { term };
  const [lower, upper] = endsOf(row) ?? [];
  return { term, estimate, se, statistic, df, p, lower, upper, ...extra };
}

/** A name that holds a comma needs quotation marks in a list. */
export const inList = (name: string): string => (name.includes(',') ? `“${name}”` : name);

export const firstSentence = (message: string): string => message.split(/(?<=[.?])\s+(?=[A-Z])/)[0];

/** One line for each row, coloured by the first of `kinds` that it belongs to. */
export function forest(
  heading: Pick<Figure, 'id' | 'title' | 'caption'>,
  rows: readonly Row[],
  valueLabel: string,
  kinds: readonly { name: string; tone: 'accent' | 'contrast' | 'muted' | 'ink'; holds: (row: Row) => boolean }[],
  rules: readonly Mark[] = [],
): Figure {
  const kindOf = rows.map((row) => kinds.find(({ holds }) => holds(row)));
  const used = [...new Set(kindOf)].filter((kind) => kind !== undefined);
  const marks = used.flatMap((kind): Mark[] => {
    const style = { name: used.length > 1 ? kind.name : undefined, tone: kind.tone };
    const places = (bounded: boolean): number[] =>
      [...rows.keys()].filter((place) => kindOf[place] === kind && Boolean(endsOf(rows[place])) === bounded);
    const [bars, dots] = [places(true), places(false)];
    return [
      ...(bars.length
        ? [
            intervalMark(
              bars.map((place) => rows[place]),
              bars,
              { ...style, horizontal: true },
            ),
          ]
        : []),
      ...(dots.length
        ? [{ kind: 'points' as const, ...style, x: dots.map((place) => rows[place].estimate as number), y: dots }]
        : []),
    ];
  });
  return {
    ...heading,
    x: { label: valueLabel },
    y: { label: '', categories: rows.map((row) => row.label ?? row.term) },
    marks: [{ kind: 'rule', x: 0 }, ...rules, ...marks],
  };
}
