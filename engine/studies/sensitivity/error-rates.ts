import { normalQuantile } from '../../numerics/distributions';
import { orderStatistic, sorted } from '../../numerics/vector';
import type { Test } from './law-runs';
import { rejectsZero } from './words';

export const SIZE = 0.05;
export const POWER = 0.8;

/** How one procedure behaved over the placebo laws on which it gave a test. */
export interface ErrorRates {
  readonly laws: number;
  /** The share of laws under which it rejected a zero effect, with its standard error and Wilson's 95% interval. */
  readonly rate: number;
  readonly error: number;
  readonly lower: number;
  readonly upper: number;
  /** Absent for a procedure that gives no intervals. */
  readonly power?: (effect: number) => number;
  /** The smallest effect that it finds with probability POWER. */
  readonly detectable?: number;
}

/**
 * Adding an effect to the treated outcomes moves an interval by just that much. So zero is rejected under the effect e
 * exactly when the placebo's own interval excludes -e, and one run of each law gives the whole power curve.
 */
function powerOf(intervals: readonly (readonly [number, number])[]): Pick<ErrorRates, 'power' | 'detectable'> {
  // Effects of either sign count alike: the mirror image of each interval stands for the negative ones.
  const both = intervals.flatMap(([lower, upper]) => [
    [lower, upper],
    [-upper, -lower],
  ]);
  return {
    power: (effect) => both.filter(([lower, upper]) => effect < lower || effect > upper).length / both.length,
    detectable: Math.max(0, orderStatistic(sorted(both.map(([, upper]) => upper)), POWER)),
  };
}

const hasInterval = ({ lower, upper }: Test): boolean => lower !== undefined || upper !== undefined;
const endsIn = ({ lower = -Infinity, upper = Infinity }: Test): [number, number] => [lower, upper];

export const isUsable = (test: Test): boolean => hasInterval(test) || test.p !== undefined;

export function errorRates(tests: readonly Test[]): ErrorRates | undefined {
  const usable = tests.filter(isUsable);
  const laws = usable.length;
  if (laws === 0) return undefined;
  const rate = usable.filter((test) => rejectsZero({ term: '', ...test }, 1 - SIZE)).length / laws;
  const shrink = normalQuantile(0.975) ** 2 / laws;
  const centre = (rate + shrink / 2) / (1 + shrink);
  const margin = Math.sqrt(shrink * (rate * (1 - rate) + shrink / 4)) / (1 + shrink);
  // A procedure that mostly gives intervals leaves one out only when it is unbounded on both sides.
  const givesIntervals = usable.filter(hasInterval).length > laws / 2;
  return {
    laws,
    rate,
    error: Math.sqrt((rate * (1 - rate)) / laws),
    lower: Math.max(0, centre - margin),
    upper: Math.min(1, centre + margin),
    ...(givesIntervals && powerOf(usable.map(endsIn))),
  };
}
