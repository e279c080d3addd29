import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { counted, quoted } from '../../contract/wording';
import type { Frame } from '../../panel/frame';
import { indexPanel, type Panel } from '../../panel/panel-index';

const MOST_CELLS = 3e7;

/** Past this many rows, a table with one row a cell is left out. */
export const MOST_LISTED_CELLS = 500_000;

/** The complete rows of a panel that is to be treated as a matrix, and their outcome. */
export function readCells(given: Frame, notes: Notes): { data: Frame; panel: Panel; y: Float64Array } {
  const data = given.dropMissing(notes, ['outcome', 'unit', 'time', 'covariates']);
  const y = data.numbers('outcome');
  const panel = indexPanel(data);
  const size = `${counted(panel.unit.count, 'unit')} and ${counted(panel.time.count, 'period')}`;
  if (Math.min(panel.unit.count, panel.time.count) < 2) {
    throw new InputError(`Common factors need at least 2 units and 2 periods; the data have ${size}.`);
  }
  if (panel.unit.count * panel.time.count > MOST_CELLS) {
    throw new InputError(`With ${size} the panel has over 30 million cells. Use fewer units, or coarser periods.`);
  }
  if (y.every((value) => value === y[0])) {
    throw new InputError(`${quoted(data.name('outcome'))} is constant: there is nothing to explain.`);
  }
  return { data, panel, y };
}
