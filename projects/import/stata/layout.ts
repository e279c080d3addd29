import { InputError } from '../../../engine/contract/errors';
import { beforeZero, Cursor } from '../binary/cursor';
import { checkShape, damaged } from '../limits';

// The parts of a .dta file, after StataCorp's "dta" help files. Formats 117 and later wrap the parts in tags.

export type Storage = 'byte' | 'int' | 'long' | 'float' | 'double' | 'string' | 'strL';

export interface Variable {
  readonly storage: Storage;
  readonly width: number;
  readonly name: Buffer;
  readonly label: Buffer;
  readonly format: string;
  readonly labelSet: string;
}

export interface Layout {
  readonly release: number;
  readonly cursor: Cursor;
  readonly rows: number;
  readonly variables: readonly Variable[];
  readonly dataStart: number;
  readonly rowBytes: number;
  /** By "variable,observation". */
  readonly longStrings: ReadonlyMap<string, Buffer>;
  readonly labelSets: ReadonlyMap<string, readonly (readonly [number, Buffer])[]>;
}

const NUMERIC = [
  ['byte', 1],
  ['int', 2],
  ['long', 4],
  ['float', 4],
  ['double', 8],
] as const;

function storageOf(code: number, tagged: boolean): Pick<Variable, 'storage' | 'width'> {
  if (code === 32768) return { storage: 'strL', width: 8 };
  if (code >= 1 && code <= (tagged ? 2045 : 244)) return { storage: 'string', width: code };
  if (code === 65525)
    throw new InputError(
      'It has alias variables, whose values are in another frame. Run frunalias in Stata and save again.',
    );
  const numeric = NUMERIC[tagged ? 65530 - code : code - 251];
  if (!numeric) throw damaged('a variable has an unknown type');
  return { storage: numeric[0], width: numeric[1] };
}

function readHeader(cursor: Cursor): { release: number; count: number; rows: number } {
  const tagged = cursor.accept('<stata_dta><header><release>');
  const release = tagged ? Number(cursor.take(3).toString('latin1')) : cursor.unsigned(1);
  if (!(tagged ? [117, 118, 119, 120, 121] : [113, 114, 115]).includes(release)) {
    throw new InputError(
      `It is in Stata's format ${release}, and Paneldesk reads 113 to 121. Save it again from Stata 8 or later.`,
    );
  }
  if (!tagged) {
    cursor.littleEndian = cursor.take(3)[0] === 2;
    const shape = { release, count: cursor.unsigned(2), rows: cursor.unsigned(4) };
    cursor.skip(81 + 18);
    return shape;
  }
  cursor.expect('</release><byteorder>');
  cursor.littleEndian = cursor.accept('LSF');
  if (!cursor.littleEndian) cursor.expect('MSF');
  cursor.expect('</byteorder><K>');
  const count = cursor.unsigned(isWide(release) ? 4 : 2);
  cursor.expect('</K><N>');
  const rows = cursor.unsigned(release === 117 ? 4 : 8);
  cursor.expect('</N><label>');
  cursor.skip(cursor.unsigned(release === 117 ? 1 : 2));
  cursor.expect('</label><timestamp>');
  cursor.skip(cursor.unsigned(1));
  cursor.expect('</timestamp></header><map>');
  cursor.skip(14 * 8);
  cursor.expect('</map>');
  return { release, count, rows };
}

/** The formats for more than 32,767 variables. */
export const isWide = (release: number): boolean => release === 119 || release === 121;

function readLongStrings(cursor: Cursor, release: number): Map<string, Buffer> {
  const strings = new Map<string, Buffer>();
  while (cursor.accept('GSO')) {
    const key = `${cursor.unsigned(4)},${cursor.unsigned(release === 117 ? 4 : 8)}`;
    cursor.skip(1);
    strings.set(key, cursor.field(cursor.unsigned(4)));
  }
  return strings;
}

function readLabelSet(cursor: Cursor, nameBytes: number): [string, [number, Buffer][]] {
  const length = cursor.unsigned(4);
  const name = cursor.field(nameBytes).toString('latin1');
  cursor.skip(3);
  const table = new Cursor(cursor.take(length), cursor.littleEndian);
  const [count, textBytes] = [table.int32(), table.int32()];
  const offsets = table.list(count, 8, () => table.unsigned(4));
  const values = table.list(count, 4, () => table.int32());
  const text = table.take(textBytes);
  return [name, values.map((value, place) => [value, beforeZero(text.subarray(offsets[place]))])];
}

export function readLayout(bytes: Buffer): Layout {
  const cursor = new Cursor(bytes);
  const { release, count, rows } = readHeader(cursor);
  const tagged = release >= 117;
  const part = <T>(tag: string, read: () => T): T => {
    if (tagged) cursor.expect(`<${tag}>`);
    const content = read();
    if (tagged) cursor.expect(`</${tag}>`);
    return content;
  };
  const fields = (tag: string, width: number): Buffer[] =>
    part(tag, () => cursor.list(count, width, () => cursor.field(width)));
  const nameBytes = release >= 118 ? 129 : 33;

  const types = part('variable_types', () =>
    cursor.list(count, nameBytes, () => storageOf(cursor.unsigned(tagged ? 2 : 1), tagged)),
  );
  const names = fields('varnames', nameBytes);
  part('sortlist', () => cursor.skip((count + 1) * (isWide(release) ? 4 : 2)));
  const formats = fields('formats', release >= 118 ? 57 : release === 113 ? 12 : 49);
  const setNames = fields('value_label_names', nameBytes);
  const labels = fields('variable_labels', release >= 118 ? 321 : 81);
  part('characteristics', () => {
    while (tagged ? cursor.accept('<ch>') : cursor.unsigned(1) !== 0) {
      cursor.skip(cursor.unsigned(4));
      if (tagged) cursor.expect('</ch>');
    }
    if (!tagged) cursor.skip(4);
  });
  const rowBytes = types.reduce((total, { width }) => total + width, 0);
  const dataStart = part('data', () => cursor.skip(rows * rowBytes));
  checkShape(rows, count);
  const longStrings = tagged ? part('strls', () => readLongStrings(cursor, release)) : new Map<string, Buffer>();
  const labelSets = new Map<string, [number, Buffer][]>();
  part('value_labels', () => {
    while (tagged ? cursor.accept('<lbl>') : cursor.left > 0) {
      labelSets.set(...readLabelSet(cursor, nameBytes));
      if (tagged) cursor.expect('</lbl>');
    }
  });
  if (tagged) cursor.expect('</stata_dta>');
  const variables = types.map((type, place) => ({
    ...type,
    name: names[place],
    label: labels[place],
    format: formats[place].toString('latin1'),
    labelSet: setNames[place].toString('latin1'),
  }));
  return { release, cursor, rows, variables, dataStart, rowBytes, longStrings, labelSets };
}
