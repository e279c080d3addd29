import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { quoted } from '../../../contract/wording';
import type { Grouping } from '../../../panel/absorb';
import { type Factor, groupRows } from '../../../panel/factor';
import type { Frame, Regressors } from '../../../panel/frame';
import type { TimeAxis } from '../../../panel/time-axis';
import { keyedPanel } from '../panel-keys';
import { requireDistinct } from '../sample';

/** The complete rows, in levels. */
export interface LevelPanel {
  readonly data: Frame;
  readonly outcome: Float64Array;
  readonly covariates: Regressors;
  readonly unit: Factor;
  readonly cluster: Factor;
  /** Each unit's cluster. */
  readonly clusterOfUnit: Int32Array;
  /** The periods of the whole table. */
  readonly time: TimeAxis;
  /** Each row's place on `time`; some periods may have no row left. */
  readonly period: Grouping;
  /** The row of the same unit in the previous period, or -1. */
  readonly previous: Int32Array;
}

function previousRows(unit: Grouping, period: Grouping): Int32Array {
  const previous = new Int32Array(unit.codes.length).fill(-1);
  const latest = new Int32Array(unit.count).fill(-1);
  const { rows } = groupRows(period.codes, period.count);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const before = latest[unit.codes[row]];
    if (before >= 0 && period.codes[before] === period.codes[row] - 1) previous[row] = before;
    latest[unit.codes[row]] = row;
  }
  return previous;
}

function clustersOfUnits(unit: Factor, cluster: Factor): Int32Array {
  const clusters = new Int32Array(unit.count).fill(-1);
  for (let row = 0; row < unit.codes.length; row++) {
    const code = unit.codes[row];
    if (clusters[code] >= 0 && clusters[code] !== cluster.codes[row]) {
      throw new InputError(
        `${unit.name} ${quoted(unit.display(code))} lies in two clusters of ${quoted(cluster.name)}. These models need each unit in one ` +
          'cluster: choose another cluster column, or use the regression method.',
      );
    }
    clusters[code] = cluster.codes[row];
  }
  return clusters;
}

export function readPanel(given: Frame, notes: Notes): LevelPanel {
  requireDistinct(given, ['outcome', 'covariates']);
  const { data: keyed, time } = keyedPanel(given, notes);
  const data = keyed.dropMissing(notes);
  const [unit, cluster] = [data.factor('unit'), data.factor(data.has('cluster') ? 'cluster' : 'unit')];
  const left = data.time();
  const places = Array.from(left.values, (value) => time.values.indexOf(value));
  const period = {
    codes: left.count === time.count ? left.codes : left.codes.map((code) => places[code]),
    count: time.count,
  };
  return {
    data,
    outcome: data.numbers('outcome'),
    covariates: data.regressors('covariates'),
    unit,
    cluster,
    clusterOfUnit: clustersOfUnits(unit, cluster),
    time,
    period,
    previous: previousRows(unit, period),
  };
}

/** A grouping over some of its rows, without the levels that they lack. */
export function subsetOf(
  { codes, count }: Grouping,
  rows: Int32Array,
): Grouping & { readonly levels: readonly number[] } {
  const place = new Int32Array(count).fill(-1);
  for (let i = 0; i < rows.length; i++) place[codes[rows[i]]] = 0;
  const levels: number[] = [];
  for (let level = 0; level < count; level++) if (place[level] === 0) place[level] = levels.push(level) - 1;
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = place[codes[rows[i]]];
  return { codes: taken, count: levels.length, levels };
}

export function factorOver(factor: Factor, rows: Int32Array): Factor {
  const { codes, count, levels } = subsetOf(factor, rows);
  return {
    name: factor.name,
    codes,
    count,
    labels: levels.map((level) => factor.labels[level]),
    display: (code) => factor.display(levels[code]),
  };
}
