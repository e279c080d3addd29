import { describe, expect, test } from 'vitest';
import { nelderMead } from '../../../../engine/numerics/nelder-mead';
import { dot, mean, median, range, standardDeviation, sum } from '../../../../engine/numerics/vector';
import { factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { blend, minus, ones, plainOls, plainWeights } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('classic-synth');
const [T, T0] = [16, 12];
const [y, a, b] = [12, 13, 14].map((seed) => factorSeries(7, T, seed));
a[0] = a[0].map((value) => value + 6);
const sparse = b.map((row) => row.map((value, t) => (t % 3 ? NaN : value)));
const table = longTable(y, [T0], { a, b: sparse });
const columns = { covariates: ['a', 'b'] };
const lag = { specialPredictors: [{ column: 'y', periods: [12] }] };
const alone = { placeboInSpace: false, leaveOneOut: false };
const predictors = [
  a.map((row) => mean(row.slice(0, T0))),
  b.map((row) => mean([0, 3, 6, 9].map((t) => row[t]))),
  y.map((row) => row[11]),
];

const scaledOver = (units: number[]) =>
  predictors.map((values) => units.map((unit) => values[unit] / standardDeviation(units.map((each) => values[each]))));

/** The first of `units` is the target. */
function plainFit(v: number[], units = range(7)) {
  const [target, ...candidates] = units.map((_, place) =>
    scaledOver(units).map((values, k) => Math.sqrt(v[k]) * values[place]),
  );
  const { weights } = plainWeights(candidates, target, { ridge: 1e-12 });
  const gaps = minus(
    y[units[0]],
    blend(
      units.slice(1).map((unit) => y[unit]),
      weights,
    ),
  );
  return { weights, gaps, mspe: dot(gaps.slice(0, T0), gaps) / T0 };
}

describe('for a given V', () => {
  test('the weights are optimal, and placebos scale afresh', async () => {
    const result = await run(table, { ...lag, v: [2, 1, 5] }, columns);
    expectClose(fieldOf(result, 'unitWeights'), plainFit([2, 1, 5]).weights, 1e-7);
    expectClose(fieldOf(result, 'predictorWeights'), [0.25, 0.125, 0.625]);
    expectClose(
      fieldOf(result, 'balance', 'treated'),
      predictors.map((values) => values[0]),
    );
    expectClose(
      valueAt(result, 'placeboSpace/3/estimate'),
      mean(plainFit([2, 1, 5], [3, 1, 2, 4, 5, 6]).gaps.slice(T0)),
      1e-6,
    );
  });

  test('every unit gets the same summary', async () => {
    const special = [{ column: 'a', periods: { from: 2, to: 5 }, summary: 'max' }];
    const result = await run(table, { ...alone, v: 'equal', summary: 'median', specialPredictors: special }, columns);
    expectClose(valueAt(result, 'balance/a/donorMean'), mean(a.slice(1).map((row) => median(row.slice(0, T0)))));
    expectClose(valueAt(result, 'balance/a(2-5)/treated'), Math.max(...a[0].slice(1, 5)));
  });

  test('an exact match takes the best fit to the outcome among matches', async () => {
    const inside = [blend(a.slice(1), ones(6).fill(1 / 6)), ...a.slice(1)];
    const result = await run(longTable(y, [T0], { a: inside }), alone, { covariates: ['a'] });
    const [target, ...candidates] = y.map((row, unit) => [
      ...row.slice(0, T0),
      1e4 * (mean(inside[unit].slice(0, T0)) - mean(inside[0].slice(0, T0))),
    ]);
    expectClose(fieldOf(result, 'unitWeights'), plainWeights(candidates, target).weights, 1e-5);
    expectClose(valueAt(result, 'balance/a/synthetic'), valueAt(result, 'balance/a/treated'));
    expect(result.warnings.join()).toContain('matched exactly');
  });
});

test('the regression rule sums squared coefficients over the fit periods', async () => {
  const slopes = [4, 5, 6].map((t) =>
    plainOls(
      [ones(7), ...scaledOver(range(7))],
      y.map((row) => row[t]),
    ).coefficients.slice(1),
  );
  const v = range(3).map((k) => sum(slopes.map((row) => row[k] ** 2)));
  const result = await run(table, { ...lag, ...alone, v: 'regression', fitPeriods: { from: 5, to: 7 } }, columns);
  expectClose(
    fieldOf(result, 'predictorWeights'),
    v.map((value) => value / sum(v)),
  );
});

describe('the nested search', () => {
  test('beats a grid, and reports the exact weights of its V', async () => {
    const result = await run(table, { ...lag, ...alone }, columns);
    const steps = [1e-4, 0.01, 0.1, 1, 10, 100, 1e4];
    const onGrid = Math.min(...steps.flatMap((first) => steps.map((second) => plainFit([first, second, 1]).mspe)));
    expect(result.scalars.mspe).toBeLessThanOrEqual(onGrid * (1 + 1e-6));
    expect(result.scalars.mspe).toBeGreaterThanOrEqual((result.scalars.mspeBound as number) * (1 - 1e-12));
    const again = await run(table, { ...lag, ...alone, v: fieldOf(result, 'predictorWeights') }, columns);
    expectClose(fieldOf(again, 'unitWeights'), fieldOf(result, 'unitWeights'), 1e-7);
  });

  test('does not depend on the order of the predictors', async () => {
    const [first, second] = await Promise.all(
      [
        ['a', 'b'],
        ['b', 'a'],
      ].map((covariates) => run(table, { ...lag, ...alone }, { covariates })),
    );
    expect(first.tables.unitWeights).toEqual(second.tables.unitWeights);
  });

  test("has a simplex search that finds the floor of Rosenbrock's valley", () => {
    const valley = ([p, q]: Float64Array) => 100 * (q - p * p) ** 2 + (1 - p) ** 2;
    expectClose(nelderMead(valley, [-1.2, 1], { edge: 2, evaluations: 500 }).point, [1, 1], 1e-6);
  });
});

test('with every unit in each pool, each p-value occurs once', async () => {
  const ranks = range(7).map(async (unit) => {
    const data = longTable(
      y,
      range(7).map((each) => (each === unit ? T0 : T)),
      { a, b: sparse },
    );
    return Math.round(
      7 * valueAt(await run(data, { ...lag, v: 'regression', placeboPool: 'all' }, columns), 'tests/placeboSpace/p'),
    );
  });
  expect((await Promise.all(ranks)).sort()).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

test('a placebo in time cuts the periods and drops a predictor left without data', async () => {
  const result = await run(table, { ...lag, ...alone, v: [2, 1, 5], placeboStarts: [9] }, columns);
  const early = await run(longTable(y, [8], { a, b: sparse }), { ...alone, v: [2, 1], lastPeriod: T0 }, columns);
  expectClose(fieldOf(result, 'placeboTime'), fieldOf(early, 'effect'));
  expect(result.warnings.join()).toContain('without "y(12)"');
});

test('a donor without a predictor is named, or dropped', async () => {
  const data = longTable(y, [T0], { a, b: sparse.map((row, unit) => (unit === 4 ? row.map(() => NaN) : row)) });
  await expect(run(data, alone, columns)).rejects.toThrow('"4" has no value of "b"');
  const dropped = await run(data, { ...alone, incomplete: 'dropUnits' }, columns);
  expect(dropped.tables).toEqual((await run(table, { ...alone, exclude: [4] }, columns)).tables);
});

test.each([
  [{ v: [1, 2, 3] }, 'must list 2 numbers'],
  [{ v: [0, 0] }, 'not all zero'],
  [{ fitPeriods: { from: 5, to: 13 } }, '13, which is not a pre-treatment period'],
  [{ specialPredictors: [{ column: 'y', name: 'a' }] }, 'Two predictors are named "a"'],
  [{ specialPredictors: [{ column: 't' }] }, 'constant over the donors'],
  [{ specialPredictors: [{ column: 'a' }], v: 'regression' }, 'collinear'],
])('%j is refused', async (options, words) => {
  await expect(run(table, options, columns)).rejects.toThrow(words);
});

test('several treated units are sent elsewhere', async () => {
  await expect(run(longTable(y, [T0, T0], { a }), {}, { covariates: ['a'] })).rejects.toThrow('generalized-synth');
});
