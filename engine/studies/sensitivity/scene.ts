import { attempt, InputError } from '../../contract/errors';
import type { Design } from '../../contract/method';
import { Notes } from '../../contract/notes';
import { patchSpec, type SampleChoice, type Spec } from '../../contract/spec';
import { poolOptions, type PoolOptions } from '../../methods/synthetic/options';
import { selectPool } from '../../methods/synthetic/pool';
import { gather, range, tabulate } from '../../numerics/vector';
import { rowCohorts, unitCohorts } from '../../panel/adoption';
import { describeDesign } from '../../panel/design';
import type { Factor } from '../../panel/factor';
import { Frame } from '../../panel/frame';
import { type NumberColumn, type Table, withColumn } from '../../panel/table';
import type { TimeAxis } from '../../panel/time-axis';
import { openFrame } from '../../run';
import type { Subject } from './subject';

/** When treatment starts, at the level at which it is assigned. Positions count the sample's periods. */
export interface Timing {
  readonly time: TimeAxis;
  /** The cluster, if all its units start together; else the unit. */
  readonly group: Factor;
  readonly noun: 'cluster' | 'unit' | 'row';
  /** There are clusters, but their units do not start together. */
  readonly splitsClusters: boolean;
  /** Each group's first treated position; `time.count` for one that is not treated in the sample. */
  readonly starts: Int32Array;
  /** How many of each group's periods come before treatment and any anticipation of it. */
  readonly clean: Int32Array;
  /** The distinct starts inside the sample, in order. */
  readonly cohorts: readonly number[];
}

/** The rows that an analysis uses, in a form that can be cut and given other treatments. */
export interface Scene {
  readonly data: Frame;
  /** The analysis with no restriction of its own: `data` says which rows it takes. */
  readonly spec: Spec;
  readonly cluster?: Factor;
  /** Absent when there is no treatment that units adopt and keep. */
  readonly timing?: Timing;
  readonly design?: Design;
}

export function freeName(table: Table, wanted: string): string {
  return table.columns.some(({ name }) => name === wanted) ? freeName(table, `${wanted}_`) : wanted;
}

/** The time column's own value for each period, which is how a cohort column spells it. */
export function periodColumn(data: Frame): NumberColumn {
  const { codes, count, name } = data.time();
  const column = data.numberColumn(name);
  const values = new Float64Array(count);
  codes.forEach((code, row) => (values[code] = column.values[row]));
  return { ...column, values, label: undefined, valueLabels: undefined };
}

/** A two-period design's treated group, as the cohort that starts in the second period. */
function groupAsCohort(data: Frame): Frame {
  const periods = periodColumn(data);
  const start = periods.values[periods.values.length - 1];
  const values = new Frame(data.table, data.roles).numbers('group').map((treated) => (treated === 1 ? start : NaN));
  const cohort = freeName(data.table, 'cohort');
  const { group: _group, ...roles } = data.roles;
  return new Frame(withColumn(data.table, { ...periods, name: cohort, values }), { ...roles, cohort }, data.sourceRows);
}

/** Each level's one value, or undefined if some level has two. */
function constantWithin({ codes, count }: Factor, values: Float64Array): Float64Array | undefined {
  const byLevel = new Float64Array(count);
  codes.forEach((code, row) => (byLevel[code] = values[row]));
  return codes.every((code, row) => byLevel[code] === values[row]) ? byLevel : undefined;
}

function eachRow(data: Frame): Factor {
  const codes = Int32Array.from(range(data.rows));
  return { name: 'row', codes, count: data.rows, labels: [], display: (row) => data.describeRow(row) };
}

function readTiming(data: Frame, anticipation: number): Timing | undefined {
  if (!data.has('time') || !(data.has('cohort') || data.has('treatment'))) return undefined;
  const time = data.time();
  const [holder] = ['unit', 'cluster'].filter((role) => data.has(role));
  const dates = attempt(() =>
    data.has('cohort') || !holder
      ? rowCohorts(data)
      : gather(unitCohorts(data.withRoles({ unit: data.name(holder) })), data.factor(holder).codes),
  );
  if (dates instanceof InputError) return undefined;
  const noun =
    (['cluster', 'unit'] as const).find((role) => data.has(role) && constantWithin(data.factor(role), dates)) ?? 'row';
  const group = noun === 'row' ? eachRow(data) : data.factor(noun);
  const byGroup = constantWithin(group, dates)!;
  const before = (date: number): number => time.values.reduce((count, period) => count + Number(period < date), 0);
  const starts = Int32Array.from(byGroup, before);
  // Methods count anticipation in periods or in time's own units; the longer reading is the safe one.
  const clean = starts.map((start, j) =>
    Math.max(
      0,
      Math.min(before(byGroup[j] - anticipation), start < time.count ? start - Math.ceil(anticipation) : start),
    ),
  );
  const cohorts = [...new Set(starts)].filter((start) => start > 0 && start < time.count).sort((a, b) => a - b);
  return { time, group, noun, splitsClusters: data.has('cluster') && noun !== 'cluster', starts, clean, cohorts };
}

/** `source` stands in for the analysis's own sample; nobody need be treated in it. */
export function sceneOf({ method, spec, table }: Subject, source?: SampleChoice): Scene {
  const notes = new Notes();
  let data = openFrame({ ...spec, sample: source ?? spec.sample }, table, notes);
  const pooled = Object.keys(poolOptions).filter((name) => Object.hasOwn(method.options, name));
  if (pooled.length) data = selectPool(data, spec.options as PoolOptions, notes);
  data = data.dropMissing(notes, ['unit', 'time', 'cluster', 'treatment', 'group']);
  if (data.has('group')) data = groupAsCohort(data);
  const options = Object.fromEntries([...pooled, 'null'].map((name) => [name, null]));
  const [cluster] = ['cluster', 'unit'].filter((role) => data.has(role));
  const design = data.has('time') ? attempt(() => describeDesign(data)) : undefined;
  const timing = readTiming(data, Number(spec.options.anticipation ?? 0));
  return {
    data,
    spec: patchSpec({ method: spec.method, columns: data.roles, options: spec.options, seed: spec.seed }, { options }),
    cluster: cluster ? data.factor(cluster) : undefined,
    timing: source || timing?.cohorts.length ? timing : undefined,
    design: design instanceof InputError ? undefined : design,
  };
}

export function requireTiming({ timing }: Scene): Timing {
  if (timing) return timing;
  throw new InputError(
    'This panel needs a time column and a treatment that some units adopt during the sample and keep.',
  );
}

/** 1 for a treated row; undefined when the analysis has no treatment. */
export function treatedRows({ data, timing }: Scene): Float64Array | undefined {
  if (!timing) return data.has('treatment') ? data.numbers('treatment') : undefined;
  return tabulate(data.rows, (row) => Number(timing.time.codes[row] >= timing.starts[timing.group.codes[row]]));
}
