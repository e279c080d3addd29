import type { Notes } from './notes';
import type { Cell, Fit, Row, Scalars, Tables } from './result';
import { listed } from './wording';

/** The start of the warning for a NaN that no method explained. Tests fail on it. */
export const UNEXPLAINED = 'These values could not be computed on this sample and are left out';

/** Makes a fit's numbers safe for JSON, which would turn NaN and infinities into a silent null. */
export function finishNumbers(
  fit: Pick<Fit, 'tables' | 'scalars'>,
  notes: Notes,
): { tables: Tables; scalars: Scalars } {
  const lost: string[] = [];
  const finish = (cells: Scalars, table: string): Record<string, Cell> => {
    const kept: Record<string, Cell> = {};
    for (const field in cells) {
      const cell = cells[field];
      if (cell === undefined) continue;
      if (typeof cell !== 'number') kept[field] = cell;
      else if (Number.isFinite(cell)) kept[field] = cell === 0 ? 0 : cell;
      else if (Number.isNaN(cell)) lost.push([table, cells.term, field].filter(Boolean).join('/'));
      else kept[field] = cell > 0 ? 'Inf' : '-Inf';
    }
    return kept;
  };
  const tables: Record<string, Row[]> = {};
  for (const [name, rows] of Object.entries(fit.tables)) {
    if (rows?.length) tables[name] = rows.map((row) => finish(row, name) as Row);
  }
  const scalars = finish(fit.scalars, 'scalars');
  if (lost.length)
    notes.warn(`${UNEXPLAINED}: ${listed(lost)}. Look for constant or collinear columns, or too few rows.`);
  return { tables, scalars };
}
