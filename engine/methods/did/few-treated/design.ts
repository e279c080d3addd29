import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted } from '../../../contract/wording';
import { type Matrix, matrix, rowOf } from '../../../numerics/matrix';
import { groupCounts, groupSums, ones, product, range, sum, tabulate } from '../../../numerics/vector';
import { treatmentRole, unitCohorts } from '../../../panel/adoption';
import type { Factor } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import type { TimeAxis } from '../../../panel/time-axis';

/** Rows sorted into a complete grid of groups by periods. */
export interface GroupDesign {
  readonly data: Frame;
  readonly unit: Factor;
  readonly time: TimeAxis;
  /** Each row's cell, group-major, and its weight. */
  readonly cells: Int32Array;
  readonly rowWeights: Float64Array;
  readonly cellWeights: Matrix;
  /** What the variance of a cell's mean is proportional to, beyond the part that all its people share. */
  readonly cellNoise: Matrix;
  /** The position of each group's first treated period; the number of periods when it has none. */
  readonly starts: Int32Array;
  readonly treated: readonly number[];
  readonly controls: readonly number[];
}

const FEWEST_CONTROLS = 5;

function positive(data: Frame, role: string): Float64Array {
  const values = data.numbers(role);
  const row = values.findIndex((value) => !(value > 0));
  if (row < 0) return values;
  throw new InputError(
    `The ${role} in ${quoted(data.name(role))} must be positive, but ${data.describeRow(row)} has ${values[row]}. ` +
      'Correct it or filter it out.',
  );
}

function checkCells(data: Frame, cells: Int32Array): void {
  const [unit, time] = [data.factor('unit'), data.time()];
  const name = (cell: number): string =>
    `${unit.name} ${quoted(unit.display(Math.floor(cell / time.count)))} in ${time.name} ${time.labels[cell % time.count]}`;
  const counts = groupCounts(cells, unit.count * time.count);
  const empty = counts.indexOf(0);
  if (empty >= 0) {
    const excludeUnits = unit.labels.filter((_, j) =>
      counts.subarray(j * time.count, (j + 1) * time.count).includes(0),
    );
    throw new InputError(
      `Every group needs data in every period, but the cell of ${name(empty)} is empty. Drop that group or shorten the window.`,
      [{ label: `Drop ${counted(excludeUnits.length, 'incomplete group')}`, patch: { sample: { excludeUnits } } }],
    );
  }
  const shared = counts.findIndex((count) => count > 1);
  if (shared >= 0 && data.has('size')) {
    throw new InputError(
      `There are several rows for ${name(shared)}, so rows are individuals and their number is counted. ` +
        `Remove the size column ${quoted(data.name('size'))}.`,
      [{ label: 'Count the rows', patch: { columns: { size: '' } } }],
    );
  }
  if (treatmentRole(data) === 'cohort') return;
  const mixed = groupSums(data.indicator('treatment'), cells, counts.length).findIndex(
    (on, cell) => on > 0 && on < counts[cell],
  );
  if (mixed < 0) return;
  throw new InputError(
    `The treatment ${quoted(data.name('treatment'))} varies within the cell of ${name(mixed)}. ` +
      'Choose as the unit the group at which treatment is assigned.',
  );
}

function startsOf(data: Frame): Pick<GroupDesign, 'starts' | 'treated' | 'controls'> {
  const [unit, time] = [data.factor('unit'), data.time()];
  const starts = Int32Array.from(unitCohorts(data), (cohort) => time.values.filter((period) => period < cohort).length);
  const always = range(unit.count).filter((j) => starts[j] === 0);
  if (always.length) {
    throw new InputError(
      `${unit.name} ${quoted(unit.display(always[0]))} is treated from the first period, ${time.labels[0]}, so it has ` +
        'no period before treatment. Leave it out.',
      [
        {
          label: `Drop ${counted(always.length, 'always-treated group')}`,
          patch: { sample: { excludeUnits: always.map((j) => unit.labels[j]) } },
        },
      ],
    );
  }
  const treated = range(unit.count).filter((j) => starts[j] < time.count);
  const controls = range(unit.count).filter((j) => starts[j] === time.count);
  if (treated.length === 0) {
    throw new InputError(
      `There is no treated group: ${quoted(data.name(treatmentRole(data)))} treats none in these periods. Check that column.`,
    );
  }
  if (controls.length < FEWEST_CONTROLS) {
    throw new InputError(
      `This method learns the noise from the controls and needs at least ${FEWEST_CONTROLS} never-treated groups; ` +
        `${quoted(unit.name)} has ${controls.length}. Add groups, or choose a synthetic control method.`,
    );
  }
  return { starts, treated, controls };
}

export function groupDesign(given: Frame, notes: Notes): GroupDesign {
  const data = given.dropMissing(notes);
  const [unit, time] = [data.factor('unit'), data.time()];
  if (unit.count * time.count > 10 * data.rows + 1e6) {
    throw new InputError(
      `Most cells of ${quoted(unit.name)} by ${quoted(time.name)} are empty. Choose the group, not the person, as the unit.`,
    );
  }
  const cells = unit.codes.map((code, row) => code * time.count + time.codes[row]);
  checkCells(data, cells);
  const rowWeights = data.has('weights') ? positive(data, 'weights') : ones(data.rows);
  const total = (values: Float64Array): Float64Array => groupSums(values, cells, unit.count * time.count);
  const totals = total(rowWeights);
  const noise = data.has('size')
    ? total(positive(data, 'size')).map((size) => 1 / size)
    : total(rowWeights.map((weight) => weight * weight)).map((squares, cell) => squares / totals[cell] ** 2);
  const grid = (values: Float64Array): Matrix => matrix(unit.count, time.count, values);
  return { data, unit, time, cells, rowWeights, cellWeights: grid(totals), cellNoise: grid(noise), ...startsOf(data) };
}

/** Groups by periods. */
export function cellMeans({ cells, rowWeights, cellWeights }: GroupDesign, values: Float64Array): Matrix {
  const sums = groupSums(product(values, rowWeights), cells, cellWeights.data.length);
  return matrix(
    cellWeights.rows,
    cellWeights.cols,
    sums.map((total, cell) => total / cellWeights.data[cell]),
  );
}

export const groupWeights = ({ cellWeights }: GroupDesign): Float64Array =>
  tabulate(cellWeights.rows, (j) => sum(rowOf(cellWeights, j)));
