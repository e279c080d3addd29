import { expect, test } from 'vitest';
import * as law from '../../../engine/numerics/distributions';
import { Random } from '../../../engine/numerics/random';
import { dot, mean, tabulate, variance } from '../../../engine/numerics/vector';
import { expectClose } from '../../support/expect-close';

test("tails and quantiles match R's to nine digits, however small", () => {
  const fromR = [
    9.479534822203319e-18, -6.361340902404056, 0.0004267873993812449, 0.999202115592125, 23.32793579600374,
    2.047429310827472, 6.049641856556319e-61, 6.928076113452423, 2.595601825854254e-5, 5.532868175891139,
  ];
  const ours = [
    law.normalCdf(-8.5),
    law.normalQuantile(1e-10),
    law.twoSidedP(12, 3.7),
    law.twoSidedP(0.001, 1e7),
    law.criticalValue(0.95, 0.8),
    law.tQuantile(0.975, 28.3),
    law.chiSquareTail(300, 7),
    law.chiSquareQuantile(0.95, 2.5),
    law.fTail(40, 3, 8.4),
    law.fQuantile(0.99, 4, 11.5),
  ];
  expectClose(
    ours.map((value, place) => value / fromR[place]),
    ours.map(() => 1),
  );
});

test.each([
  ['normal', (random: Random) => random.normal(), 0, 1],
  ['exponential', (random: Random) => random.exponential(), 1, 1],
  ['gamma', (random: Random) => random.gamma(0.6), 0.6, 0.6],
  ['student', (random: Random) => random.student(10), 0, 1.25],
])(
  'the first %s draw of each stream has the right moments, and is unrelated to its neighbour',
  (_, draw, centre, spread) => {
    const streams = Random.streams(1, 'test');
    const draws = tabulate(100_000, (index) => draw(streams(index)) - centre);
    expectClose([mean(draws), variance(draws), dot(draws.subarray(1), draws) / draws.length], [0, spread, 0], 0.025);
  },
);

test('a stream is fixed by its seed, name and index, and changes with each', () => {
  const first = (seed: number, name: string, index: number) => Random.streams(seed, name)(index).bits();
  expect(new Set([first(1, 'a', 0), first(1, 'a', 0), first(2, 'a', 0), first(1, 'b', 0), first(1, 'a', 1)]).size).toBe(
    4,
  );
});
