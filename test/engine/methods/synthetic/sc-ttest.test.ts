import { expect, test } from 'vitest';
import { relativeEfficiency } from '../../../../engine/methods/synthetic/sc-ttest/cross-fit';
import { twoSidedP } from '../../../../engine/numerics/distributions';
import { mean, range, standardDeviation, sum } from '../../../../engine/numerics/vector';
import { effectOf, factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { blend, minus, plainWeights, subsetsOf } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('sc-ttest');
const [T, T0] = [34, 23];
const [y, z] = [factorSeries(7, T, 7), factorSeries(7, T, 8)];
const table = longTable(y, [T0], { z });

/** The folds' estimates. `extra` gives each unit one more row to match, for the number of periods fitted. */
function plainFolds(
  count: number,
  {
    start = T0,
    later = range(T).slice(T0),
    first = false,
    expected = false,
    extra = (_unit: number, _rows: number) => 0,
  } = {},
) {
  const length = Math.min(Math.floor(start / count), later.length);
  const share = Math.floor(later.length / count);
  return range(count).map((k) => {
    const block = range(length).map((t) => (first ? 0 : start - count * length) + k * length + t);
    const [target, ...candidates] = y.map((row, unit) => [
      ...row.filter((_, t) => t < start && !block.includes(t)),
      extra(unit, start - length),
    ]);
    const gaps = minus(y[0], blend(y.slice(1), plainWeights(candidates, target).weights));
    return (
      mean((expected ? later.slice(k * share, (k + 1) * share) : later).map((t) => gaps[t])) -
      mean(block.map((t) => gaps[t]))
    );
  });
}

test.each(['last', 'first'])('the test on the %s blocks follows the formulas', async (blocks) => {
  const folds = plainFolds(4, { first: blocks === 'first' });
  const effect = effectOf(await run(table, { folds: 4, blocks, null: 0.2, varianceRatio: 3 }));
  const se = (Math.sqrt(1 + 20 / 11) * Math.sqrt((1 + (3 * 23) / 11) / (1 + 23 / 11)) * standardDeviation(folds)) / 2;
  expectClose(
    [effect.estimate, effect.se, effect.df, effect.p],
    [mean(folds), se, 3, twoSidedP((mean(folds) - 0.2) / se, 3)],
    1e-8,
  );
});

test('a short effect window caps the blocks', async () => {
  const result = await run(table, { effectFrom: 26, effectTo: 29 });
  expect(result.scalars.blockLength).toBe(4);
  expectClose(fieldOf(result, 'folds'), plainFolds(3, { later: [25, 26, 27, 28] }), 1e-8);
  expect(result.headline).toMatch(/^From 26 to 29/);
});

test('the expected effect pairs each fold with a later block and is not inflated', async () => {
  const folds = plainFolds(3, { expected: true });
  const result = await run(table, { target: 'expected', varianceRatio: 4 });
  expectClose(effectOf(result).se, standardDeviation(folds) / Math.sqrt(3), 1e-8);
  expect(result.conventions.join()).toContain('last 2 treated periods');
});

test('sign flips are on the decorrelated folds', async () => {
  const folds = plainFolds(5);
  const value = mean(folds) - 0.3;
  const terms = folds.map((fold) => fold - mean(folds) + 0.3 / Math.sqrt(1 + 20 / 11));
  const sums = subsetsOf(5).map((flipped) =>
    Math.abs(sum(terms.map((term, k) => (flipped.includes(k) ? -term : term)))),
  );
  expectClose(
    valueAt(await run(table, { folds: 5, null: value }), 'tests/signFlip/p'),
    sums.filter((total) => total >= sums[0] - 1e-12).length / 32,
  );
});

test('covariates add one standardised row', async () => {
  const means = z.map((row) => mean(row.slice(0, T0)));
  const spread =
    sum(
      range(T0).map(
        (t) =>
          6 *
          standardDeviation(
            y.slice(1).map((row) => row[t]),
            0,
          ) **
            2,
      ),
    ) /
    (6 * T0 - 1);
  const extra = (unit: number, rows: number) =>
    (Math.sqrt(0.5 * rows * spread) * means[unit]) / standardDeviation(means);
  expectClose(
    fieldOf(await run(table, { covariateWeight: 0.5 }, { covariates: ['z'] }), 'folds'),
    plainFolds(3, { extra }),
    1e-8,
  );
});

test('a placebo uses the true pre-period only', async () => {
  const result = await run(table, { placeboStarts: [16], effectFrom: 30 });
  expectClose(fieldOf(result, 'placebo'), [mean(plainFolds(3, { start: 15, later: range(T0).slice(15) }))], 1e-8);
});

test('efficiency rises towards one with the folds', () => {
  // With two folds the expected length is t(1) times the mean of a half-normal.
  expectClose(relativeEfficiency(2, 1, 0.9), 1.6448536 / (6.3137515 * Math.sqrt(2 / Math.PI)), 1e-7);
  expectClose(relativeEfficiency(2000, 30 / 16, 0.9), 1, 1e-3);
});

test.each([
  [{ folds: 24 }, 'more than the 23'],
  [{ folds: 12, target: 'expected' }, 'there are 11'],
  [{ effectTo: 20 }, 'window is empty'],
  [{ placeboStarts: [3] }, 'Choose from 4 to 23'],
])('%j is refused', async (options, words) => {
  await expect(run(table, options)).rejects.toThrow(words);
});
