import { formatValue, isPeriodFormat } from '../../engine/panel/dates';
import type { Column, NumberColumn, NumberFormat } from '../../engine/panel/table';
import type { Imported, ImportReport, SourceColumn, StoredCell } from './report';

export interface ColumnFacts extends Pick<SourceColumn, 'userMissing'>, Pick<NumberColumn, 'valueLabels' | 'strays'> {
  /** As in the file. */
  readonly name: string;
  /** The name to use in a specification, where the file's is blank or repeated. */
  readonly uniqueName?: string;
  readonly type: NumberFormat | 'number' | 'text';
  readonly label: string | null;
  /** Cells with no value in the file. */
  readonly missing: number;
  /** Further cells that an analysis takes as missing: empty strings and codes declared missing. */
  readonly treatedAsMissing?: number;
  readonly strayCount?: number;
}

export interface Inspection extends ImportReport {
  readonly rows: number;
  readonly columns: readonly ColumnFacts[];
  readonly sample: Readonly<Record<string, readonly (StoredCell | null)[]>>;
  /** Stata's .a to .z in the sample: row, column and code. */
  readonly missingCodes?: readonly (readonly [number, string, string])[];
}

const MOST_STRAYS = 20;

/** A period that the file stores as a count stays one; JSON has no infinity, so that is text. */
function numberCell(value: number, column: NumberColumn): StoredCell {
  if (column.format === 'boolean') return value === 1;
  const isCount = !column.format || (isPeriodFormat(column.format) && !column.spelling);
  return isCount && Number.isFinite(value) ? value : formatValue(value, column);
}

function cellOf(column: Column, { stored }: SourceColumn, row: number): StoredCell | null {
  const own = stored?.(row);
  if (column.kind === 'text') return own ?? column.levels[column.codes[row]] ?? null;
  const value = Number.isNaN(column.values[row]) ? own : column.values[row];
  if (typeof value === 'number' && (own === undefined || !column.strays)) return numberCell(value, column);
  return value ?? column.strays?.find((stray) => stray.row === row)?.text ?? null;
}

function factsOf(column: Column, { column: { name }, stored, userMissing }: SourceColumn, rows: number): ColumnFacts {
  const strays = (column.kind === 'number' && column.strays) || [];
  const strayRows = new Set(strays.map(({ row }) => row));
  let [missing, treatedAsMissing] = [0, 0];
  for (let row = 0; row < rows; row++) {
    if ((column.kind === 'text' ? column.codes[row] >= 0 : !Number.isNaN(column.values[row])) || strayRows.has(row))
      continue;
    if (stored?.(row) === undefined) missing++;
    else treatedAsMissing++;
  }
  return {
    name,
    ...(name !== column.name && { uniqueName: column.name }),
    type: column.kind === 'text' ? 'text' : (column.format ?? 'number'),
    label: column.label ?? null,
    missing,
    ...(treatedAsMissing > 0 && { treatedAsMissing }),
    valueLabels: column.valueLabels,
    userMissing,
    ...(strays.length > 0 && { strayCount: strays.length, strays: strays.slice(0, MOST_STRAYS) }),
  };
}

/** What a file holds, with the values of some rows as the file has them. */
export function inspect({ table, sources, report }: Imported, rows: readonly number[]): Inspection {
  const { columns } = table;
  const missingCodes = rows.flatMap((row) =>
    sources.flatMap(({ column, missingCode }) =>
      missingCode?.(row) ? [[row, column.name, missingCode(row)!] as const] : [],
    ),
  );
  return {
    rows: table.rows,
    columns: columns.map((column, place) => factsOf(column, sources[place], table.rows)),
    sample: Object.fromEntries(
      rows.map((row) => [row, columns.map((column, place) => cellOf(column, sources[place], row))]),
    ),
    ...(missingCodes.length > 0 && { missingCodes }),
    ...report,
  };
}
