import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { quoted } from '../../../contract/wording';
import type { Columns } from '../../../numerics/products';
import { gather } from '../../../numerics/vector';
import { rowCohorts, treatmentRole } from '../../../panel/adoption';
import type { Frame } from '../../../panel/frame';
import { indexPanel } from '../../../panel/panel-index';
import { rowsWhere } from '../../../panel/table';
import { sortedByContent } from '../cells/clusters';
import { completeRows } from '../cells/complete-rows';
import { usableCovariates } from '../cells/sample';
import type { Options } from './options';

/** The complete rows as plain arrays. In cross-sections each row is a unit of its own. */
export interface Records {
  readonly outcome: Float64Array;
  readonly covariates: Columns;
  readonly covariateNames: readonly string[];
  readonly weights?: Float64Array;
  readonly unitOfRow: Int32Array;
  readonly periodOfRow: Int32Array;
  readonly periods: Float64Array;
  readonly cohortOfUnit: Float64Array;
  readonly sample: NonNullable<Options['sample']>;
}

export function readRecords(given: Frame, options: Options, notes: Notes): { data: Frame; records: Records } {
  const role = treatmentRole(given);
  const sample = options.sample ?? (given.has('unit') ? 'balanced' : 'crossSections');
  if (!given.has('unit') && (role === 'treatment' || sample !== 'crossSections')) {
    throw new InputError(
      role === 'treatment'
        ? `Without a unit column, ${quoted(given.name(role))} cannot tell who is treated later. Choose a "unit" or a "cohort" column.`
        : `The sample ${quoted(sample)} needs a unit column. Choose one, or use "crossSections".`,
    );
  }
  const { data, cohorts } = given.has('unit')
    ? completeRows(given, notes)
    : { data: given.dropMissing(notes), cohorts: undefined };
  const time = data.time();
  const outcome = data.numbers('outcome');
  const weights = data.weights();
  const { names, columns } = usableCovariates(data.regressors('covariates'), notes);
  const shared = {
    outcome,
    covariates: columns,
    covariateNames: names,
    weights,
    periodOfRow: time.codes,
    periods: time.values,
    sample,
  };
  if (cohorts && sample !== 'crossSections') {
    return { data, records: { ...shared, unitOfRow: indexPanel(data).unit.codes, cohortOfUnit: cohorts } };
  }
  const cohortOfRow = cohorts ? gather(cohorts, data.factor('unit').codes) : rowCohorts(data);
  let order = rowsWhere(data.rows, () => true);
  if (options.inference === 'bootstrap' && !data.has('cluster')) {
    order = sortedByContent(order, [outcome, new Float64Array(time.codes), ...columns, ...(weights ? [weights] : [])]);
  }
  const unitOfRow = new Int32Array(data.rows);
  order.forEach((row, unit) => (unitOfRow[row] = unit));
  return { data, records: { ...shared, unitOfRow, cohortOfUnit: gather(cohortOfRow, order) } };
}
