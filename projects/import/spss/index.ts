import { attempt, InputError } from '../../../engine/contract/errors';
import { range, tabulate } from '../../../engine/numerics/vector';
import { daysOf, SECONDS_A_DAY } from '../../../engine/panel/dates';
import type { NumberFormat } from '../../../engine/panel/table';
import { Cursor } from '../binary/cursor';
import { entriesOf, fixedStrings, type RawStrings, stringColumn } from '../binary/strings';
import { decodingFor, detectDecoding } from '../encoding';
import { checkShape, damaged } from '../limits';
import type { ImportOptions } from '../options';
import type { Reading, SourceColumn } from '../report';
import { readCases, SYSTEM_MISSING } from './cases';
import { readDictionary, segmentCount, type Variable } from './dictionary';

/** SPSS counts seconds from the start of the Gregorian calendar. */
const ORIGIN = daysOf(1582, 10, 14) * SECONDS_A_DAY;

function timeFormat(type: number): NumberFormat | undefined {
  if ([20, 23, 24, 28, 29, 30, 38, 39].includes(type)) return 'date';
  if ([22, 41].includes(type)) return 'datetime';
  return [21, 25, 40].includes(type) ? 'clock' : undefined;
}

function rawStrings({ bytes }: Cursor, { slot, width }: Variable, rowBytes: number, rows: number): RawStrings {
  const segments = segmentCount(width);
  if (8 * slot + width + Math.floor((width - 1) / 255) > rowBytes)
    throw damaged('a text variable is wider than its row');
  if (segments === 1) return fixedStrings(bytes, 8 * slot, rowBytes, width, rows);
  // Each segment takes 256 bytes and uses 255.
  const joined = Buffer.alloc(rows * width);
  for (let row = 0; row < rows; row++) {
    for (const segment of range(Math.ceil(width / 255))) {
      const from = row * rowBytes + 8 * slot + 256 * segment;
      bytes.copy(joined, row * width + 255 * segment, from, from + Math.min(255, width - 255 * segment));
    }
  }
  return fixedStrings(joined, 0, width, width, rows);
}

function numberColumn(
  data: Cursor,
  variable: Variable,
  rowBytes: number,
  rows: number,
  decode: (bytes: Buffer) => string,
): SourceColumn {
  const { view, littleEndian } = data;
  const numberIn = (bytes: Buffer): number => new Cursor(bytes, littleEndian).double();
  const format = timeFormat(variable.formatType);
  const convert = (value: number): number =>
    format === 'date' ? Math.floor((value + ORIGIN) / SECONDS_A_DAY) : format === 'datetime' ? value + ORIGIN : value;
  const declared = variable.missing.map(numberIn);
  const [low, high] = variable.missingRange ? declared.splice(0, 2) : [Infinity, -Infinity];
  const isDeclared = (value: number): boolean => (value >= low && value <= high) || declared.includes(value);
  const read = (row: number): number => {
    const value = view.getFloat64(row * rowBytes + 8 * variable.slot, littleEndian);
    return value === SYSTEM_MISSING ? NaN : value;
  };
  const labels = variable.valueLabels.map(([value, text]) => [numberIn(value), decode(text)]);
  return {
    column: {
      kind: 'number',
      name: decode(variable.name),
      label: variable.label && decode(variable.label),
      values: tabulate(rows, (row) => (isDeclared(read(row)) ? NaN : convert(read(row)))),
      format,
      valueLabels: labels.length ? Object.fromEntries(labels) : undefined,
    },
    stored: (row) => (isDeclared(read(row)) ? convert(read(row)) : undefined),
    userMissing: variable.missing.length
      ? { ...(declared.length && { values: declared }), ...(variable.missingRange && { range: [low, high] }) }
      : undefined,
  };
}

export async function readSpss(bytes: Buffer, options: ImportOptions): Promise<Reading> {
  const cursor = new Cursor(bytes);
  const dictionary = readDictionary(cursor);
  const { variables, slots, encoding: stated } = dictionary;
  const { data, rows } = readCases(cursor, dictionary);
  checkShape(rows, variables.length);
  const strings = variables.map((variable) =>
    variable.width ? rawStrings(data, variable, 8 * slots, rows) : undefined,
  );
  function* texts(): Iterable<Buffer> {
    for (const { name, label, valueLabels } of variables)
      yield* [name, label ?? name, ...valueLabels.map(([, text]) => text)];
    for (const column of strings) if (column) yield* entriesOf(column);
  }
  const known = stated && !(attempt(() => decodingFor(stated)) instanceof InputError) ? stated : undefined;
  const { encoding, decode, warning, questions = [] } = await detectDecoding(texts(), options.encoding ?? known);
  const unpadded = (value: Buffer): string => decode(value).trimEnd();
  const columns = variables.map((variable, place): SourceColumn => {
    const raw = strings[place];
    if (!raw) return numberColumn(data, variable, 8 * slots, rows, decode);
    const labels = variable.valueLabels.map(([value, text]) => [unpadded(value), decode(text)]);
    const heading = {
      name: decode(variable.name),
      label: variable.label && decode(variable.label),
      valueLabels: labels.length ? Object.fromEntries(labels) : undefined,
    };
    const values = variable.missing.map(unpadded);
    return {
      ...stringColumn(heading, raw.codes, raw.words.texts(decode), values),
      userMissing: values.length ? { values } : undefined,
    };
  });
  return { rows, columns, settings: { encoding }, warnings: warning ? [warning] : [], questions };
}
