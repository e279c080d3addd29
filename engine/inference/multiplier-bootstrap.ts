import type { Workspace } from '../contract/context';
import { defineTask } from '../contract/task';
import { criticalValue, normalQuantile } from '../numerics/distributions';
import type { Columns } from '../numerics/products';
import type { Random } from '../numerics/random';
import { addScaledInPlace, orderStatistic, sorted } from '../numerics/vector';
import { twoPointSums } from './two-point-sums';

export const multiplierLabels = { rademacher: 'Rademacher (±1)', mammen: 'Mammen' } as const;
export type Multiplier = keyof typeof multiplierLabels;

const ROOT5 = Math.sqrt(5);

/** Each law takes two values, with mean 0 and variance 1. */
const laws = {
  rademacher: { low: -1, high: 1, highChance: 0.5 },
  mammen: { low: (1 - ROOT5) / 2, high: (1 + ROOT5) / 2, highChance: (ROOT5 - 1) / (2 * ROOT5) },
};

/** 32 independent bits, each 1 with the given chance: compares 32 uniforms with it, one binary digit at a time. */
function biasedBits(random: Random, chance: number): number {
  let bits = 0;
  for (let undecided = -1; undecided !== 0 && chance > 0;) {
    const digits = random.bits();
    chance *= 2;
    if (chance >= 1) {
      chance -= 1;
      bits |= undecided & digits;
      undecided &= ~digits;
    } else undecided &= digits;
  }
  return bits;
}

interface Request {
  readonly columns: Columns;
  readonly draws: number;
  readonly multiplier: Multiplier;
  readonly blockSize: number;
}

/** Each block of clusters has its own stream and gives its share of every draw. */
const sumBlock = defineTask(
  'multiplier-bootstrap',
  ({ columns, draws, multiplier, blockSize }: Request) =>
    (block, random) => {
      const { low, high, highChance } = laws[multiplier];
      const fill = (words: Int32Array): void => {
        if (highChance === 0.5) for (let i = 0; i < words.length; i++) words[i] = random.bits();
        else for (let i = 0; i < words.length; i++) words[i] = biasedBits(random, highChance);
      };
      const own = columns.map((column) => column.subarray(block * blockSize, (block + 1) * blockSize));
      return twoPointSums(own, draws, low, high, fill);
    },
);

const MOST_BLOCKS = 16;

/** For each column of cluster sums F, the draws of sum(V F). All columns share the multipliers V. */
export async function multiplierDraws(
  columns: Columns,
  draws: number,
  multiplier: Multiplier,
  workspace: Workspace,
): Promise<Float64Array[]> {
  const clusters = columns[0].length;
  const blockSize = 1024 * Math.ceil(clusters / (1024 * MOST_BLOCKS));
  const request = { columns, draws, multiplier, blockSize };
  const [totals, ...others] = await workspace.map(sumBlock, request, Math.ceil(clusters / blockSize), {
    label: 'Bootstrap',
  });
  for (const share of others) totals.forEach((total, place) => addScaledInPlace(total, 1, share[place]));
  return totals;
}

/** The standard deviation that a normal law with the draws' interquartile range has. */
export function interquartileSe(draws: ArrayLike<number>): number {
  const ascending = sorted(draws);
  return (orderStatistic(ascending, 0.75) - orderStatistic(ascending, 0.25)) / (2 * normalQuantile(0.75));
}

/** The multiple of each standard error that covers all the estimates at once; never below the pointwise one. */
export function uniformCritical(draws: Columns, errors: readonly number[], level: number): number {
  const largest = new Float64Array(draws[0].length);
  draws.forEach((column, place) => {
    for (let draw = 0; draw < column.length; draw++) {
      largest[draw] = Math.max(largest[draw], Math.abs(column[draw]) / errors[place]);
    }
  });
  return Math.max(orderStatistic(largest.sort(), level), criticalValue(level));
}
