import { InputError } from '../../contract/errors';
import { counted, listed, quoted } from '../../contract/wording';
import { numbersFromText, plainNumber } from '../../panel/coerce';
import { formatValue } from '../../panel/dates';
import { rankValues } from '../../panel/factor';
import {
  type Column,
  findColumn,
  type Table,
  takeFromColumn,
  type TextColumn,
  textColumn,
  textKey,
  valueLabel,
  withColumn,
} from '../../panel/table';
import type { Changed, StepOf } from '../step';
import { replacing } from './columns';

/** Every cell as it is shown, stray words included. */
export function spelledCells(column: Column): TextColumn {
  if (column.kind === 'text') return column;
  const { codes, distinct } = rankValues(column.values);
  const levels = Array.from(distinct, (value) => formatValue(value, column));
  const words = textColumn(
    '',
    (column.strays ?? []).map(({ text }) => text),
  );
  column.strays?.forEach(({ row }, place) => (codes[row] = levels.length + words.codes[place]));
  return { kind: 'text', name: column.name, codes, levels: [...levels, ...words.levels] };
}

function matcher(from: string, column: Column): (text: string) => boolean {
  const keyOf = (text: string): string => textKey(text, column.kind === 'text' && column.matchCase);
  const [, low, high] = /^\s*(-?[\d.]*\d)?\s*\.\.\s*(-?[\d.]*\d)?\s*$/.exec(from) ?? [];
  if (low ?? high)
    return (text) => plainNumber(text) >= Number(low ?? -Infinity) && plainNumber(text) <= Number(high ?? Infinity);
  const [key, number] = [keyOf(from), column.kind === 'number' ? plainNumber(from) : NaN];
  return (text) =>
    keyOf(text) === key || plainNumber(text) === number || keyOf(valueLabel(column, text) ?? text) === key;
}

/** The first rule that fits a value replaces it. The result is numbers, or dates, if all its values are. */
export function recode(table: Table, { column: name, into, rules, others }: StepOf<'recode'>): Changed {
  const column = findColumn(table, name);
  if (column.kind === 'number' && column.doubt) throw new InputError(column.doubt);
  const { codes, levels } = spelledCells(column);
  // Level 0 stands for the missing cells.
  const texts = ['', ...levels];
  const shifted = codes.map((code) => code + 1);
  const counts = new Int32Array(texts.length);
  for (const level of shifted) counts[level]++;
  const matchers = rules.map(({ from }) => matcher(from, column));
  const ruleOf = texts.map((text, level) => (counts[level] ? matchers.findIndex((matches) => matches(text)) : -1));
  const keeps = others !== 'missing';
  const outcomes = texts.map(
    (text, level) => (ruleOf[level] >= 0 ? rules[ruleOf[level]].to.trim() : keeps && counts[level] ? text : '') || null,
  );
  const words = takeFromColumn(textColumn(into ?? column.name, outcomes), shifted) as TextColumn;
  const numbers = numbersFromText(words);
  const newWords = numbers.strays?.some(({ row }) => column.kind === 'text' || ruleOf[shifted[row]] >= 0);
  const keepsZeros = words.levels.some((text) => /^0\d+$/.test(text));
  const untouched = Object.entries(column.valueLabels ?? {}).filter(
    ([code]) => keeps && ruleOf[texts.indexOf(code)] < 0,
  );
  const recoded: Column =
    newWords || keepsZeros ? { ...words, matchCase: column.kind === 'text' ? column.matchCase : undefined } : numbers;
  const changed = counts.reduce((total, count, level) => total + (ruleOf[level] >= 0 ? count : 0), 0);
  const unused = rules.filter((_, rule) => !ruleOf.includes(rule)).map(({ from }) => quoted(from));
  return {
    table: withColumn(table, {
      ...recoded,
      label: column.label,
      valueLabels: untouched.length ? Object.fromEntries(untouched) : undefined,
    }),
    notes: [...(into && into !== column.name ? replacing(table, into) : []), `Recoded ${counted(changed, 'row')}.`],
    warnings: [
      ...(unused.length ? [`No row has ${listed(unused, 5, 'or')}.`] : []),
      ...(column.kind === 'number' && recoded.kind === 'text' && !into
        ? [`${quoted(column.name)} now holds text, so an analysis takes it as categories.`]
        : []),
    ],
  };
}
