import { InputError } from '../../engine/contract/errors';
import { counted, listed, quoted } from '../../engine/contract/wording';
import { extent } from '../../engine/numerics/vector';
import { SECONDS_A_DAY, STATA_EPOCH_DAYS } from '../../engine/panel/dates';
import type { Column, NumberColumn, NumberFormat, Table, TextColumn } from '../../engine/panel/table';
import type { Exported } from './files';

// Format 118, which Stata 14 and later read.

const MOST_VARIABLES = 32_767;
const MOST_STRING_BYTES = 2045;
const RESERVED =
  /^(_all|_b|byte|_coef|_cons|double|float|if|in|int|long|_n|_N|_pi|_pred|_rc|_se|_skip|str\d+|strL|using|with)$/;

const TIME_FORMATS: Partial<Record<NumberFormat, string>> = {
  date: '%td',
  datetime: '%tc',
  clock: '%tcHH:MM:SS',
  week: '%tw',
  month: '%tm',
  quarter: '%tq',
  half: '%th',
  year: '%ty',
};

/** Whole-number types: code, bytes, and the greatest value that is not missing. */
const INTEGERS = [
  [65530, 1, 100],
  [65529, 2, 32_740],
  [65528, 4, 2_147_483_620],
] as const;

interface Variable {
  readonly type: number;
  readonly width: number;
  readonly format: string;
  write(data: Buffer, at: number, row: number): void;
  readonly longStrings?: readonly Buffer[];
}

function unsigned(value: number, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(value, 0, Math.min(size, 6));
  return bytes;
}

/** Zero-terminated, and cut at a whole character. */
function field(text: string, width: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.write(text, 0, width - 1);
  return bytes;
}

const tagged = (tag: string, parts: readonly Buffer[]): Buffer[] => [
  Buffer.from(`<${tag}>`),
  ...parts,
  Buffer.from(`</${tag}>`),
];
const shortened = (text: string, length: number): string => [...text].slice(0, length).join('');

function stataNames(columns: readonly Column[]): string[] {
  const legal = (name: string): string => {
    const plain =
      name
        .replace(/[^\p{L}\d_]+/gu, ' ')
        .trim()
        .replaceAll(' ', '_') || 'var';
    return shortened(/^\d/.test(plain) || RESERVED.test(plain) ? `_${plain}` : plain, 32);
  };
  const taken = new Set(columns.map(({ name }) => name).filter((name) => legal(name) === name));
  return columns.map(({ name }) => {
    let free = legal(name);
    if (free === name) return name;
    for (let copy = 2; taken.has(free); copy++) free = `${shortened(legal(name), 26)}_${copy}`;
    taken.add(free);
    return free;
  });
}

function numberVariable({ values: given, format }: NumberColumn): Variable {
  const origin = STATA_EPOCH_DAYS * (format === 'datetime' ? SECONDS_A_DAY : format === 'date' ? 1 : 0);
  const inMilliseconds = format === 'datetime' || format === 'clock';
  const values = given.map((value) =>
    !Number.isFinite(value) ? NaN : inMilliseconds ? Math.round(1000 * (value + origin)) : value + origin,
  );
  const [least, greatest] = extent(values);
  const whole = !inMilliseconds && values.every((value) => !(value % 1));
  const integer = whole ? INTEGERS.find(([, , most]) => greatest <= most && least >= -most) : undefined;
  const shown = (format && TIME_FORMATS[format]) ?? (integer ? '%12.0g' : '%10.0g');
  if (!integer) {
    return {
      type: 65526,
      width: 8,
      format: shown,
      write: (data, at, row) => data.writeDoubleLE(Number.isNaN(values[row]) ? 2 ** 1023 : values[row], at),
    };
  }
  const [type, width, most] = integer;
  return {
    type,
    width,
    format: shown,
    write: (data, at, row) => data.writeIntLE(Number.isNaN(values[row]) ? most + 1 : values[row], at, width),
  };
}

function textVariable({ codes, levels }: TextColumn, number: number): Variable {
  const texts = levels.map((text) => Buffer.from(text));
  const width = texts.reduce((most, text) => Math.max(most, text.length), 1);
  if (width <= MOST_STRING_BYTES) {
    return {
      type: width,
      width,
      format: `%-${Math.min(width, 40)}s`,
      write: (data, at, row) => texts[codes[row]]?.copy(data, at),
    };
  }
  // A strL is filed once, under the first row that has it.
  const firstRows = new Map<number, number>();
  codes.forEach((code, row) => code >= 0 && !firstRows.has(code) && firstRows.set(code, row + 1));
  return {
    type: 32768,
    width: 8,
    format: '%-40s',
    write: (data, at, row) =>
      codes[row] >= 0 && Buffer.concat([unsigned(number, 2), unsigned(firstRows.get(codes[row])!, 6)]).copy(data, at),
    longStrings: [...firstRows].map(([code, row]) =>
      Buffer.concat([
        Buffer.from('GSO'),
        unsigned(number, 4),
        unsigned(row, 8),
        Buffer.of(130),
        unsigned(texts[code].length + 1, 4),
        texts[code],
        Buffer.of(0),
      ]),
    ),
  };
}

/** Stata labels whole numbers only. */
function labelSet(name: string, column: Column): Buffer | undefined {
  const labels = Object.entries((column.kind === 'number' && column.valueLabels) || {})
    .filter(([code]) => /^-?\d{1,9}$/.test(code))
    .map(([code, text]) => ({ code: Number(code), text: Buffer.from(`${shortened(text, 8000)}\0`) }))
    .sort((a, b) => a.code - b.code);
  if (labels.length === 0) return undefined;
  let length = 0;
  const offsets = labels.map(({ text }) => unsigned((length += text.length) - text.length, 4));
  const table = Buffer.concat([
    unsigned(labels.length, 4),
    unsigned(length, 4),
    ...offsets,
    ...labels.map(({ code }) => unsigned(code >>> 0, 4)),
    ...labels.map(({ text }) => text),
  ]);
  return Buffer.concat(tagged('lbl', [unsigned(table.length, 4), field(name, 129 + 3), table]));
}

function dataBlock(variables: readonly Variable[], rows: number): Buffer {
  const rowBytes = variables.reduce((total, { width }) => total + width, 0);
  if (rows * rowBytes >= 2 ** 31)
    throw new InputError('The data would make a Stata file of more than 2 GB. Drop some columns, or save as CSV.');
  const data = Buffer.alloc(rows * rowBytes);
  let start = 0;
  for (const { write, width } of variables) {
    for (let row = 0; row < rows; row++) write(data, start + row * rowBytes, row);
    start += width;
  }
  return data;
}

function exportWarnings(columns: readonly Column[], names: readonly string[]): string[] {
  const renamed = columns.flatMap(({ name }, place) =>
    name === names[place] ? [] : `${quoted(name)} to ${names[place]}`,
  );
  const lossy = columns.filter(
    (column) => column.kind === 'number' && column.values.some((value) => Math.abs(value) === Infinity),
  );
  return [
    ...(renamed.length ? [`Renamed for Stata: ${listed(renamed, 3)}.`] : []),
    ...(lossy.length ? [`Infinite values in ${listed(lossy.map(({ name }) => quoted(name)))} became missing.`] : []),
  ];
}

/** A data set as a .dta file, with its labels and time formats. A name that Stata forbids is changed, and kept as the label. */
export function dataToStata({ rows, columns }: Table): Exported<Buffer> {
  if (columns.length > MOST_VARIABLES)
    throw new InputError(`A Stata file holds at most ${counted(MOST_VARIABLES, 'column')}. Drop some, or save as CSV.`);
  const names = stataNames(columns);
  const variables = columns.map((column, place) =>
    column.kind === 'text' ? textVariable(column, place + 1) : numberVariable(column),
  );
  const sets = columns.map((column, place) => labelSet(names[place], column));
  const labels = columns.map(({ name, label }, place) => shortened(label ?? (name === names[place] ? '' : name), 80));
  const header = [
    ...tagged('release', [Buffer.from('118')]),
    ...tagged('byteorder', [Buffer.from('LSF')]),
    ...tagged('K', [unsigned(columns.length, 2)]),
    ...tagged('N', [unsigned(rows, 8)]),
    ...tagged('label', [unsigned(0, 2)]),
    ...tagged('timestamp', [unsigned(0, 1)]),
  ];
  const map = Buffer.alloc(14 * 8);
  const byObservation = (a: Buffer, b: Buffer): number => a.readUIntLE(7, 6) - b.readUIntLE(7, 6);
  const parts = [
    [Buffer.from('<stata_dta>'), ...tagged('header', header)],
    tagged('map', [map]),
    tagged(
      'variable_types',
      variables.map(({ type }) => unsigned(type, 2)),
    ),
    tagged(
      'varnames',
      names.map((name) => field(name, 129)),
    ),
    tagged('sortlist', [Buffer.alloc(2 * columns.length + 2)]),
    tagged(
      'formats',
      variables.map(({ format }) => field(format, 57)),
    ),
    tagged(
      'value_label_names',
      names.map((name, place) => field(sets[place] ? name : '', 129)),
    ),
    tagged(
      'variable_labels',
      labels.map((label) => field(label, 321)),
    ),
    tagged('characteristics', []),
    tagged('data', [dataBlock(variables, rows)]),
    tagged('strls', variables.flatMap(({ longStrings = [] }) => longStrings).sort(byObservation)),
    tagged(
      'value_labels',
      sets.filter((set) => set !== undefined),
    ),
    [Buffer.from('</stata_dta>')],
  ];
  let offset = 0;
  parts.forEach((part, place) => {
    offset += part.reduce((total, { length }) => total + length, 0);
    map.writeUIntLE(offset, 8 * (place + 1), 6);
  });
  return { content: Buffer.concat(parts.flat()), warnings: exportWarnings(columns, names) };
}
