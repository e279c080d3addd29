import type { Matrix } from '../../../numerics/matrix';

/** Each unit's mean or line over a window; `level` is its value in the first period, NaN with too few observations. */
export interface Baseline {
  readonly level: Float64Array;
  readonly slope: Float64Array;
}

/**
 * The baselines over the first m periods, for each m in `windows`: Lee and Wooldridge (2023), (3.2) and (5.16).
 * Windows are nested, so running moments give them all in one pass.
 */
export function baselines(
  y: Matrix,
  periods: Float64Array,
  windows: readonly number[],
  trend: boolean,
): Map<number, Baseline> {
  const found = new Map(
    windows.map((length) => [length, { level: new Float64Array(y.rows), slope: new Float64Array(y.rows) }]),
  );
  const endingAt = Array.from({ length: Math.max(0, ...windows) }, (_, period) => found.get(period + 1));
  for (let unit = 0; unit < y.rows; unit++) {
    let [count, meanTime, meanY, squares, products] = [0, 0, 0, 0, 0];
    for (let period = 0; period < endingAt.length; period++) {
      const value = y.data[unit * y.cols + period];
      if (!Number.isNaN(value)) {
        const time = periods[period] - periods[0];
        const step = time - meanTime;
        meanTime += step / ++count;
        meanY += (value - meanY) / count;
        squares += step * (time - meanTime);
        products += step * (value - meanY);
      }
      const baseline = endingAt[period];
      if (!baseline) continue;
      baseline.slope[unit] = trend ? products / squares : 0;
      baseline.level[unit] = count > Number(trend) ? meanY - baseline.slope[unit] * meanTime : NaN;
    }
  }
  return found;
}

/** The outcome of the given units in one period, less their baseline. */
export function transformed(
  y: Matrix,
  periods: Float64Array,
  { level, slope }: Baseline,
  period: number,
  units: Int32Array,
): Float64Array {
  const time = periods[period] - periods[0];
  const values = new Float64Array(units.length);
  for (let i = 0; i < units.length; i++)
    values[i] = y.data[units[i] * y.cols + period] - level[units[i]] - slope[units[i]] * time;
  return values;
}
