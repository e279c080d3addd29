import { Cursor } from '../binary/cursor';
import { checkShape, damaged } from '../limits';

// The dictionary of an SPSS system file, after the "System File Format" appendix of the GNU PSPP developers' guide.

export interface Variable {
  /** The first of its 8-byte slots in a case. */
  readonly slot: number;
  /** 0 for a number. */
  width: number;
  name: Buffer;
  readonly label?: Buffer;
  readonly formatType: number;
  /** Raw values declared missing; with `missingRange`, the first two are its ends. */
  missing: Buffer[];
  readonly missingRange: boolean;
  valueLabels: (readonly [Buffer, Buffer])[];
}

export interface Dictionary {
  readonly compression: number;
  readonly bias: number;
  /** -1 when the writer did not know. */
  readonly cases: number;
  readonly slots: number;
  readonly variables: readonly Variable[];
  readonly encoding?: string;
}

const roundedUp = (length: number, step: number): number => Math.ceil(length / step) * step;

function readVariable(cursor: Cursor, slot: number): Variable {
  const [width, hasLabel, missingCount, format] = cursor.list(5, 4, () => cursor.int32());
  if (width < -1 || width > 255 || Math.abs(missingCount) > 3 || missingCount === -1)
    throw damaged('a variable is not well formed');
  const name = Buffer.from(cursor.take(8).toString('latin1').replace(/ +$/, ''), 'latin1');
  const labelBytes = hasLabel ? cursor.int32() : 0;
  const label = hasLabel ? cursor.take(roundedUp(labelBytes, 4)).subarray(0, labelBytes) : undefined;
  const missing = cursor.list(Math.abs(missingCount), 8, () => cursor.take(8));
  return {
    slot,
    width,
    name,
    label,
    formatType: (format >> 16) & 255,
    missing,
    missingRange: missingCount < 0,
    valueLabels: [],
  };
}

function readValueLabels(cursor: Cursor, bySlot: readonly Variable[]): void {
  const labels = cursor.list(cursor.int32(), 16, () => {
    const value = cursor.take(8);
    const length = cursor.unsigned(1);
    return [value, cursor.take(roundedUp(length + 1, 8) - 1).subarray(0, length)] as const;
  });
  if (cursor.int32() !== 4) throw damaged('value labels belong to no variable');
  for (const slot of cursor.list(cursor.int32(), 4, () => cursor.int32())) {
    if (!bySlot[slot - 1]) throw damaged('value labels belong to no variable');
    bySlot[slot - 1].valueLabels = labels;
  }
}

/** "KEY=value" pairs parted by tabs, still in the file's encoding. */
function pairs(record: Buffer | undefined): Map<string, string> {
  const entries = (record?.toString('latin1') ?? '').replaceAll('\0', '').split('\t');
  return new Map(entries.map((entry) => [entry.split('=', 1)[0], entry.slice(entry.indexOf('=') + 1)]));
}

/** A string wider than 255 bytes is stored as several variables, one for each 252 bytes. */
export const segmentCount = (width: number): number => (width > 255 ? Math.ceil(width / 252) : 1);

function joinSegments(stored: readonly Variable[], records: ReadonlyMap<number, Buffer>): Variable[] {
  const [longNames, longWidths] = [pairs(records.get(13)), pairs(records.get(14))];
  const variables: Variable[] = [];
  for (let place = 0; place < stored.length; place += segmentCount(stored[place].width)) {
    const variable = stored[place];
    const key = variable.name.toString('latin1');
    if (key && longWidths.has(key)) variable.width = Number(longWidths.get(key));
    if (
      !Number.isInteger(variable.width) ||
      variable.width < 0 ||
      place + segmentCount(variable.width) > stored.length
    ) {
      throw damaged('a long text variable is not well formed');
    }
    variable.name = Buffer.from(longNames.get(key) ?? key, 'latin1');
    variables.push(variable);
  }
  return variables;
}

/** Strings wider than 8 bytes keep their value labels and missing values in records 21 and 22. */
function readLongStringDetails(
  variables: readonly Variable[],
  records: ReadonlyMap<number, Buffer>,
  littleEndian: boolean,
): void {
  for (const subtype of [21, 22]) {
    const cursor = new Cursor(records.get(subtype) ?? Buffer.alloc(0), littleEndian);
    const sized = (): Buffer => cursor.take(cursor.int32());
    while (cursor.left > 0) {
      const name = sized();
      const variable = variables.find((candidate) => candidate.name.equals(name)) ?? ({} as Variable);
      if (subtype === 21) {
        cursor.skip(4);
        variable.valueLabels = cursor.list(cursor.int32(), 8, () => [sized(), sized()] as const);
      } else {
        const [count, length] = [cursor.unsigned(1), cursor.int32()];
        variable.missing = cursor.list(count, 1, () => {
          // Some writers repeat the length before each value.
          if (cursor.left >= 4 + length && cursor.view.getInt32(cursor.at, littleEndian) === length) cursor.skip(4);
          return cursor.take(length);
        });
      }
    }
  }
}

function statedEncoding(records: ReadonlyMap<number, Buffer>, littleEndian: boolean): string | undefined {
  const machine = records.get(3);
  const page = machine?.length === 32 ? new Cursor(machine.subarray(28), littleEndian).int32() : 0;
  return records.get(20)?.toString('latin1') ?? (page > 800 ? `cp${page}` : undefined);
}

/** Leaves the cursor at the first case. */
export function readDictionary(cursor: Cursor): Dictionary {
  cursor.skip(64);
  cursor.littleEndian = cursor.take(4)[0] !== 0;
  const [, compression, , cases] = cursor.list(4, 4, () => cursor.int32());
  const bias = cursor.double();
  cursor.skip(84);
  const bySlot: Variable[] = [];
  const records = new Map<number, Buffer>();
  for (let type = cursor.int32(); type !== 999; type = cursor.int32()) {
    if (type === 2) bySlot.push(readVariable(cursor, bySlot.length));
    else if (type === 3) readValueLabels(cursor, bySlot);
    else if (type === 6) cursor.skip(80 * cursor.int32());
    else if (type === 7) records.set(cursor.int32(), cursor.take(cursor.unsigned(4) * cursor.unsigned(4)));
    else throw damaged('its list of variables has an unknown entry');
  }
  cursor.skip(4);
  const variables = joinSegments(
    bySlot.filter(({ width }) => width >= 0),
    records,
  );
  if (variables.length === 0 || ![0, 1, 2].includes(compression)) throw damaged('its header is not well formed');
  checkShape(0, variables.length);
  readLongStringDetails(variables, records, cursor.littleEndian);
  return {
    compression,
    bias,
    cases,
    slots: bySlot.length,
    variables,
    encoding: statedEncoding(records, cursor.littleEndian),
  };
}
