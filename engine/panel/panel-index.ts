import { InputError } from '../contract/errors';
import { counted, listed, quoted } from '../contract/wording';
import { type Matrix, matrix } from '../numerics/matrix';
import { groupCounts } from '../numerics/vector';
import { type Factor, groupRows } from './factor';
import type { Frame } from './frame';
import type { TimeAxis } from './time-axis';

/** Rows known to be one a unit and period. */
export interface Panel {
  readonly unit: Factor;
  readonly time: TimeAxis;
  readonly balanced: boolean;
}

type Keys = Pick<Panel, 'unit' | 'time'>;

/** Each unit's rows stand together and rise in time, as in most files. No two then share a period. */
function inRisingRuns(units: Int32Array, periods: Int32Array, count: number): boolean {
  const started = new Uint8Array(count);
  let [unit, period] = [-1, -1];
  for (let row = 0; row < units.length; row++) {
    if (units[row] !== unit) {
      unit = units[row];
      if (started[unit] !== 0) return false;
      started[unit] = 1;
    } else if (periods[row] <= period) return false;
    period = periods[row];
  }
  return true;
}

/** Two rows that share a unit and a period, if any do. */
export function findRepeatedRows({ unit, time }: Keys): [number, number] | undefined {
  if (inRisingRuns(unit.codes, time.codes, unit.count)) return undefined;
  const { rows } = groupRows(unit.codes, unit.count);
  const lastRowAt = new Int32Array(time.count).fill(-1);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const earlier = lastRowAt[time.codes[row]];
    if (earlier >= 0 && unit.codes[earlier] === unit.codes[row]) return [earlier, row];
    lastRowAt[time.codes[row]] = row;
  }
  return undefined;
}

/** Refuses a missing key and a repeated unit-period. */
export function indexPanel(data: Frame): Panel {
  const unit = data.factor('unit');
  const time = data.time();
  for (const { name, codes } of [unit, time]) {
    const row = codes.indexOf(-1);
    if (row >= 0)
      throw new InputError(`${quoted(name)} is missing in ${data.describeRow(row)}. Fill it in or drop the row.`);
  }
  const repeated = findRepeatedRows({ unit, time });
  if (repeated) {
    const [first, second] = repeated;
    throw new InputError(
      `${unit.name} ${quoted(unit.display(unit.codes[first]))} appears twice in ${time.name} ` +
        `${time.labels[time.codes[first]]} (${data.describeRow(first)} and ${data.describeRow(second)}). This method needs ` +
        'one row for each unit and period: remove the repeated row, or collapse the data to unit-period means.',
    );
  }
  return { unit, time, balanced: data.rows === unit.count * time.count };
}

/** Units by periods; NaN where there is no row. */
export function wide({ unit, time }: Keys, values: ArrayLike<number>): Matrix {
  const cells = unit.count * time.count;
  if (cells > 5e8) {
    throw new InputError(
      `${counted(unit.count, 'unit')} by ${counted(time.count, 'period')} is too large a grid to hold. ` +
        `Check that ${quoted(time.name)} is the period, or collapse it to coarser periods.`,
    );
  }
  const data = new Float64Array(cells);
  if (values.length < cells) data.fill(NaN);
  for (let row = 0; row < values.length; row++) data[unit.codes[row] * time.count + time.codes[row]] = values[row];
  return matrix(unit.count, time.count, data);
}

/** The codes of the units that lack a period. */
export function incompleteUnits({ unit, time }: Keys): number[] {
  const counts = groupCounts(unit.codes, unit.count);
  return [...counts.keys()].filter((code) => counts[code] < time.count);
}

/** Refuses a panel with holes, naming some. `advice` says what else the user could do. */
export function requireBalanced(panel: Panel, advice = 'Drop those units or shorten the window.'): void {
  if (panel.balanced) return;
  const { unit, time } = panel;
  const incomplete = incompleteUnits(panel);
  const holes = incomplete.slice(0, 3).map((code) => {
    const seen = new Set(time.codes.filter((_, row) => unit.codes[row] === code));
    return `${quoted(unit.display(code))} in ${time.labels.find((_, period) => !seen.has(period))}`;
  });
  const excludeUnits = incomplete.map((code) => unit.labels[code]);
  throw new InputError(
    `This method needs a balanced panel, but periods are missing for ${counted(incomplete.length, 'unit')} of ` +
      `${quoted(unit.name)}, such as ${listed(holes)}. ${advice}`,
    incomplete.length < unit.count
      ? [{ label: `Drop ${counted(incomplete.length, 'incomplete unit')}`, patch: { sample: { excludeUnits } } }]
      : [],
  );
}

/**
 * Each unit's one value of the column `name`, as `read` takes it; NaN is passed over. Refuses a unit in which it changes.
 */
export function perUnit(
  unit: Factor,
  values: ArrayLike<number>,
  name: string,
  read = (value: number): number => value,
): Float64Array {
  const { codes } = unit;
  const byUnit = new Float64Array(unit.count).fill(NaN);
  for (let row = 0; row < values.length; row++) {
    const code = codes[row];
    if (row > 0 && code === codes[row - 1] && values[row] === values[row - 1]) continue;
    const value = read(values[row]);
    if (byUnit[code] === value || Number.isNaN(value)) continue;
    if (!Number.isNaN(byUnit[code])) {
      throw new InputError(
        `${quoted(name)} changes within ${unit.name} ${quoted(unit.display(code))}. ` +
          'It must be the same in every row of a unit: correct it or choose another column.',
      );
    }
    byUnit[code] = value;
  }
  return byUnit;
}
