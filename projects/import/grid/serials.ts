import { quoted } from '../../../engine/contract/wording';
import { civil, daysOf, formatValue, SECONDS_A_DAY } from '../../../engine/panel/dates';
import type { Column, NumberColumn } from '../../../engine/panel/table';
import type { ImportOptions } from '../options';
import type { Question } from '../report';

// Dates that a spreadsheet saved as its count of days, such as 43845 for 15 January 2020.

const ORIGIN = daysOf(1899, 12, 30);
/** Below this, a count cannot be told from a year. */
const LEAST = 3000;
const MOST = daysOf(2060, 1, 1) - ORIGIN;
/** A column must reach 1980. Stata's and R's counts of days, and quarters written as 20103, stay below that. */
const REACHED = daysOf(1980, 1, 1) - ORIGIN;
const LAST_PACKED_QUARTER = 22_004;

const isNamedDate = (name: string): boolean =>
  /(^|[^\p{L}])(dates?|datum|fecha|дата)($|[^\p{L}])|日期|日付|날짜|^(day|week|month|quarter|period|time)$/iu.test(
    name.replace(/([a-z])([A-Z])/g, '$1 $2'),
  );

const mayMeanNever = (value: number): boolean => value === 0 || value === Infinity;

/** The distinct values in order, if all could be counts of days. */
function countsIn(column: Column): number[] {
  if (column.kind !== 'number' || column.format || column.doubt) return [];
  const counts = new Set<number>();
  for (const value of column.values) {
    if (value >= LEAST && value <= MOST) counts.add(value);
    else if (!Number.isNaN(value) && !mayMeanNever(value)) return [];
    if (counts.size > MOST) return [];
  }
  return [...counts].sort((a, b) => a - b);
}

const dayOfMonth = (count: number): number => civil(ORIGIN + count).day;

const isMonthly = (counts: readonly number[]): boolean =>
  counts.every(Number.isInteger) &&
  [0, 1].some((later) => counts.every((count) => dayOfMonth(count + later) === dayOfMonth(counts[0] + later)));

/** A week apart, or never at a weekend: counts 0 and 1 were a Saturday and a Sunday. */
const followsWeeks = (counts: readonly number[]): boolean =>
  counts.every(Number.isInteger) &&
  ((counts.length >= 6 && counts.every((count) => count % 7 === counts[0] % 7)) ||
    (counts.length >= 30 && counts.every((count) => count % 7 > 1)));

function asDates(column: NumberColumn): NumberColumn {
  const isTimed = column.values.some((value) => value % 1 > 0);
  const strays = [...(column.strays ?? [])];
  const values = column.values.map((count, row) => {
    if (mayMeanNever(count)) return (strays.push({ row, text: count ? 'Inf' : '0' }), NaN);
    return isTimed ? Math.round((ORIGIN + count) * SECONDS_A_DAY) : ORIGIN + count;
  });
  strays.sort((a, b) => a.row - b.row);
  return { ...column, values, format: isTimed ? 'datetime' : 'date', ...(strays.length > 0 && { strays }) };
}

const spelled = (count: number): string => formatValue(ORIGIN + Math.floor(count), { format: 'date' });

/**
 * Reads counts as dates where they keep a day of the month, or where asked to. Where only a name or a weekly rhythm
 * speaks for dates, it asks.
 */
export function readSerials(
  columns: readonly Column[],
  names: readonly string[],
  { types = {} }: ImportOptions,
): { columns: Column[]; warnings: string[]; questions: Question[] } {
  const found = columns.map((column, place) => {
    const type = Object.hasOwn(types, names[place]) ? types[names[place]] : undefined;
    const counts = type === 'number' ? [] : countsIn(column);
    const [isNamed, last] = [isNamedDate(names[place]), counts.at(-1) ?? 0];
    const isSure =
      type === 'time'
        ? last > LAST_PACKED_QUARTER
        : last >= REACHED && counts.length >= (isNamed ? 2 : 3) && isMonthly(counts);
    return { column, name: names[place], counts, isNamed, isSure, isInRange: last >= REACHED };
  });
  // A column of first treated periods may have too few values to show a rhythm of its own.
  const dated = found.filter(({ isSure }) => isSure).map(({ counts }) => counts);
  const keepsStep = (counts: readonly number[]): boolean =>
    dated.some((others) => isMonthly([...others, ...counts]) || counts.every((count) => others.includes(count)));

  const [warnings, questions]: [string[], Question[]] = [[], []];
  const read = found.map(({ column, name, counts, isNamed, isSure, isInRange }): Column => {
    if (column.kind !== 'number' || counts.length === 0) return column;
    const example = String(counts[0]);
    const date = spelled(counts[0]);
    if (isSure || (isInRange && keepsStep(counts))) {
      warnings.push(
        `${quoted(name)} was read as a spreadsheet’s dates, so ${example} is ${date}. If it holds plain numbers, change its type (--type ${name}=number).`,
      );
      return asDates(column);
    }
    if (isInRange && (isNamed || followsWeeks(counts))) {
      questions.push({ option: 'types', columns: [name], example, date });
      const doubt =
        `In column ${quoted(name)}, ${example} could be a number or a spreadsheet’s date, ${date}. ` +
        `Choose its type when importing (--type ${name}=time or --type ${name}=number).`;
      return { ...column, doubt };
    }
    if (isNamed && counts[0] > 9999 && /date/i.test(name))
      warnings.push(`${quoted(name)} holds plain numbers, such as ${example}. If they count days, save them as dates.`);
    return column;
  });
  return { columns: read, warnings, questions };
}
