import { InputError } from '../../../engine/contract/errors';
import { tabulate } from '../../../engine/numerics/vector';
import { daysOf, SECONDS_A_DAY } from '../../../engine/panel/dates';
import type { NumberColumn } from '../../../engine/panel/table';
import { integerColumn } from '../binary/integers';
import { listedStrings, stringColumn } from '../binary/strings';
import { checkShape, damaged } from '../limits';
import type { ImportOptions } from '../options';
import { chooseSheet, leftOut, type Reading, type SourceColumn } from '../report';
import { type RValue, textsOf, unserialize } from './unserialize';

const attribute = (value: RValue, name: string): RValue | undefined => value.attributes?.get(name);
const inherits = (value: RValue, name: string): boolean => textsOf(attribute(value, 'class')).includes(name);
const numbersOf = (value: RValue | undefined): number[] => (value?.type === 'number' ? [...value.values] : []);
const isFrame = (value: RValue): value is RValue & { type: 'list' } =>
  value.type === 'list' && inherits(value, 'data.frame');

/** Instants as the clocks of their zone showed them, so that local midnight stays on its day. */
function wallClock(seconds: Float64Array, timeZone: string | null | undefined): Float64Array {
  if (!timeZone || timeZone === 'UTC') return seconds;
  let clock: Intl.DateTimeFormat;
  try {
    const numeric = 'numeric';
    clock = new Intl.DateTimeFormat('en-US', {
      timeZone,
      hourCycle: 'h23',
      year: numeric,
      month: numeric,
      day: numeric,
      hour: numeric,
      minute: numeric,
      second: numeric,
    });
  } catch {
    return seconds;
  }
  const offsets = new Map<number, number>();
  return seconds.map((instant) => {
    if (!(Math.abs(instant) < 1e10)) return instant;
    // Zones change their offset on a quarter of an hour.
    const slot = 900 * Math.floor(instant / 900);
    if (!offsets.has(slot)) {
      const [month, day, year, hour, minute, second] = clock
        .format(1000 * slot)
        .match(/\d+/g)!
        .map(Number);
      offsets.set(slot, daysOf(year, month, day) * SECONDS_A_DAY + 3600 * hour + 60 * minute + second - slot);
    }
    return instant + offsets.get(slot)!;
  });
}

function timeValues(vector: RValue, values: Float64Array): Pick<NumberColumn, 'values' | 'format'> {
  if (vector.type === 'logical') return { values, format: 'boolean' };
  if (inherits(vector, 'Date')) return { values, format: 'date' };
  if (inherits(vector, 'POSIXct'))
    return { values: wallClock(values, textsOf(attribute(vector, 'tzone'))[0]), format: 'datetime' };
  if (inherits(vector, 'hms') || inherits(vector, 'ITime')) return { values, format: 'clock' };
  if (inherits(vector, 'yearmon'))
    return { values: values.map((year) => Math.round(12 * (year - 1960))), format: 'month' };
  if (inherits(vector, 'yearqtr'))
    return { values: values.map((year) => Math.round(4 * (year - 1960))), format: 'quarter' };
  return { values };
}

/** haven's labels: a vector of codes, named by their labels. */
function valueLabelsOf(vector: RValue): Record<string, string> | undefined {
  const labels = attribute(vector, 'labels');
  if (labels?.type !== 'number' && labels?.type !== 'text') return undefined;
  const names = textsOf(attribute(labels, 'names'));
  return Object.fromEntries(
    [...labels.values].flatMap((code, place) => (Number.isNaN(code) ? [] : [[code, names[place] ?? '']])),
  );
}

function toColumn(name: string, vector: RValue, rows: number): SourceColumn | undefined {
  if (vector.type !== 'text' && vector.type !== 'number' && vector.type !== 'logical') return undefined;
  if (vector.values.length !== rows) {
    if (attribute(vector, 'dim')) return undefined;
    throw damaged('its columns differ in length');
  }
  const heading = {
    name,
    label: textsOf(attribute(vector, 'label'))[0] ?? undefined,
    valueLabels: valueLabelsOf(vector),
  };
  if (vector.type === 'text') return listedStrings(heading, vector.values);
  const { values } = vector;
  if (inherits(vector, 'factor')) {
    const levels = textsOf(attribute(vector, 'levels')).map((level) => level ?? '');
    if (values.some((code) => code < 1 || code > levels.length)) throw damaged('a factor has a code without a level');
    return stringColumn(heading, new Int32Array(values.map((code) => (Number.isNaN(code) ? -1 : code - 1))), levels);
  }
  if (inherits(vector, 'integer64')) {
    return integerColumn(
      heading,
      Array.from(new BigInt64Array(values.buffer), (value) => (value === -(2n ** 63n) ? null : value)),
    );
  }
  const [declared, [low, high]] = ['na_values', 'na_range'].map((key) => numbersOf(attribute(vector, key)));
  const isDeclared = (value: number): boolean => declared.includes(value) || (value >= low && value <= high);
  // R's NA is one of many NaNs, and equal data should be equal bytes.
  const kept = tabulate(rows, (row) => (Number.isNaN(values[row]) || isDeclared(values[row]) ? NaN : values[row]));
  return {
    column: { kind: 'number', ...heading, ...timeValues(vector, kept) },
    stored: (row) => (isDeclared(values[row]) ? values[row] : undefined),
  };
}

function rowCount(frame: RValue): number {
  const names = attribute(frame, 'row.names');
  if (names?.type === 'text') return names.values.length;
  if (names?.type !== 'number') throw damaged('its data frame has no rows');
  // Automatic row names are stored as NA and the count.
  return names.values.length === 2 && Number.isNaN(names.values[0]) ? Math.abs(names.values[1]) : names.values.length;
}

/** A data frame from an .rds file. A workspace, or a list, may hold several, which count as sheets. */
export function readR(bytes: Buffer, options: ImportOptions): Reading {
  const saved = unserialize(bytes, options.encoding);
  const members = isFrame(saved) ? [saved] : saved.type === 'pairs' || saved.type === 'list' ? saved.values : [];
  const names = saved.type === 'pairs' ? saved.tags : textsOf(attribute(saved, 'names'));
  const frames = new Map(
    members.flatMap((member, place) => (isFrame(member) ? [[names[place] || String(place + 1), member] as const] : [])),
  );
  if (frames.size === 0)
    throw new InputError(
      'It holds an R object that is not a data frame. Save one with saveRDS(as.data.frame(x), file).',
    );
  const sheets = [...frames.keys()];
  const sheet = isFrame(saved) ? sheets[0] : chooseSheet(sheets, options.sheet);
  const frame = frames.get(sheet)!;
  const rows = rowCount(frame);
  checkShape(rows, frame.values.length);
  const columnNames = frame.values.map((_, place) => textsOf(attribute(frame, 'names'))[place] ?? '');
  const columns = frame.values.map((vector, place) => toColumn(columnNames[place], vector, rows));
  return {
    rows,
    columns: columns.filter((column) => column !== undefined),
    warnings: leftOut(columnNames.filter((_, place) => !columns[place])),
    ...(!isFrame(saved) && { sheets, settings: { sheet } }),
  };
}
