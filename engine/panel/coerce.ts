import { quoted } from '../contract/wording';
import { type Column, type NumberColumn, type TextColumn, textKey } from './table';
import { type DateOrder, judgeDateOrder, readTimes } from './time-text';

const TRUTH: Readonly<Record<string, number>> = { true: 1, yes: 1, false: 0, no: 0 };
const NEVER_WORDS =
  /^(0|0\.0+|\+?inf(inity)?|never([ _-]?(treated|adopted))?|not[ _-]?treated|untreated|none|control|na|n\/a|\.|-)$/;

/** A way of writing "never treated" in a column of first treated periods. */
export const meansNever = (text: string): boolean => NEVER_WORDS.test(textKey(text));

/** A number in its plainest spelling, or else NaN. */
export const plainNumber = (text: string): number =>
  /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;

export const dateOrderDoubt = (name: string, example: string): string =>
  `In column ${quoted(name)}, the date ${quoted(example)} could have the day or the month first. ` +
  'Choose the date order when importing (--date-order dmy or --date-order mdy).';

/** Each row's value from its level's; a level without one, unless it is `blank`, becomes a stray. */
export function spreadLevels(
  { codes, levels }: Pick<TextColumn, 'codes' | 'levels'>,
  levelValues: ArrayLike<number>,
  blank: (level: number) => boolean,
  values: Float64Array = new Float64Array(codes.length).fill(NaN),
): Pick<NumberColumn, 'values' | 'strays'> {
  const stray = levels.map((_, level) => Number.isNaN(levelValues[level]) && !blank(level));
  const strays: { row: number; text: string }[] = [];
  for (let row = 0; row < codes.length; row++) {
    const level = codes[row];
    if (level < 0) continue;
    values[row] = levelValues[level];
    if (stray[level]) strays.push({ row, text: levels[level] });
  }
  return strays.length ? { values, strays } : { values };
}

/** Text read as numbers, periods, dates, or yes and no: whichever fits most. What does not fit is a stray. */
export function numbersFromText(
  column: TextColumn,
  isBlank: (text: string) => boolean = () => false,
  dateOrder?: DateOrder,
): NumberColumn {
  const { name, label } = column;
  const texts = column.levels.map((level) => (isBlank(level) ? '' : level.trim()));
  const count = (values: readonly number[]): number => values.filter((value) => !Number.isNaN(value)).length;
  const [numbers, truths] = [texts.map(plainNumber), texts.map((text) => Number(TRUTH[text.toLowerCase()]))];
  const verdict = judgeDateOrder(texts);
  const times = readTimes(texts, dateOrder ?? verdict.order);
  const spread = (values: ArrayLike<number>): NumberColumn => ({
    kind: 'number',
    name,
    ...(label && { label }),
    ...spreadLevels(column, values, (level) => texts[level] === ''),
  });
  if (!times || times.found < count(numbers)) return spread(count(truths) > count(numbers) ? truths : numbers);
  const doubt = verdict.basis === 'open' && !dateOrder ? dateOrderDoubt(name, verdict.example!) : undefined;
  return { ...spread(times.values), format: times.format, spelling: times.spelling, ...(doubt && { doubt }) };
}

const asNumbers = new WeakMap<TextColumn, NumberColumn>();

/** The column itself, or its text read as numbers. */
export function numbersOf(column: Column): NumberColumn {
  if (column.kind === 'number') return column;
  if (!asNumbers.has(column)) asNumbers.set(column, numbersFromText(column));
  return asNumbers.get(column)!;
}

/** A column of first treated periods, in which words such as "never" are empty cells. */
export function cohortsOf(column: Column): NumberColumn {
  if (column.kind === 'text') return numbersFromText(column, meansNever);
  return column.strays ? { ...column, strays: column.strays.filter(({ text }) => !meansNever(text)) } : column;
}
