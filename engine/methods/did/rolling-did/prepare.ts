import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import type { Matrix } from '../../../numerics/matrix';
import type { Columns } from '../../../numerics/products';
import { gather, groupSums, ones } from '../../../numerics/vector';
import { NEVER, treatmentRole } from '../../../panel/adoption';
import { rankValues } from '../../../panel/factor';
import type { Frame, Regressors } from '../../../panel/frame';
import { indexPanel, wide } from '../../../panel/panel-index';
import type { TimeAxis } from '../../../panel/time-axis';
import { type Clusters, clustersOf } from '../cells/clusters';
import { completeRows } from '../cells/complete-rows';
import { noiseFloor } from '../cells/rounding';
import { usableCovariates } from '../cells/sample';
import { isMatching, type Options } from './options';

export interface RollingPanel {
  /** Units by periods; NaN where a unit is not seen. */
  readonly y: Matrix;
  readonly time: TimeAxis;
  /** First treated periods in order; the last may be NEVER. */
  readonly cohorts: Float64Array;
  readonly cohortOfUnit: Int32Array;
  readonly sizes: Float64Array;
  /** One value a unit: standardised, and as given. */
  readonly covariates: Regressors;
  readonly rawCovariates: Columns;
  readonly weights: Float64Array;
  readonly clusters: Clusters;
  readonly observations: number;
  readonly noise: number;
}

function checkChoices(data: Frame, options: Options): void {
  const given = (roles: string[]): string => listed(roles.filter((role) => data.has(role)).map(quoted));
  if (options.inference === 'collapsed' && given(['covariates', 'weights', 'cluster'])) {
    throw new InputError(
      `"collapsed" inference takes no ${given(['covariates', 'weights', 'cluster'])}. Remove that, or use "analytic".`,
    );
  }
  if (!isMatching(options)) return;
  const name = `Matching (${quoted(options.estimator)})`;
  if (!data.has('covariates')) throw new InputError(`${name} needs covariates to match on. Add some, or use "ra".`);
  if (given(['weights', 'cluster']))
    throw new InputError(`${name} takes no ${given(['weights', 'cluster'])}. Remove that, or use "ipwra".`);
  if (options.inference === 'bootstrap')
    throw new InputError(`${name} cannot use the bootstrap, which is not valid for it. Use "analytic".`);
}

export function prepareRolling(given: Frame, options: Options, notes: Notes): RollingPanel {
  checkChoices(given, options);
  const { anticipation } = options;
  const complete = completeRows(given, notes);
  const whole = indexPanel(complete.data);
  const [first, last] = [whole.time.values[0], whole.time.values[whole.time.count - 1]];
  const clean = (cohort: number): boolean => cohort > first + anticipation;
  const early = complete.cohorts.filter((cohort) => !clean(cohort)).length;
  const reason = `of ${counted(early, 'unit')} with no period before treatment${anticipation ? ' or its anticipation' : ''}`;
  const data = early
    ? complete.data.keep((row) => clean(complete.cohorts[whole.unit.codes[row]]), reason, notes)
    : complete.data;
  const starts = complete.cohorts.filter(clean).map((cohort) => (cohort > last + anticipation ? NEVER : cohort));
  const { codes: cohortOfUnit, distinct: cohorts } = rankValues(starts);
  const column = quoted(data.name(treatmentRole(data)));
  if (cohorts[0] === NEVER)
    throw new InputError(
      `By ${column}, no unit starts treatment during the sample, after a period free of it. ` +
        `Check that column${anticipation ? ' and the "anticipation"' : ''}.`,
    );
  if (cohorts.at(-1) !== NEVER && (options.control === 'never' || options.inference === 'collapsed')) {
    throw new InputError(
      `By ${column}, no unit is never treated. Use "notYet" controls, with analytic or bootstrap errors.`,
      [{ label: 'Use not-yet-treated controls', patch: { options: { control: 'notYet', inference: 'analytic' } } }],
    );
  }

  const panel = early ? indexPanel(data) : whole;
  const { unit, time } = panel;
  const unitRows = new Int32Array(unit.count).fill(-1);
  for (let row = 0; row < data.rows; row++) {
    const held = unitRows[unit.codes[row]];
    if (held < 0 || time.codes[row] < time.codes[held]) unitRows[unit.codes[row]] = row;
  }
  const fixed = (name: string, values: Float64Array): Float64Array => {
    const earliest = gather(values, unitRows);
    let row = 0;
    while (row < values.length && values[row] === earliest[unit.codes[row]]) row++;
    if (row < values.length) notes.warn(`${quoted(name)} changes over time; each unit's earliest value is used.`);
    return earliest;
  };
  const { names, columns } = data.regressors('covariates');
  const raw = columns.map((values, place) => fixed(names[place], values));
  const covariates = usableCovariates({ names, columns: raw }, notes);
  if (isMatching(options) && covariates.names.length === 0)
    throw new InputError('Matching needs a covariate that varies across units.');
  const weights = data.has('weights') ? fixed(data.name('weights'), data.weights()!) : ones(unit.count);
  const outcome = data.numbers('outcome');
  return {
    y: wide(panel, outcome),
    time,
    cohorts,
    cohortOfUnit,
    sizes: groupSums(weights, cohortOfUnit, cohorts.length),
    covariates,
    rawCovariates: covariates.names.map((name) => raw[names.indexOf(name)]),
    weights,
    clusters: clustersOf(data, unitRows, true),
    observations: data.rows,
    noise: noiseFloor(outcome),
  };
}
