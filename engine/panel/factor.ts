import { listed, quoted } from '../contract/wording';
import { survey } from '../numerics/survey';
import { formatValue, isTimeFormat } from './dates';
import { type Column, type NumberColumn, type TextColumn, textKey, valueLabel } from './table';

/** A column recoded as 0 .. count - 1 in sorted order, so that the order of rows never matters. -1 is missing. */
export interface Factor {
  readonly name: string;
  readonly codes: Int32Array;
  readonly count: number;
  /** Each level as the data spell it: a term in result tables. */
  readonly labels: readonly string[];
  /** The spellings of each level that has several. */
  readonly merged?: readonly (readonly string[])[];
  /** The level for a message or a plot: its value label when it has one. */
  display(code: number): string;
}

/** Codes each whole number by its distance from `least`, and marks the distances in use. */
function markSlots(values: Float64Array, least: number, codes: Int32Array, used: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const offset = values[row] - least;
    if (offset >= 0) used[(codes[row] = offset | 0)] = 1;
    else codes[row] = -1;
  }
}

/** The distinct values in ascending order, and each row's place among them. */
export function rankValues(values: Float64Array): { codes: Int32Array; distinct: Float64Array } {
  const codes = new Int32Array(values.length);
  const { least, greatest, whole } = survey(values);
  const span = greatest - least + 1;
  // Whole numbers in a modest range need no sort.
  if (whole && span > 0 && span <= 4 * values.length + 1e5) {
    const rankAt = new Int32Array(span);
    markSlots(values, least, codes, rankAt);
    const distinct: number[] = [];
    for (let slot = 0; slot < span; slot++) if (rankAt[slot]) rankAt[slot] = distinct.push(least + slot) - 1;
    if (distinct.length < span) recodeInPlace(codes, rankAt);
    return { codes, distinct: Float64Array.from(distinct) };
  }
  const seen = new Map<number, number>();
  for (let row = 0; row < values.length; row++) {
    let code = Number.isNaN(values[row]) ? -1 : seen.get(values[row]);
    if (code === undefined) seen.set(values[row], (code = seen.size));
    codes[row] = code;
  }
  const distinct = Float64Array.from(seen.keys()).sort();
  const rankOf = new Int32Array(seen.size);
  distinct.forEach((value, rank) => (rankOf[seen.get(value)!] = rank));
  recodeInPlace(codes, rankOf);
  return { codes, distinct };
}

function recodeInPlace(codes: Int32Array, newCode: Int32Array): void {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) codes[row] = newCode[codes[row]];
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Ignores case, and puts "unit2" before "unit10", so text ids sort as the numbers in them do. */
const naturalKey = (text: string): string => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0'));

/** The levels in use, with the spellings of one id together and the commonest of them first. */
function spellingGroups({ codes, levels, matchCase }: TextColumn): number[][] {
  const counts = new Int32Array(levels.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  const groups = new Map<string, number[]>();
  levels.forEach((text, level) => {
    if (counts[level] === 0) return;
    const key = textKey(text, matchCase);
    if (!groups.get(key)?.push(level)) groups.set(key, [level]);
  });
  const commonestFirst = (a: number, b: number): number => counts[b] - counts[a] || compareText(levels[a], levels[b]);
  return Array.from(groups.values(), (group) => (group.length > 1 ? group.sort(commonestFirst) : group));
}

function textFactor(column: TextColumn): Factor {
  const { name, levels } = column;
  const groups = spellingGroups(column)
    .map((members) => ({ members, label: levels[members[0]].trim(), key: naturalKey(levels[members[0]].trim()) }))
    .sort((a, b) => compareText(a.key, b.key) || compareText(a.label, b.label));
  const rankOf = new Int32Array(levels.length);
  groups.forEach(({ members }, rank) => members.forEach((level) => (rankOf[level] = rank)));
  const codes = new Int32Array(column.codes);
  recodeInPlace(codes, rankOf);
  const labels = groups.map(({ label }) => label);
  const merged = groups
    .filter(({ members }) => members.length > 1)
    .map(({ members }) => members.map((level) => levels[level]));
  return {
    name,
    codes,
    count: labels.length,
    labels,
    merged,
    display: (code) => valueLabel(column, labels[code]) ?? labels[code],
  };
}

function numberFactor(column: NumberColumn): Factor {
  const { name, values, valueLabels, format } = column;
  const { codes, distinct } = rankValues(values);
  const spell = (value: number): string => (isTimeFormat(format) ? formatValue(value, column) : String(value));
  let labels: string[] | undefined;
  return {
    name,
    codes,
    count: distinct.length,
    get labels() {
      return (labels ??= Array.from(distinct, spell));
    },
    display: (code) => valueLabels?.[distinct[code]] ?? spell(distinct[code]),
  };
}

const factors = new WeakMap<Column, Factor>();

export function factorOf(column: Column): Factor {
  let factor = factors.get(column);
  if (!factor) factors.set(column, (factor = column.kind === 'text' ? textFactor(column) : numberFactor(column)));
  return factor;
}

/** A level as the start of a table row: its id is the term, shown by its value label when it has one. */
export function levelTerm(factor: Factor, code: number): { term: string; label?: string } {
  const [term, label] = [factor.labels[code], factor.display(code)];
  return label === term ? { term } : { term, label };
}

/** Levels for a message: `"Ohio", "Utah" and 7 more`. */
export const listedLevels = (factor: Pick<Factor, 'display'>, codes: readonly number[], most?: number): string =>
  listed(
    codes.map((code) => quoted(factor.display(code))),
    most,
  );

/** Rows grouped by code: those of group g are `rows[starts[g]]` up to `rows[starts[g + 1]]`, in their given order. */
export function groupRows(codes: ArrayLike<number>, count: number): { starts: Int32Array; rows: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < codes.length; row++) starts[codes[row] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const rows = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) rows[next[codes[row]]++] = row;
  return { starts, rows };
}
