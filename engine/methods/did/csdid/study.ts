import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted } from '../../../contract/wording';
import { gather, groupSums } from '../../../numerics/vector';
import { NEVER } from '../../../panel/adoption';
import { groupRows, rankValues } from '../../../panel/factor';
import { rowsWhere } from '../../../panel/table';
import { usableCovariates } from '../cells/sample';
import type { Records } from './records';

/** The estimation sample. Units are ordered by cohort, so a cell's treated and controls are runs of consecutive units. */
export interface Study extends Pick<Records, 'outcome' | 'covariates' | 'covariateNames' | 'weights' | 'sample'> {
  readonly periods: Float64Array;
  /** First treated periods in order; the last may be NEVER. */
  readonly cohorts: Float64Array;
  /** Cohort g holds the units from `cohortStarts[g]` up to `cohortStarts[g + 1]`. */
  readonly cohortStarts: Int32Array;
  readonly cohortOfUnit: Int32Array;
  /** Each unit's share in its cohort's size, and the sizes. */
  readonly unitWeights: Float64Array;
  readonly sizes: Float64Array;
  /** Each period's rows, in the order of their units. */
  readonly periodRows: readonly Int32Array[];
  /** Each unit's earliest row, and its number of rows. */
  readonly unitRows: Int32Array;
  readonly rowCounts: Int32Array;
  /** -1 for a row outside the sample. */
  readonly unitOfRow: Int32Array;
}

/** The rows still in the sample, with the tallies that the rules of preparation read. */
class Selection {
  readonly kept: Uint8Array;
  rowsOfUnit = new Int32Array();
  rowsOfPeriod = new Int32Array();

  constructor(
    private readonly records: Records,
    without?: (row: number) => boolean,
  ) {
    this.kept = new Uint8Array(records.outcome.length).fill(1);
    if (without) this.drop(without);
    else this.tally();
  }

  private tally(): void {
    const { unitOfRow, periodOfRow, cohortOfUnit, periods } = this.records;
    const [byUnit, byPeriod] = [new Int32Array(cohortOfUnit.length), new Int32Array(periods.length)];
    for (let row = 0; row < this.kept.length; row++) {
      byUnit[unitOfRow[row]] += this.kept[row];
      byPeriod[periodOfRow[row]] += this.kept[row];
    }
    [this.rowsOfUnit, this.rowsOfPeriod] = [byUnit, byPeriod];
  }

  /** Returns how many rows went. */
  drop(test: (row: number) => boolean): number {
    const rows = rowsWhere(this.kept.length, (row) => this.kept[row] === 1 && test(row));
    for (const row of rows) this.kept[row] = 0;
    this.tally();
    return rows.length;
  }

  unitsWhere(test: (unit: number) => boolean): Int32Array {
    return rowsWhere(this.rowsOfUnit.length, (unit) => this.rowsOfUnit[unit] > 0 && test(unit));
  }

  /** Counts the loss in `notes`; `reason` is given the number of units. */
  dropUnits(test: (unit: number) => boolean, reason: (units: string) => string, notes: Notes): boolean {
    const { length } = this.unitsWhere(test);
    if (length === 0) return false;
    const units = this.records.sample === 'crossSections' ? 'cohorts' : counted(length, 'unit');
    notes.drop(
      this.drop((row) => test(this.records.unitOfRow[row])),
      reason(units),
    );
    return true;
  }

  get periods(): Float64Array {
    return this.records.periods.filter((_, period) => this.rowsOfPeriod[period] > 0);
  }
}

/** Applies the rules that decide who is in the sample, and returns each unit's cohort under them. */
function select(selection: Selection, records: Records, anticipation: number, notes: Notes): Float64Array {
  const cohorts = records.cohortOfUnit.slice();
  const last = selection.periods.at(-1)!;
  const late = selection.unitsWhere((unit) => cohorts[unit] > last + anticipation && cohorts[unit] !== NEVER);
  for (const unit of late) cohorts[unit] = NEVER;
  if (late.length)
    notes.warn(`Counted as never treated: ${counted(late.length, 'unit')} first treated after the last period.`);

  const present = selection.unitsWhere(() => true);
  const latest = present.reduce((greatest, unit) => Math.max(greatest, cohorts[unit]), -Infinity);
  if (latest !== NEVER) {
    const lost = selection.drop((row) => records.periods[records.periodOfRow[row]] >= latest - anticipation);
    notes.drop(
      lost,
      "from the last cohort's start on: nobody is never treated, so that cohort serves only as the control",
    );
    for (const unit of present) if (cohorts[unit] === latest) cohorts[unit] = NEVER;
  }

  // Dropping units can empty the first period, and so leave another cohort without a clean one.
  for (let dropped = true; dropped;) {
    const [first] = selection.periods;
    const reason = (units: string): string =>
      `of ${units} with no period before treatment${anticipation ? ' or its anticipation' : ''}`;
    dropped = selection.dropUnits((unit) => cohorts[unit] <= first + anticipation, reason, notes);
  }

  if (records.sample === 'balanced') {
    const { rowsOfUnit, periods } = selection;
    const incomplete = (unit: number): boolean => rowsOfUnit[unit] < periods.length;
    selection.dropUnits(
      incomplete,
      (units) => `of ${units} that miss a period; the "unbalanced" panel type keeps them`,
      notes,
    );
    if (periods.length > 0 && selection.periods.length === 0) {
      throw new InputError('No unit is seen in every period. Use the "unbalanced" sample, or shorten the window.', [
        { label: 'Keep incomplete units', patch: { options: { sample: 'unbalanced' } } },
      ]);
    }
  }
  return cohorts;
}

function rowsByPeriod(
  { periodOfRow }: Records,
  { rowsOfPeriod }: Selection,
  unitOfRow: Int32Array,
  units: number,
): Int32Array[] {
  const lists = Array.from(rowsOfPeriod, (count) => new Int32Array(count));
  const filled = new Int32Array(lists.length);
  const balanced = rowsOfPeriod.every((count) => count === 0 || count === units);
  if (balanced) {
    for (let row = 0; row < unitOfRow.length; row++)
      if (unitOfRow[row] >= 0) lists[periodOfRow[row]][unitOfRow[row]] = row;
  } else {
    const { rows, starts } = groupRows(
      unitOfRow.map((unit) => unit + 1),
      units + 1,
    );
    for (const row of rows.subarray(starts[1])) lists[periodOfRow[row]][filled[periodOfRow[row]]++] = row;
  }
  return lists.filter((rows) => rows.length > 0);
}

/** `without` marks rows to leave out before any rule is applied, for the jackknife. */
export function prepareStudy(
  records: Records,
  anticipation: number,
  notes: Notes,
  without?: (row: number) => boolean,
): Study {
  const selection = new Selection(records, without);
  const cohortOfRecordUnit = select(selection, records, anticipation, notes);
  const present = selection.unitsWhere(() => true);
  const ranked = rankValues(Float64Array.from(present, (unit) => cohortOfRecordUnit[unit]));
  const { starts: cohortStarts, rows: order } = groupRows(ranked.codes, ranked.distinct.length);
  const placeOfUnit = new Int32Array(cohortOfRecordUnit.length);
  for (let place = 0; place < order.length; place++) placeOfUnit[present[order[place]]] = place;
  const unitOfRow = new Int32Array(selection.kept.length);
  for (let row = 0; row < unitOfRow.length; row++)
    unitOfRow[row] = selection.kept[row] ? placeOfUnit[records.unitOfRow[row]] : -1;

  const periodRows = rowsByPeriod(records, selection, unitOfRow, order.length);
  const complete = periodRows.every((rows) => rows.length === order.length);
  const sample = records.sample === 'unbalanced' && complete ? 'balanced' : records.sample;
  const rowCounts = order.map((place) => selection.rowsOfUnit[present[place]]);
  const { outcome, covariates, covariateNames, weights } = records;
  const unitRows = new Int32Array(order.length).fill(-1);
  const unitWeights = new Float64Array(order.length);
  for (const rows of sample === 'balanced' ? periodRows.slice(0, 1) : periodRows) {
    for (let i = 0; i < rows.length; i++) {
      const unit = unitOfRow[rows[i]];
      if (unitRows[unit] < 0) unitRows[unit] = rows[i];
      unitWeights[unit] += (weights ? weights[rows[i]] : 1) / (sample === 'balanced' ? 1 : rowCounts[unit]);
    }
  }
  const cohortOfUnit = order.map((place) => ranked.codes[place]);
  const sizes = groupSums(unitWeights, cohortOfUnit, ranked.distinct.length);
  const layout = { cohortStarts, cohortOfUnit, unitWeights, sizes, periodRows, unitRows, rowCounts, unitOfRow };
  return {
    outcome,
    covariates,
    covariateNames,
    weights,
    sample,
    periods: selection.periods,
    cohorts: ranked.distinct,
    ...layout,
  };
}

/** Leaves out covariates that varied only in rows now dropped, such as a category of always-treated units. */
export function covariatesInSample(
  { covariates, covariateNames, unitOfRow }: Study,
  notes: Notes,
): Pick<Study, 'covariates' | 'covariateNames'> {
  const rows =
    covariates.length > 0 && unitOfRow.includes(-1) ? rowsWhere(unitOfRow.length, (row) => unitOfRow[row] >= 0) : [];
  if (rows.length === 0) return { covariates, covariateNames };
  const columns = covariates.map((column) => gather(column, rows));
  const { names } = usableCovariates({ names: covariateNames, columns }, notes);
  return { covariates: names.map((name) => covariates[covariateNames.indexOf(name)]), covariateNames: names };
}
