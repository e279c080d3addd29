import { InputError } from '../../contract/errors';
import { quoted } from '../../contract/wording';
import { tabulate } from '../../numerics/vector';
import { numbersOf } from '../../panel/coerce';
import { formatValue } from '../../panel/dates';
import { factorOf } from '../../panel/factor';
import { type Column, type NumberColumn, type NumberFormat, type TextColumn } from '../../panel/table';

/** A column, or a constant written in the formula. */
export type Value = Column | number | string;

export const isColumn = (value: Value): value is Column => typeof value === 'object';

export const isText = (value: Value): value is TextColumn | string =>
  typeof value === 'string' || (isColumn(value) && value.kind === 'text');

export const made = (values: Float64Array, format?: NumberFormat): NumberColumn => ({
  kind: 'number',
  name: '',
  values,
  ...(format && { format }),
});

export const describe = (value: Value): string =>
  !isColumn(value) ? quoted(String(value)) : value.name ? quoted(value.name) : 'a part of the formula';

/** Refuses text that does not spell numbers. */
export function asNumbers(value: Value, rows: number): NumberColumn {
  if (typeof value === 'number') return made(new Float64Array(rows).fill(value));
  if (typeof value === 'string') {
    throw new InputError(
      `The formula needs a number where it has the text ${quoted(value)}. Put a column's name between \`backticks\`, not quotes.`,
    );
  }
  const column = numbersOf(value);
  if (column.doubt) throw new InputError(column.doubt);
  if (!column.strays?.length) return column;
  const [{ row, text }] = column.strays;
  throw new InputError(
    `The formula needs numbers in ${describe(value)}, but row ${row + 1} has the text ${quoted(text)}.`,
  );
}

export function asText(value: Value, rows: number): TextColumn {
  if (!isColumn(value)) {
    const missing = typeof value === 'number' && Number.isNaN(value);
    return {
      kind: 'text',
      name: '',
      codes: new Int32Array(rows).fill(missing ? -1 : 0),
      levels: missing ? [] : [String(value)],
    };
  }
  if (value.kind === 'text') return value;
  const { codes, count, display } = factorOf(value);
  const levels = Array.from({ length: count }, (_, code) => display(code));
  return { kind: 'text', name: value.name, codes, levels };
}

export const asColumn = (value: Value, rows: number): Column =>
  isText(value) ? asText(value, rows) : isColumn(value) ? value : asNumbers(value, rows);

export const isMissingAt = (column: Column, row: number): boolean =>
  column.kind === 'text' ? column.codes[row] < 0 : Number.isNaN(column.values[row]);

/** A cell as a person reads it, without its value label; "" when missing. */
export const textAt = (column: Column, row: number): string =>
  column.kind === 'text' ? (column.levels[column.codes[row]] ?? '') : formatValue(column.values[row], column);

/** 1, 0 or NaN for each row. Refuses other numbers, which are most likely a comparison left unfinished. */
export function asCondition(value: Value, rows: number): Float64Array {
  const { values } = asNumbers(value, rows);
  const row = values.findIndex((number) => number !== 0 && number !== 1 && !Number.isNaN(number));
  if (row < 0) return values;
  throw new InputError(
    `A condition must be true or false (1 or 0), but ${describe(value)} is ${values[row]} in row ${row + 1}. Compare it with something, as in x > 0.`,
  );
}

/** `test` of each row's text, run once for each level. */
export function testLevels({ codes, levels }: TextColumn, test: (text: string) => boolean): NumberColumn {
  const passes = levels.map((text) => Number(test(text)));
  return made(tabulate(codes.length, (row) => (codes[row] < 0 ? NaN : passes[codes[row]])));
}
