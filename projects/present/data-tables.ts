import { numberAt, type Row } from '../../engine/contract/result';
import { counted } from '../../engine/contract/wording';
import type { Balance } from '../../engine/glance/statistics';
import { decimalsFor, formatAt, formatCount } from './numbers';
import { numberCell, simpleTable, type TableCell, type TableModel, textCell } from './table';

function cells(row: Row, fields: readonly string[], format: (value: number) => string): TableCell[] {
  return fields.map((field) => {
    const value = numberAt(row, field);
    return value === undefined ? textCell('') : numberCell(format(value), value);
  });
}

/** A row's numbers share the decimals that show its spread to three digits. */
function inScale(row: Row, fields: readonly string[], scaleFields: readonly string[]): TableCell[] {
  const scale = scaleFields.map((field) => numberAt(row, field)).find(Boolean) ?? 1;
  return cells(row, fields, (value) => formatAt(value, decimalsFor(scale, 3)));
}

export const summaryTable = (rows: readonly Row[]): TableModel =>
  simpleTable(
    { id: 'summary-statistics', title: 'Summary statistics' },
    ['Variable', 'N', 'Missing', 'Mean', 'SD', 'Min', 'Median', 'Max'],
    rows.map((row) => [
      textCell(row.label ?? row.term),
      ...cells(row, ['observations', 'missing'], formatCount),
      ...inScale(row, ['mean', 'sd', 'min', 'median', 'max'], ['sd', 'mean']),
    ]),
  );

export function balanceTableModel({ rows, until, treatedUnits, controlUnits }: Balance): TableModel {
  const note =
    `Unit means up to ${until}, before any unit adopts: ${counted(treatedUnits, 'unit')} treated later and ${formatCount(controlUnits)} not. ` +
    'The normalised difference is the difference over the root of the mean of the two variances.';
  const table = simpleTable(
    { id: 'balance', title: 'Balance before treatment', notes: [note] },
    ['Variable', 'Mean', 'SD', 'Mean', 'SD', 'Difference', 'Normalised'],
    rows.map((row) => [
      textCell(row.label ?? row.term),
      ...inScale(
        row,
        ['treatedMean', 'treatedSd', 'controlMean', 'controlSd', 'difference'],
        ['controlSd', 'treatedSd', 'controlMean'],
      ),
      ...cells(row, ['normalisedDifference'], (value) => formatAt(value, 2)),
    ]),
  );
  const groups = [{ text: '' }, { text: 'Treated', span: 2 }, { text: 'Control', span: 2 }, { text: '' }, { text: '' }];
  return { ...table, header: [groups, ...table.header] };
}
