import { counted, quoted } from '../../engine/contract/wording';
import { formatCount } from '../../projects/present/numbers';
import type { ColumnView } from '../../projects/import/view';

export const TYPE_NAMES: Readonly<Record<ColumnView['type'], string>> = {
  number: 'number',
  text: 'text',
  boolean: 'true or false',
  date: 'date',
  datetime: 'date and time',
  clock: 'time of day',
  week: 'week',
  month: 'month',
  quarter: 'quarter',
  half: 'half-year',
  year: 'year',
};

/** The importer's messages name the command line's flags, in brackets; on screen the settings are at hand. */
export const withoutFlags = (message: string): string => message.replace(/ \(--[^)]*\)/g, '');

export function strayMessage({ name, type, stray }: ColumnView): string {
  const { count, row, text } = stray!;
  const others = count > 1 ? `, and there is text in ${counted(count - 1, 'other row')}` : '';
  return `${quoted(name)} holds ${type === 'number' ? 'numbers' : `values of the type ${TYPE_NAMES[type]}`}, but row ${formatCount(row + 1)} has ${quoted(text)}${others}.`;
}
