import { toRows } from '../../engine/numerics/matrix';
import type { Random } from '../../engine/numerics/random';
import { range } from '../../engine/numerics/vector';
import { Frame } from '../../engine/panel/frame';
import { indexPanel, wide } from '../../engine/panel/panel-index';
import { readTable } from '../../projects/import';
import { sharedPath } from '../support/shared';

const BURN_IN = 50;

/** A stationary Gaussian AR(1). */
export function autoregression(random: Random, periods: number, rho: number, innovation = 1) {
  let value = (innovation * random.normal()) / Math.sqrt(1 - rho * rho);
  return range(periods).map(() => (value = rho * value + innovation * random.normal()));
}

/** The three factors of Li's dissertation; the second takes `lag` times the lag of the first, as printed. */
export function threeFactors(random: Random, periods: number, lag: number, innovation: number) {
  const length = periods + BURN_IN;
  const first = autoregression(random, length, 0.8, innovation);
  const [b, c] = [0, 1].map(() => random.normals(length).map((draw) => innovation * draw));
  return range(length)
    .slice(BURN_IN)
    .map((t) => [first[t], lag * first[t - 1] + b[t] + 0.8 * b[t - 1], c[t] + 0.9 * c[t - 1] + 0.4 * c[t - 2]]);
}

/** Each unit's series from a file of the shared folder, by id in sorted order. */
export async function sharedSeries(file: string, unit: string, time: string, column: string) {
  const data = new Frame(await readTable(sharedPath(file)), { unit, time });
  const panel = indexPanel(data);
  return Object.fromEntries(
    toRows(wide(panel, data.numbersIn(column))).map((row, code) => [panel.unit.labels[code], row]),
  );
}
