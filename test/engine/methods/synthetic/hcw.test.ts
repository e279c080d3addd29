import { describe, expect, test } from 'vitest';
import { bestSubsets, type Criterion, criterionValue } from '../../../../engine/methods/synthetic/hcw/best-subset';
import { fitLasso } from '../../../../engine/methods/synthetic/hcw/lasso';
import { fromColumns, fromRows } from '../../../../engine/numerics/matrix';
import { leastSquares } from '../../../../engine/numerics/qr';
import { centred, dot, mean, range } from '../../../../engine/numerics/vector';
import { effectOf, factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { plainPrediction } from '../../../support/plain-prediction';
import { blend, minus, ones, plainOls, subsetsOf } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('hcw');
const [T, T0] = [32, 24];
const y = factorSeries(8, T, 10);
const table = longTable(y, [T0]);
const centredRows = (rows: number[][]) => rows.map((row) => centred(Float64Array.from(row)));
const selectedIn = (result: Awaited<ReturnType<typeof run>>) =>
  result.tables.coefficients!.map(({ term }) => Number(term)).filter(Number.isFinite);

describe('the best subset', () => {
  test.each([
    ['independent donors', 11, 25, false],
    ['other independent donors', 10, 15, false],
    ['a repeated and a summed donor', 8, 20, true],
    ['more donors than periods', 11, 9, false],
  ])('of %s is that of an exhaustive search', (_, count, periods, collinear) => {
    const [outcome, ...donors] = centredRows(factorSeries(count + 1, periods, count + periods));
    if (collinear)
      donors.push(
        donors[2],
        donors[0].map((value, t) => value + donors[5][t]),
      );
    const most = Math.min(donors.length, periods - 4);
    const rssOf = (subset: number[]) => {
      const { residuals } = leastSquares(fromColumns(subset.map((j) => donors[j])), outcome);
      return dot(residuals, residuals);
    };
    const least = ones(most + 1).fill(Infinity);
    for (const subset of subsetsOf(donors.length).slice(1)) {
      if (subset.length <= most) least[subset.length] = Math.min(least[subset.length], rssOf(subset));
    }
    const { bySize } = bestSubsets(donors, outcome, { criterion: 'aic', most, everySize: true });
    expectClose(bySize.map(rssOf), least.slice(1, (collinear ? count : most) + 1));
    for (const criterion of ['aic', 'aicc', 'bic'] as Criterion[]) {
      const values = least.map((rss, size) => criterionValue(criterion, rss, size, periods));
      const { best } = bestSubsets(donors, outcome, { criterion, most, everySize: false });
      expectClose(criterionValue(criterion, rssOf(best), best.length, periods), Math.min(...values));
    }
  });

  test('of a perfect fit is the smallest one', async () => {
    const result = await run(longTable([blend([y[2], y[5]], [2, -1]), ...y.slice(1)], [T0]), { selection: 'aic' });
    expect(selectedIn(result)).toEqual([2, 5]);
  });

  test('is searched in groups, by id as text, when donors are many', async () => {
    const wide = longTable(factorSeries(15, 14, 11), [10]);
    const winners = async (donors: number[]) => selectedIn(await run(wide, { selection: 'aicc', donors }));
    const pooled = [...(await winners([1, 10, 11, 12, 13, 14, 2])), ...(await winners([3, 4, 5, 6, 7, 8, 9]))];
    const result = await run(wide, { selection: 'aicc' });
    expect(selectedIn(result).sort()).toEqual((await winners(pooled)).sort());
    expect(result.warnings.join()).toContain('grouping');
  });
});

describe('the lasso', () => {
  /** Coordinate descent, with an intercept. */
  function plainLasso(donors: number[][], outcome: number[], penalty: number) {
    const [residual, ...columns] = centredRows([outcome, ...donors]);
    const slopes = donors.map(() => 0);
    for (let change = 1; change > 1e-13;) {
      change = 0;
      columns.forEach((column, j) => {
        const pull = dot(column, residual) + slopes[j] * dot(column, column);
        const step = (Math.sign(pull) * Math.max(0, Math.abs(pull) - penalty / 2)) / dot(column, column) - slopes[j];
        column.forEach((value, t) => (residual[t] -= step * value));
        slopes[j] += step;
        change = Math.max(change, Math.abs(step));
      });
    }
    return { slopes, intercept: mean(minus(outcome, blend(donors, slopes))) };
  }

  test.each([
    [6, 14],
    [14, 9],
  ])('with %i donors and %i periods matches coordinate descent', (count, periods) => {
    const [outcome, ...donors] = factorSeries(count + 1, periods, count);
    const fit = fitLasso(fromRows(centredRows(donors)), centredRows([outcome])[0]);
    for (const point of [0, 30, 70, 99]) {
      expectClose(fit.path[point], plainLasso(donors, outcome, fit.penalties[point]).slopes, 1e-8);
      const misses = range(periods).map((t) => {
        const without = (row: number[]) => row.filter((_, s) => s !== t);
        const { slopes, intercept } = plainLasso(donors.map(without), without(outcome), fit.penalties[point]);
        return outcome[t] - intercept - blend(donors, slopes)[t];
      });
      expectClose(fit.errors[point], dot(misses, misses) / periods, 1e-8);
    }
  });

  test('takes a given penalty, on unscaled donors if asked', async () => {
    const { slopes } = plainLasso(
      y.slice(1).map((row) => row.slice(0, T0)),
      y[0].slice(0, T0),
      3,
    );
    expectClose(fieldOf(await run(table, { lambda: 3, standardize: false }), 'unitWeights'), slopes, 1e-8);
  });

  test('may keep no donor, and is not upset by a repeated one', async () => {
    const empty = await run(table, { lambda: 1e6 });
    expectClose(effectOf(empty).estimate, mean(y[0].slice(T0)) - mean(y[0].slice(0, T0)));
    expect(empty.warnings.join()).toContain('kept no donor');
    expectClose(
      effectOf(await run(longTable([...y, ...y.slice(1)], [T0]))).estimate,
      effectOf(await run(table)).estimate,
      1e-8,
    );
  });
});

test('the standard error reads the donors after treatment, or on their earlier trend', async () => {
  const regressors = [...y.slice(1), range(T).map((t) => t + 1)];
  const options = { selection: 'none', trend: true };
  expectClose(effectOf(await run(table, options)).se, plainPrediction(y[0], regressors, T0).se, 1e-8);
  const point = regressors.map((row) =>
    dot(plainOls([ones(T0), regressors[7].slice(0, T0)], row.slice(0, T0)).coefficients, [1, T0 + 4]),
  );
  expectClose(
    effectOf(await run(table, { ...options, evaluateAt: 'pre' })).se,
    plainPrediction(y[0], regressors, T0, { point }).se,
    1e-8,
  );
});

test('placebos select again, and leaving one out does not', async () => {
  const result = await run(table, { selection: 'bic', placeboInSpace: true, leaveOneOut: true, placeboStarts: [17] });
  const asTreated = await run(longTable(y.slice(1), [T0]), { selection: 'bic' });
  expectClose(valueAt(result, 'placeboSpace/1/estimate'), effectOf(asTreated).estimate);
  expectClose(fieldOf(result, 'placebo', 'se'), [
    effectOf(await run(longTable(y, [16]), { selection: 'bic', lastPeriod: T0 })).se,
  ]);
  const selected = selectedIn(result);
  const without = (donor: number) =>
    plainPrediction(
      y[0],
      selected.filter((other) => other !== donor).map((other) => y[other]),
      T0,
    ).estimate;
  expectClose(fieldOf(result, 'leaveOneOut'), selected.map(without), 1e-8);
});

test.each(['lasso', 'aicc'])('a series that is constant before treatment needs no donor by %s', async (selection) => {
  const result = await run(longTable([range(T).map((t) => (t < T0 ? 0 : t % 2)), ...y.slice(1)], [T0]), { selection });
  expect([effectOf(result).estimate, result.scalars.selected]).toEqual([0.5, 0]);
});

test('constant donors are dropped, and least squares on too many or collinear ones is refused', async () => {
  expect((await run(longTable([...y, ones(T)], [T0]))).warnings.join()).toContain('constant before treatment: 8');
  await expect(run(longTable(y, [8]), { selection: 'none' })).rejects.toThrow('"lasso"');
  await expect(run(longTable([...y, y[3]], [T0]), { selection: 'none' })).rejects.toThrow('"8" is collinear');
});
