import { SECONDS_A_DAY, STATA_EPOCH_DAYS } from '../../../engine/panel/dates';
import type { NumberFormat } from '../../../engine/panel/table';
import { entriesOf, fixedStrings, type RawStrings, stringColumn } from '../binary/strings';
import { detectDecoding } from '../encoding';
import { damaged } from '../limits';
import type { ImportOptions } from '../options';
import type { Reading, SourceColumn } from '../report';
import { ByteDictionary } from '../text/dictionary';
import { isWide, type Layout, readLayout, type Storage, type Variable } from './layout';

type Numeric = Exclude<Storage, 'string' | 'strL'>;

/** Each type's ".", and the step from there to .a, .b and so on. */
const MISSING: Record<Numeric, readonly [number, number]> = {
  byte: [101, 1],
  int: [32_741, 1],
  long: [2_147_483_621, 1],
  float: [2 ** 127, 2 ** 115],
  double: [2 ** 1023, 2 ** 1011],
};

const TIME_FORMATS: Readonly<Record<string, NumberFormat>> = {
  c: 'datetime',
  C: 'datetime',
  d: 'date',
  w: 'week',
  m: 'month',
  q: 'quarter',
  h: 'half',
  y: 'year',
};

function missingCode(value: number, storage: Numeric): string | undefined {
  const place = (value - MISSING[storage][0]) / MISSING[storage][1];
  return place >= 1 && place <= 26 ? `.${String.fromCharCode(96 + place)}` : undefined;
}

function cellReader({ cursor: { view, littleEndian } }: Layout, storage: Numeric): (at: number) => number {
  if (storage === 'byte') return (at) => view.getInt8(at);
  if (storage === 'int') return (at) => view.getInt16(at, littleEndian);
  if (storage === 'long') return (at) => view.getInt32(at, littleEndian);
  return storage === 'float' ? (at) => view.getFloat32(at, littleEndian) : (at) => view.getFloat64(at, littleEndian);
}

function numberColumn(
  layout: Layout,
  variable: Variable,
  start: number,
  decode: (bytes: Buffer) => string,
): SourceColumn {
  const { rows, rowBytes, labelSets } = layout;
  const storage = variable.storage as Numeric;
  const read = cellReader(layout, storage);
  const format = TIME_FORMATS[/^%-?(?:t(.)|(d))/.exec(variable.format)?.slice(1).join('') ?? ''];
  const divisor = format === 'datetime' ? 1000 : 1;
  const origin = STATA_EPOCH_DAYS * (format === 'datetime' ? SECONDS_A_DAY : format === 'date' ? 1 : 0);
  const [least] = MISSING[storage];
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const value = read(start + row * rowBytes);
    values[row] = value < least ? value / divisor - origin : NaN;
  }
  const labels = labelSets
    .get(variable.labelSet)
    ?.map(([value, text]) => [missingCode(value, 'long') ?? value, decode(text)]);
  return {
    column: {
      kind: 'number',
      name: decode(variable.name),
      label: decode(variable.label) || undefined,
      values,
      format,
      valueLabels: labels && Object.fromEntries(labels),
    },
    missingCode: (row) => missingCode(read(start + row * rowBytes), storage),
  };
}

/** A strL cell names the variable and observation under which its text is filed. */
function longStrings({ cursor, release, rows, rowBytes, longStrings: filed }: Layout, start: number): RawStrings {
  // ReadStat, and so haven, divides a cell of format 119 as format 118 does.
  const divisions = release === 117 ? [4] : isWide(release) ? [3, 2] : [2];
  const textAt = (at: number, variableBytes: number): Buffer | undefined => {
    cursor.at = at;
    const key = `${cursor.unsigned(variableBytes)},${cursor.unsigned(8 - variableBytes)}`;
    return key === '0,0' ? Buffer.alloc(0) : filed.get(key);
  };
  const words = new ByteDictionary();
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const text = divisions.map((bytes) => textAt(start + row * rowBytes, bytes)).find(Boolean);
    if (!text) throw damaged(`the long text of row ${row + 1} is not there`);
    codes[row] = words.codeOf(text, 0, text.length);
  }
  return { codes, words };
}

export async function readStata(bytes: Buffer, options: ImportOptions): Promise<Reading> {
  const layout = readLayout(bytes);
  const { rows, rowBytes, variables, labelSets } = layout;
  let next = layout.dataStart;
  const starts = variables.map(({ width }) => (next += width) - width);
  const strings = variables.map(({ storage, width }, place) => {
    if (storage === 'strL') return longStrings(layout, starts[place]);
    return storage === 'string' ? fixedStrings(bytes, starts[place], rowBytes, width, rows) : undefined;
  });
  // Before format 118 the encoding was the writer's own, and is not recorded.
  function* texts(): Iterable<Buffer> {
    for (const { name, label } of variables) yield* [name, label];
    for (const labels of labelSets.values()) for (const [, text] of labels) yield text;
    for (const column of strings) if (column) yield* entriesOf(column);
  }
  const {
    encoding,
    decode,
    warning,
    questions = [],
  } = await detectDecoding(texts(), options.encoding ?? (layout.release >= 118 ? 'utf-8' : undefined));
  const columns = variables.map((variable, place) => {
    const raw = strings[place];
    if (!raw) return numberColumn(layout, variable, starts[place], decode);
    return stringColumn(
      { name: decode(variable.name), label: decode(variable.label) || undefined },
      raw.codes,
      raw.words.texts(decode),
    );
  });
  return { rows, columns, settings: { encoding }, warnings: warning ? [warning] : [], questions };
}
