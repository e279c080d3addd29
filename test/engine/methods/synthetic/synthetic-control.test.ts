import { describe, expect, test } from 'vitest';
import { PeriodFitter } from '../../../../engine/methods/synthetic/synthetic-control/fit';
import { postVariance } from '../../../../engine/methods/synthetic/synthetic-control/subsampling';
import { fromRows } from '../../../../engine/numerics/matrix';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, range, sorted, sum } from '../../../../engine/numerics/vector';
import { effectOf, factorSeries, fieldOf, longTable, runner, type Series } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { blend, minus, ones, plainOls, plainWeights } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('synthetic-control');
const [T, T0] = [26, 20];
const [y, a, b] = [factorSeries(6, T, 4), factorSeries(6, T, 5), factorSeries(6, T, 6)];
const table = longTable(y, [T0], { a, b });
const none = { inference: 'none' };
const meanSquare = (values: number[]) => dot(values, values) / values.length;

function plainFit(unit: number, pool: number[], { periods = range(T0), sumToOne = true, free = [] as Series[] } = {}) {
  const take = (series: Series) => periods.map((t) => series[t]);
  const fit = plainWeights(
    pool.map((donor) => take(y[donor])),
    take(y[unit]),
    { sumToOne, free: free.map(take) },
  );
  return {
    ...fit,
    gaps: minus(y[unit], blend([...pool.map((donor) => y[donor]), ...free], [...fit.weights, ...fit.free])),
  };
}
const donors = [1, 2, 3, 4, 5];
const others = (unit: number) => donors.filter((donor) => donor !== unit);

describe('the fit', () => {
  test.each([
    [false, true],
    [true, true],
    [true, false],
    [false, false],
  ])('with intercept %s and sum to one %s is the optimum', async (intercept, sumToOne) => {
    const result = await run(table, { ...none, intercept, sumToOne });
    expectClose(
      fieldOf(result, 'path', 'gap'),
      plainFit(0, donors, { sumToOne, free: intercept ? [ones(T)] : [] }).gaps,
      1e-8,
    );
  });

  test("takes a trend and the treated unit's covariates with their squares and products", async () => {
    const result = await run(
      table,
      { ...none, intercept: true, trend: true, covariateTerms: 'quadratic' },
      { covariates: ['a', 'b'] },
    );
    const times = (first: number[], second: number[]) => first.map((value, t) => value * second[t]);
    const free = [
      ones(T),
      range(T).map((t) => t + 1),
      a[0],
      b[0],
      times(a[0], a[0]),
      times(b[0], b[0]),
      times(a[0], b[0]),
    ];
    expect(result.tables.coefficients!.map(({ term }) => term)).toEqual([
      'intercept',
      'trend',
      'a',
      'b',
      'a^2',
      'b^2',
      'a*b',
    ]);
    expectClose(fieldOf(result, 'coefficients'), plainFit(0, donors, { free }).free, 1e-6);
  });

  test('screens donors by covariates and adjusted R²', async () => {
    const fitOf = (columns: number[][], target: number[]) =>
      plainOls([ones(T0), ...columns.map((column) => column.slice(0, T0))], target.slice(0, T0)).rss;
    const ranked = [...donors].sort((i, j) => fitOf([a[i]], a[0]) - fitOf([a[j]], a[0]));
    const variances = ranked.map(
      (_, k) =>
        fitOf(
          ranked.slice(0, k + 1).map((donor) => y[donor]),
          y[0],
        ) /
        (T0 - k - 2),
    );
    const kept = ranked.slice(0, variances.indexOf(Math.min(...variances)) + 1).sort();
    const result = await run(table, { ...none, covariateUse: 'matching' }, { covariates: ['a'] });
    expect(result.tables.unitWeights!.map(({ term }) => Number(term))).toEqual(kept);
  });

  test('gives a constant donor no weight beside an intercept', async () => {
    const result = await run(longTable([...y, ones(T).fill(0.1)], [T0]), { ...none, intercept: true, sumToOne: false });
    expect(valueAt(result, 'unitWeights/6/estimate')).toBe(0);
  });

  test('says when it is perfect', async () => {
    const result = await run(
      longTable([y[0].map((_, t) => (y[1][t] + y[2][t]) / 2 + Number(t >= T0)), ...y.slice(1)], [T0]),
    );
    expectClose(effectOf(result).estimate, 1);
    expect(valueAt(result, 'tests/placeboSpace/statistic')).toBe('Inf');
    expect(result.warnings.join()).toContain('perfect');
  });
});

describe('subsampling', () => {
  test('counts of periods equal repeated rows', () => {
    const free = [Float64Array.from(ones(T)), Float64Array.from(range(T))];
    const fitter = new PeriodFitter({
      observed: Float64Array.from(y[0]),
      donors: fromRows(y.slice(1)),
      free,
      freeNames: [],
      sumToOne: false,
    });
    const distinct = [0, 2, 3, 7, 8, 11, 12, 15, 19];
    const found = fitter.fit(
      distinct,
      distinct.map((t) => Math.sqrt(1 + (t % 3))),
    )!;
    const plain = plainFit(0, donors, {
      periods: distinct.flatMap((t) => ones(1 + (t % 3)).fill(t)),
      sumToOne: false,
      free,
    });
    expectClose([...found.weights, ...found.free], [...plain.weights, ...plain.free], 1e-8);
    expect(fitter.fit([4], [2])).toBeUndefined();
  });

  test('gives the interval of a plain implementation', async () => {
    const random = Random.seeded(1);
    const pool = [1, 2];
    const later = plainFit(0, pool).gaps.slice(T0);
    const noise = Math.sqrt(meanSquare(later.map((gap) => gap - mean(later))) / later.length);
    const errors = sorted(
      range(3000).map(() => {
        const { gaps } = plainFit(0, pool, { periods: range(10).map(() => random.below(T0)) });
        return Math.sqrt(10 / T0) * (mean(gaps.slice(T0)) - mean(later)) + noise * random.normal();
      }),
    );
    const { lower, upper } = effectOf(await run(table, { donors: pool, subsampleSize: 10, level: 0.8 }));
    const width = errors[2699] - errors[299];
    expectClose(
      [lower / width, upper / width],
      [(mean(later) - errors[2699]) / width, (mean(later) - errors[299]) / width],
      0.04,
    );
  });

  test('with autoregressive errors uses the variance of their sum', () => {
    const v = [1, 0.8, 0.1, -0.4, -0.9, -0.6];
    const rho = dot(v.slice(1), v) / dot(v.slice(0, -1), v);
    const innovations = sum(v.slice(1).map((value, t) => (value - rho * v[t]) ** 2)) / 6;
    const correlations = sum(range(36).map((at) => rho ** Math.abs(Math.floor(at / 6) - (at % 6))));
    expectClose(postVariance(Float64Array.from(v), 'ar1'), ((innovations / (1 - rho ** 2)) * correlations) / 36);
    expect(() => postVariance(Float64Array.of(1, -2, 4, -8), 'ar1')).toThrow('not stationary');
  });

  test('is tabulated for sizes above the number of coefficients', async () => {
    const { tables } = await run(table, { replications: 100 });
    expect(tables.intervals!.map(({ term }) => term).filter((term) => term.endsWith(':0.9'))).toEqual([
      '9:0.9',
      '13:0.9',
      '18:0.9',
      '20:0.9',
    ]);
  });
});

describe('the checks', () => {
  test('placebos use their own covariates and never the treated unit', async () => {
    const result = await run(table, { ...none, placeboFitLimit: 2 }, { covariates: ['a'] });
    const gaps = [0, ...donors].map((unit) => plainFit(unit, others(unit), { free: [a[unit]] }).gaps);
    const [own, ...placebos] = gaps.map((gap) => ({
      before: meanSquare(gap.slice(0, T0)),
      after: meanSquare(gap.slice(T0)),
    }));
    expectClose(
      fieldOf(result, 'placeboSpace', 'ratio'),
      placebos.map(({ before, after }) => Math.sqrt(after / before)),
      1e-8,
    );
    const kept = placebos.filter(({ before }) => before <= 2 * own.before);
    const beyond = kept.filter(({ before, after }) => after / before >= own.after / own.before);
    expectClose(valueAt(result, 'tests/placeboSpace/p'), (1 + beyond.length) / (1 + kept.length));
  });

  test('the held-out ratio leaves the last periods out of the fit', async () => {
    const result = await run(table, { ...none, heldOutPeriods: 4 });
    const [own, ...placebos] = [0, ...donors].map((unit) => {
      const { gaps } = plainFit(unit, others(unit), { periods: range(T0 - 4) });
      return meanSquare(gaps.slice(T0)) / meanSquare(gaps.slice(T0 - 4));
    });
    expectClose(fieldOf(result, 'placeboHeldOut', 'ratio'), placebos, 1e-8);
    expectClose(valueAt(result, 'tests/placeboHeldOut/statistic'), own, 1e-8);
    expectClose(valueAt(result, 'tests/placeboHeldOut/p'), (1 + placebos.filter((ratio) => ratio >= own).length) / 6);
  });

  test('donors in use are left out, and earlier starts are tried', async () => {
    const result = await run(table, { placeboStarts: [13], replications: 200 });
    const used = donors.filter((_, k) => plainFit(0, donors).weights[k] > 0);
    expectClose(
      fieldOf(result, 'leaveOneOut'),
      used.map((donor) => mean(plainFit(0, others(donor)).gaps.slice(T0))),
      1e-8,
    );
    expectClose(
      valueAt(result, 'placeboTime/13/mse'),
      meanSquare(plainFit(0, donors, { periods: range(12) }).gaps.slice(12, T0)),
      1e-8,
    );
    const columns = [ones(T), ...y.slice(1)];
    const { coefficients } = plainOls(
      columns.map((column) => column.slice(0, 12)),
      y[0].slice(0, 12),
    );
    expectClose(
      valueAt(result, 'placeboTime/13/mseOls'),
      meanSquare(minus(y[0], blend(columns, coefficients)).slice(12, T0)),
      1e-8,
    );
    expect(valueAt(result, 'placeboTime/13/lower')).toBeLessThan(valueAt(result, 'placeboTime/13/upper'));
  });
});

test.each([
  [{ trend: true }, 'needs the "intercept"'],
  [{ subsampleSize: 21 }, 'between 2 and the 20'],
  [{ lastPeriod: 21 }, 'at least 2 post-treatment periods'],
  [{ placeboStarts: [21] }, 'Choose from 3 to 20'],
  [{ heldOutPeriods: 19 }, 'heldOutPeriods'],
  [{ covariateUse: 'matching' }, 'needs covariates'],
])('%j is refused', async (options, words) => {
  await expect(run(table, { replications: 20, ...options })).rejects.toThrow(words);
});
