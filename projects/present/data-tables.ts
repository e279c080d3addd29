import { numberAt, type Row } from '../../engine/contract/result';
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

export function balanceTableModel({ rows, until }: Balance): TableModel {
  const note =
    `Units that adopt later against those that never do, by their means up to ${until}, before any adopts. N counts those with a value. ` +
    'The normalised difference is the difference over the root of the mean of the two variances.';
  const scale = ['controlSd', 'treatedSd', 'controlMean'];
  const table = simpleTable(
    { id: 'balance', title: 'Balance before treatment', notes: [note] },
    ['Variable', 'N', 'Mean', 'SD', 'N', 'Mean', 'SD', 'Difference', 'Normalised'],
    rows.map((row) => [
      textCell(row.label ?? row.term),
      ...['treated', 'control'].flatMap((group) => [
        ...cells(row, [`${group}Count`], formatCount),
        ...inScale(row, [`${group}Mean`, `${group}Sd`], scale),
      ]),
      ...inScale(row, ['difference'], scale),
      ...cells(row, ['normalisedDifference'], (value) => formatAt(value, 2)),
    ]),
  );
  const groups = [{ text: '' }, { text: 'Treated', span: 3 }, { text: 'Control', span: 3 }, { text: '' }, { text: '' }];
  return { ...table, header: [groups, ...table.header] };
}
