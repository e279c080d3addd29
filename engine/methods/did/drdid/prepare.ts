import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { difference, gather, groupCounts, ones } from '../../../numerics/vector';
import { rowCohorts, treatmentRole, unitCohorts } from '../../../panel/adoption';
import type { Frame, Regressors } from '../../../panel/frame';
import { indexPanel, perUnit } from '../../../panel/panel-index';
import { rowsWhere } from '../../../panel/table';
import { type Clusters, clustersOf, sortedByContent } from '../cells/clusters';
import { noiseFloor } from '../cells/rounding';
import { type CellSample, usableCovariates } from '../cells/sample';

export interface TwoPeriods {
  readonly sample: CellSample;
  /** The change in a panel, the level in cross-sections. */
  readonly outcome: Float64Array;
  /** In their own units, for the balance table. */
  readonly covariates: Regressors;
  readonly clusters: Clusters;
  readonly observations: number;
  readonly noise: number;
}

function requireTwoPeriods(data: Frame): void {
  const { name, count, labels } = data.time();
  if (count === 2) return;
  throw new InputError(
    `This method needs exactly two periods, but ${quoted(name)} has ${count} (${listed(labels)}).` +
      (count > 2 ? ' Restrict the sample to two, or use Callaway-Sant\'Anna ("csdid").' : ' Add a second one.'),
  );
}

/** 1 in both periods for the treated group. */
function groupOfRows(data: Frame): Float64Array {
  if (data.has('group')) {
    const other = ['cohort', 'treatment'].find((role) => data.has(role));
    if (other) throw new InputError(`Give the treated group once: as "group" or as ${quoted(other)}, not both.`);
    const group = data.indicator('group');
    if (data.has('unit')) perUnit(data.factor('unit'), group, data.name('group'));
    return group;
  }
  if (!data.has('cohort') && !data.has('treatment')) {
    throw new InputError(
      'Choose a "group" column (1 for the treated group in both periods), a "cohort" or a "treatment".',
    );
  }
  const role = treatmentRole(data);
  if (role === 'treatment' && !data.has('unit')) {
    throw new InputError(
      `Without a unit column, ${quoted(data.name(role))} cannot say who was in the treated group before treatment. ` +
        'Give a "group" column that is 1 for that group in both periods.',
    );
  }
  const unit = data.has('unit') ? data.factor('unit') : undefined;
  const cohorts = unit ? gather(unitCohorts(data), unit.codes) : rowCohorts(data);
  const { values, labels } = data.time();
  const early = cohorts.findIndex((cohort) => cohort <= values[0]);
  if (early >= 0) {
    const who = unit ? `${unit.name} ${quoted(unit.display(unit.codes[early]))}` : data.describeRow(early);
    throw new InputError(
      `By ${quoted(data.name(role))}, ${who} is already treated in the pre period, ${labels[0]}. Drop such units` +
        (role === 'treatment' ? ', or give the column as "group" if it marks the treated group in both periods.' : '.'),
    );
  }
  return cohorts.map((cohort) => Number(cohort <= values[1]));
}

function requireBothGroups(data: Frame, group: Float64Array): void {
  const { codes, labels } = data.time();
  const sizes = groupCounts(
    codes.map((period, row) => 2 * period + group[row]),
    4,
  );
  const empty = sizes.indexOf(0);
  if (empty < 0) return;
  throw new InputError(
    `The ${empty % 2 ? 'treated' : 'comparison'} group is empty in the ${empty < 2 ? 'earlier' : 'later'} period, ${labels[empty >> 1]}. ` +
      `Check ${quoted(data.name(data.has('group') ? 'group' : treatmentRole(data)))}, and the rows dropped for missing values.`,
  );
}

/** Each unit's row in the earlier and in the later period. */
function pairRows(data: Frame): [Int32Array, Int32Array] {
  const { unit, time } = indexPanel(data);
  const pairs: [Int32Array, Int32Array] = [new Int32Array(unit.count), new Int32Array(unit.count)];
  for (let row = 0; row < data.rows; row++) pairs[time.codes[row]][unit.codes[row]] = row;
  return pairs;
}

function dropUnitsSeenOnce(data: Frame, notes: Notes): Frame {
  const { unit } = indexPanel(data);
  const counts = groupCounts(unit.codes, unit.count);
  const once = counts.filter((count) => count === 1).length;
  if (once === unit.count) {
    throw new InputError(
      `No ${quoted(unit.name)} is seen in both periods. Remove the unit column to compare cross-sections.`,
      [{ label: 'Treat as repeated cross-sections', patch: { columns: { unit: '' } } }],
    );
  }
  return data.keep((row) => counts[unit.codes[row]] === 2, 'of units seen in only one period', notes);
}

export function prepareTwoPeriods(given: Frame, resamples: boolean, notes: Notes): TwoPeriods {
  const panel = given.has('unit');
  const complete = given.dropMissing(notes);
  requireTwoPeriods(complete);
  const data = panel ? dropUnitsSeenOnce(complete, notes) : complete;
  const group = groupOfRows(data);
  requireBothGroups(data, group);
  const y = data.numbers('outcome');
  const weights = data.weights() ?? ones(data.rows);
  const { names, columns } = data.regressors('covariates');
  const post = new Float64Array(data.time().codes);

  let rows = rowsWhere(data.rows, () => true);
  let outcome: Float64Array | undefined;
  if (panel) {
    const [before, after] = pairRows(data);
    const varies = (values: Float64Array): boolean => before.some((row, place) => values[row] !== values[after[place]]);
    const varying = [
      ...names.filter((_, place) => varies(columns[place])),
      ...(varies(weights) ? data.names('weights') : []),
    ];
    if (varying.length)
      notes.warn(`Used the earlier period's ${listed(varying.map(quoted))}, which changed over time.`);
    [rows, outcome] = [before, difference(gather(y, after), gather(y, before))];
  } else if (resamples && !data.has('cluster')) rows = sortedByContent(rows, [y, post, group, weights, ...columns]);

  const covariates = { names, columns: columns.map((column) => gather(column, rows)) };
  const usable = usableCovariates(covariates, notes);
  return {
    sample: {
      x: [ones(rows.length), ...usable.columns],
      names: usable.names,
      treated: gather(group, rows),
      weights: gather(weights, rows),
      post: panel ? undefined : gather(post, rows),
    },
    outcome: outcome ?? gather(y, rows),
    covariates,
    clusters: clustersOf(data, rows, panel),
    observations: data.rows,
    noise: noiseFloor(y),
  };
}
