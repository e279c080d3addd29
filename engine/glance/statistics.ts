import { InputError } from '../contract/errors';
import type { Row } from '../contract/result';
import { extent, groupSums, mean, quantileOfSorted, standardDeviation, variance } from '../numerics/vector';
import { isTimeFormat } from '../panel/dates';
import type { Frame } from '../panel/frame';
import type { Timing } from './timing';

/** The columns worth summarising: plain numbers that play no part in the design. */
export function measureNames({ table, roles }: Frame): string[] {
  const design = [roles.unit, roles.time, roles.cohort, roles.cluster];
  return table.columns
    .filter(
      (column) => column.kind === 'number' && !isTimeFormat(column.format) && !column.strays?.length && !column.doubt,
    )
    .map(({ name }) => name)
    .filter((name) => !design.includes(name));
}

/** A number that cannot be computed is left out of its row. */
const defined = (fields: Record<string, number>): Record<string, number> =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => Number.isFinite(value)));

/** For each column, over its finite values: observations, missing, mean, sd, min, median and max. */
export function summaryStatistics(data: Frame, names: readonly string[]): Row[] {
  return names.map((name) => {
    const { values, label } = data.numberColumn(name);
    const seen = values.filter(Number.isFinite).sort();
    return {
      term: name,
      label,
      observations: seen.length,
      missing: values.length - seen.length,
      ...defined({
        mean: mean(seen),
        sd: seen.length > 1 ? standardDeviation(seen) : NaN,
        min: seen[0],
        median: quantileOfSorted(seen, 0.5),
        max: seen[seen.length - 1],
      }),
    };
  });
}

export interface Balance {
  /** Fields: treatedCount, treatedMean, treatedSd, the same for control, difference and normalisedDifference. */
  readonly rows: readonly Row[];
  /** The last period compared. */
  readonly until: string;
}

/**
 * Units that are treated later against those that are not, in the periods before anyone adopts. Each unit counts once,
 * by its mean. The normalised difference divides by the root of the mean of the two variances (Imbens and Rubin 2015).
 */
export function balanceTable({ data, unit, time, starts }: Timing, names: readonly string[]): Balance {
  const [first, last] = extent(time.values);
  const [earliest] = extent(starts.filter((start) => start > first));
  if (!(earliest <= last) || !starts.some((start) => start > last)) {
    throw new InputError('A balance table needs some units that adopt treatment and some that never do.');
  }
  // Without units, each row stands for itself.
  const owners = data.has('unit') ? unit.codes : unit.codes.map((_, row) => row);
  const ownStarts = data.has('unit') ? starts : Float64Array.from(unit.codes, (code) => starts[code]);
  const groups = [(start: number): boolean => start > first && start <= last, (start: number): boolean => start > last];
  const rows = names.map((name): Row => {
    const { values, label } = data.numberColumn(name);
    const used = values.map((value, row) => Number(Number.isFinite(value) && time.values[time.codes[row]] < earliest));
    const counts = groupSums(used, owners, ownStarts.length);
    const means = groupSums(
      values.map((value, row) => (used[row] ? value : 0)),
      owners,
      ownStarts.length,
    ).map((total, code) => total / counts[code]);
    const [treated, control] = groups.map((belongs) =>
      means.filter((_, code) => counts[code] > 0 && belongs(ownStarts[code])),
    );
    const [treatedVariance, controlVariance] = [treated, control].map((some) =>
      some.length > 1 ? variance(some) : NaN,
    );
    const difference = mean(treated) - mean(control);
    return {
      term: name,
      label,
      ...defined({
        treatedCount: treated.length,
        controlCount: control.length,
        treatedMean: mean(treated),
        treatedSd: Math.sqrt(treatedVariance),
        controlMean: mean(control),
        controlSd: Math.sqrt(controlVariance),
        difference,
        normalisedDifference: difference / Math.sqrt((treatedVariance + controlVariance) / 2),
      }),
    };
  });
  return {
    rows,
    until: time.labels[time.values.findLastIndex((position) => position < earliest)],
  };
}
