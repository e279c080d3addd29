import { counted, quoted } from '../../engine/contract/wording';
import type { Table } from '../../engine/panel/table';
import type { Inspection } from '../../projects/import/inspect';
import { tableToText } from '../../projects/present/formats/text';
import { formatCount } from '../../projects/present/numbers';
import { numberCell, simpleTable, textCell } from '../../projects/present/table';

const shortened = (text: string): string => (text.length > 28 ? `${text.slice(0, 27)}…` : text);

/** One line a column, then how the file was read and what needs attention. */
export function inspectionToText(inspection: Inspection, table: Table): string {
  const { rows, columns, sample, settings, sheets, format, warnings } = inspection;
  const labelled = columns.some(({ label }) => label);
  const headings = [
    'Column',
    'Type',
    'Missing',
    ...(labelled ? ['Label'] : []),
    ...Object.keys(sample).map((row) => `Row ${row}`),
  ];
  const lines = columns.map(({ name, uniqueName, type, missing, treatedAsMissing = 0, label }, place) => [
    textCell(uniqueName ?? name),
    textCell(type),
    numberCell(formatCount(missing + treatedAsMissing), missing + treatedAsMissing),
    ...(labelled ? [textCell(shortened(label ?? ''))] : []),
    ...Object.values(sample).map((cells) => textCell(shortened(String(cells[place] ?? '')))),
  ]);
  const used = Object.entries(settings).filter(([, value]) => value !== undefined && String(value) !== '');
  const spelled = used.map(
    ([name, value]) => `${name.replace(/[A-Z]/g, ' $&').toLowerCase()} ${JSON.stringify(value)}`,
  );
  const strays = columns.flatMap(({ name, strays: [first] = [], strayCount = 0 }) =>
    first
      ? [
          `${quoted(name)} has text in ${counted(strayCount, 'cell')}, first ${quoted(first.text)} (--rows ${first.row}).`,
        ]
      : [],
  );
  const doubts = table.columns.flatMap((column) => (column.kind === 'number' && column.doubt) || []);
  const notes = [
    ...(spelled.length ? [`Read with ${spelled.join(', ')}.`] : []),
    ...(sheets && sheets.length > 1 ? [`Sheets: ${sheets.map(quoted).join(', ')}.`] : []),
    ...warnings,
    ...strays,
    ...doubts,
  ];
  const title = `${counted(rows, 'row')} and ${counted(columns.length, 'column')} (${format})`;
  return tableToText(simpleTable({ id: 'columns', title, notes }, headings, lines)).trimEnd();
}
