import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { copyOf, entry, type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import { countPresent, ones, range, sum } from '../../../numerics/vector';
import { listedLevels, rankValues } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel, type Panel, perUnit, wide } from '../../../panel/panel-index';
import { nobodyTreated, readTiming, UNTREATED } from '../../did/event-timing';
import { selectPool } from '../pool';
import { type Grid, isTreated, takeUnits, untreatedOutcomes } from './model';
import type { Options } from './options';

/** A grid with what averaging and inference need of each unit. */
export interface Design extends Grid {
  /** Each row's code in the unit column. */
  readonly codes: readonly number[];
  readonly weights: Matrix;
  readonly sizes?: Matrix;
  readonly clusters?: Int32Array;
}

export interface Sample extends Pick<Panel, 'unit' | 'time'> {
  readonly design: Design;
  readonly outcomeName: string;
  readonly outcomeLabel: string;
  readonly covariateNames: readonly string[];
  readonly clusterName?: string;
}

function readSizes(data: Frame): Float64Array {
  const sizes = data.numbers('size');
  const row = sizes.findIndex((size) => size <= 0);
  if (row < 0) return sizes;
  throw new InputError(
    `The size ${quoted(data.name('size'))} must be positive, but ${data.describeRow(row)} has ${sizes[row]}.`,
  );
}

export function readSample(given: Frame, options: Options, notes: Notes): Sample {
  const timing = readTiming(selectPool(given.dropMissing(notes, ['unit', 'time']), options, notes), 'periods', notes);
  const { unit, time } = indexPanel(timing.data);
  const roles = ['outcome', 'covariates', 'cluster', 'weights', 'size', 'treatment'];
  const data = timing.data.dropMissing(notes, roles);
  const codeOf = new Map(unit.labels.map((label, code) => [label, code]));
  const left = data.factor('unit');
  const recoded = left.labels.map((label) => codeOf.get(label)!);
  const keys = {
    unit: { ...unit, codes: left.codes.map((code) => recoded[code]) },
    time: { ...time, codes: timing.of(data).periods },
  };
  const starts = new Int32Array(unit.count);
  timing
    .of(timing.data)
    .starts.forEach((start, row) => (starts[unit.codes[row]] = start === UNTREATED ? time.count : start));
  if (starts.every((start) => start === time.count)) throw nobodyTreated(data);
  const covariates = data.regressors('covariates');
  const cluster = data.has('cluster') ? data.factor('cluster') : undefined;
  return {
    unit,
    time,
    outcomeName: data.name('outcome'),
    outcomeLabel: data.label('outcome'),
    covariateNames: covariates.names,
    clusterName: cluster?.name,
    design: {
      y: wide(keys, data.numbers('outcome')),
      x: covariates.columns.map((column) => wide(keys, column)),
      starts,
      codes: range(unit.count),
      weights: wide(keys, data.weights() ?? ones(data.rows)),
      sizes: data.has('size') ? wide(keys, readSizes(data)) : undefined,
      clusters: cluster && new Int32Array(perUnit(keys.unit, cluster.codes, cluster.name)),
    },
  };
}

export const takeDesign = (design: Design, units: readonly number[]): Design => ({
  ...takeUnits(design, units),
  codes: units.map((unit) => design.codes[unit]),
  weights: submatrix(design.weights, units),
  sizes: design.sizes && submatrix(design.sizes, units),
  clusters: design.clusters && rankValues(Float64Array.from(units, (unit) => design.clusters![unit])).codes,
});

export const untreatedCells = ({ y, starts }: Grid, unit: number): number =>
  countPresent(rowOf(y, unit).subarray(0, Math.max(0, starts[unit])));

export const treatedCells = ({ y, starts }: Grid, unit: number): number =>
  countPresent(rowOf(y, unit).subarray(starts[unit]));

export interface Trimmed {
  readonly design: Design;
  readonly shortUnits: number[];
  readonly thinPeriods: number[];
}

/** Empties short units, and periods with fewer than `leastCells` fitting cells, until there is neither. */
export function trim(
  whole: Design,
  options: Pick<Options, 'estimator' | 'minPrePeriods'>,
  leastCells: number,
): Trimmed {
  const design = { ...whole, y: copyOf(whole.y) };
  const { y, starts } = design;
  const thinPeriods: number[] = [];
  const isFitting = (i: number, t: number): boolean =>
    t < starts[i] && !Number.isNaN(entry(y, i, t)) && (options.estimator !== 'gsynth' || !isTreated(design, i));
  for (let kept = range(y.rows); ;) {
    kept = kept.filter((i) => untreatedCells(design, i) >= options.minPrePeriods);
    const thin = range(y.cols).filter(
      (t) => kept.some((i) => !Number.isNaN(entry(y, i, t))) && kept.filter((i) => isFitting(i, t)).length < leastCells,
    );
    if (thin.length === 0) {
      const isKept = new Set(kept);
      return {
        design: takeDesign(design, kept),
        shortUnits: whole.codes.filter((_, i) => !isKept.has(i)),
        thinPeriods,
      };
    }
    thinPeriods.push(...thin);
    for (const t of thin) for (let i = 0; i < y.rows; i++) y.data[i * y.cols + t] = NaN;
  }
}

export function noteTrimming(
  { unit, time, design: whole }: Sample,
  trimmed: Trimmed,
  options: Options,
  notes: Notes,
): void {
  const { design, shortUnits, thinPeriods } = trimmed;
  const ofUnits = sum(shortUnits.map((code) => countPresent(rowOf(whole.y, code))));
  const names = listedLevels(unit, shortUnits, 20);
  const needed = counted(options.minPrePeriods, 'untreated period');
  notes.drop(ofUnits, `of ${counted(shortUnits.length, 'unit')} with fewer than ${needed} ("minPrePeriods"): ${names}`);
  notes.drop(
    countPresent(whole.y.data) - ofUnits - countPresent(design.y.data),
    `in ${time.name} ${listed(thinPeriods.map((t) => time.labels[t]))}, where too few untreated units are seen to fit the model`,
  );
}

/** Treatment is moved `periods` earlier, and the cells that are really treated are removed. */
export function backdated(design: Design, periods: number): Design {
  const y = untreatedOutcomes(design);
  const { cols } = y;
  return { ...design, y, starts: design.starts.map((start) => (start < cols ? Math.max(0, start - periods) : start)) };
}
