import { describe, expect, test } from 'vitest';
import { listAssignments } from '../../../../engine/methods/synthetic/sdid/resampling';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, norm, range, standardDeviation, sum, variance } from '../../../../engine/numerics/vector';
import { effectOf, factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { blend, minus, ones, plainOls, plainWeights } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('sdid');
const [T, T0] = [10, 6];
const y = factorSeries(9, T);
const x = range(9).map((unit) => Array.from(Random.seeded(50 + unit).normals(T)));
const table = longTable(y, [T0, T0], { x, fixed: y.map((row) => ones(T).fill(row[0])) });
const none = { inference: 'none' };
const differences = (rows: number[][], start: number) => rows.flatMap((row) => minus(row.slice(1, start), row));
const average = (rows: number[][]) =>
  blend(
    rows,
    rows.map(() => 1 / rows.length),
  );

/** Where periods fit perfectly the time ridge is larger than ours, which normal equations could not resolve. */
function plainSdid(treated: number[][], controls: number[][], start: number, draft = false) {
  const later = treated[0].length - start;
  const noise = variance(differences(draft ? [...treated, ...controls] : controls, start));
  const unit = plainWeights(
    controls.map((row) => row.slice(0, start)),
    average(treated).slice(0, start),
    {
      ridge: start * noise * (draft ? 1 / treated.length : Math.sqrt(treated.length * later)),
      free: draft ? [] : [ones(start)],
    },
  ).weights;
  const time = plainWeights(
    range(start).map((t) => controls.map((row) => row[t])),
    controls.map((row) => mean(row.slice(start))),
    {
      ridge: controls.length * noise * (draft ? 1 / later : controls.length < start ? 1e-9 : 1e-12),
      free: [ones(controls.length)],
    },
  ).weights;
  const gaps = minus(average(treated), blend(controls, unit));
  const effects = gaps.map((gap) => gap - dot(time, gaps));
  return { unit, time, effects, estimate: mean(effects.slice(start)) };
}

type Cell = { unit: number; t: number; weight: number };
const cellsOf = (weight: (unit: number, t: number) => number) =>
  range(9 * T)
    .map((at) => ({ unit: Math.floor(at / T), t: at % T, weight: weight(Math.floor(at / T), at % T) }))
    .filter((cell) => cell.weight > 0);

/** Weighted least squares with a dummy for every unit and period; the regressors' coefficients come first. */
function dummyRegression(cells: Cell[], regressors: ((cell: Cell) => number)[]) {
  const levels = (key: 'unit' | 't') =>
    [...new Set(cells.map((cell) => cell[key]))].map((level) => (cell: Cell) => Number(cell[key] === level));
  const weighted = (value: (cell: Cell) => number) => cells.map((cell) => Math.sqrt(cell.weight) * value(cell));
  return plainOls(
    [...regressors, ...levels('unit'), ...levels('t').slice(1)].map(weighted),
    weighted(({ unit, t }) => y[unit][t]),
  );
}
const treatment = ({ unit, t }: Cell) => Number(unit < 2 && t >= T0);
const covariate = ({ unit, t }: Cell) => x[unit][t];
const plain = plainSdid(y.slice(0, 2), y.slice(2), T0);
const weightedCells = cellsOf((unit, t) => (plain.unit[unit - 2] ?? 1 / 2) * (plain.time[t] ?? 1 / (T - T0)));

describe('the estimate', () => {
  test('has the optimal weights and equals the weighted regression', async () => {
    const result = await run(table, none);
    expectClose(fieldOf(result, 'unitWeights'), plain.unit);
    expectClose(fieldOf(result, 'timeWeights'), plain.time);
    expectClose(effectOf(result).estimate, dummyRegression(weightedCells, [treatment]).coefficients[0]);
    expectClose(
      valueAt(result, 'comparison/did/estimate'),
      dummyRegression(
        cellsOf(() => 1),
        [treatment],
      ).coefficients[0],
    );
  });

  test('takes time weights from the Gram matrix when controls are many', async () => {
    const many = factorSeries(301, 8, 2);
    const columns = range(5).map((t) => many.slice(1).map((row) => row[t]));
    const { weights } = plainWeights(
      columns,
      many.slice(1).map((row) => mean(row.slice(5))),
      { free: [ones(300)] },
    );
    expectClose(fieldOf(await run(longTable(many, [5]), none), 'timeWeights'), weights, 1e-8);
  });

  test("is approached by the packages' iteration, which says what it is", async () => {
    const result = await run(table, { ...none, solver: 'synthdid' });
    expectClose(effectOf(result).estimate, plain.estimate, 5e-3);
    expect(result.conventions.join()).toContain('Frank-Wolfe');
  });

  test('averages cohorts by treated cells, and event times by units', async () => {
    const result = await run(longTable(y, [4, 6, 6]), none);
    const [early, late] = [plainSdid([y[0]], y.slice(3), 4), plainSdid(y.slice(1, 3), y.slice(3), 6)];
    expectClose(effectOf(result).estimate, (6 * early.estimate + 8 * late.estimate) / 14);
    expectClose(valueAt(result, 'event/1/estimate'), (early.effects[5] + 2 * late.effects[7]) / 3);
    expectClose(valueAt(result, 'event/-6/estimate'), late.effects[0]);
    expectClose(valueAt(result, 'unitWeights/7:3/estimate'), late.unit[0]);
  });

  test('in the placebo in time and the validation comes from shorter panels', async () => {
    const result = await run(table, { ...none, placeboInTime: true, validationPeriods: 1 });
    const before = y.map((row) => row.slice(0, T0));
    expectClose(
      valueAt(result, 'tests/placeboInTime/estimate'),
      plainSdid(before.slice(0, 2), before.slice(2), 3).estimate,
    );
    expectClose(valueAt(result, 'validation/8/sdid'), Math.abs(plainSdid([before[8]], before.slice(0, 8), 5).estimate));
  });
});

describe('the 2019 version', () => {
  const draft = { ...none, version: '2019' };
  const distances = y.slice(2).map((row) => norm(minus(row, average(y.slice(0, 2))).slice(0, T0)) ** 2);
  const weightsBy = async (weighting: string, unitTuning: number) =>
    fieldOf(await run(table, { ...draft, estimator: 'sc', weighting, unitTuning }), 'unitWeights');
  const shares = (values: number[]) => values.map((value) => value / sum(values));

  test('has no unit intercept and its own penalties', async () => {
    expectClose(effectOf(await run(table, draft)).estimate, plainSdid(y.slice(0, 2), y.slice(2), T0, true).estimate);
  });

  test('weights by kernel, threshold, neighbours or a bound on the norm', async () => {
    const third = [...distances].sort((a, b) => a - b)[2];
    const nearest = shares(distances.map((distance) => Number(distance <= third)));
    expectClose(await weightsBy('kernel', 4), shares(distances.map((distance) => Math.exp(-distance / 16))));
    expectClose(await weightsBy('nearest', 3), nearest);
    expectClose(await weightsBy('threshold', third / T0 + 1e-9), nearest);
    const ridged = fieldOf(await run(table, { ...draft, estimator: 'sc', zeta: 3 }), 'unitWeights');
    expectClose(await weightsBy('normBound', norm(ridged)), ridged, 1e-8);
    await expect(weightsBy('normBound', 0.1)).rejects.toThrow('at least 0.378');
    await expect(run(table, { ...draft, weighting: 'kernel', unitTuning: 1 })).rejects.toThrow('timeTuning');
  });
});

describe('covariates', () => {
  const adjustedBy = (slope: number) => y.map((row, unit) => row.map((value, t) => value - slope * x[unit][t]));

  test.each([
    ['never', (unit: number) => Number(unit >= 2)],
    ['notYet', (unit: number, t: number) => Number(unit >= 2 || t < T0)],
  ])('are projected out on %s treated cells', async (projectOn, weight) => {
    const result = await run(table, { ...none, projectOn }, { covariates: ['x'] });
    const [slope] = dummyRegression(cellsOf(weight), [covariate]).coefficients;
    expectClose(valueAt(result, 'coefficients/x/estimate'), slope);
    expectClose(
      effectOf(result).estimate,
      plainSdid(adjustedBy(slope).slice(0, 2), adjustedBy(slope).slice(2), T0).estimate,
    );
  });

  test('can join the weighted regression', async () => {
    const result = await run(table, { ...none, covariateMethod: 'regression' }, { covariates: ['x'] });
    const { coefficients } = dummyRegression(weightedCells, [treatment, covariate]);
    expectClose([effectOf(result).estimate, valueAt(result, 'coefficients/x/estimate')], coefficients.slice(0, 2));
  });

  test('estimated with the weights recover a strong slope, and a diverging iteration is refused', async () => {
    const options = { ...none, covariateMethod: 'optimized' };
    expectClose(
      fieldOf(await run(longTable(adjustedBy(-5), [T0, T0], { x }), options, { covariates: ['x'] }), 'coefficients'),
      [5],
      0.05,
    );
    const huge = longTable(y, [T0, T0], { x: x.map((row) => row.map((value) => 1e4 * value)) });
    await expect(run(huge, { ...options, standardize: false }, { covariates: ['x'] })).rejects.toThrow('diverged');
  });

  test.each(['projected', 'optimized', 'regression'])(
    'that never change are refused when %s',
    async (covariateMethod) => {
      await expect(run(table, { covariateMethod }, { covariates: ['x', 'fixed'] })).rejects.toThrow(
        '"fixed" is absorbed',
      );
    },
  );
});

describe('inference', () => {
  const jackknifeSe = (values: number[]) => Math.sqrt((values.length - 1) * variance(values, 0));
  const clusters = (of: (unit: number) => number) => ({ group: range(y.length).map((unit) => ones(T).fill(of(unit))) });

  test('placebos list every pair of controls once', async () => {
    const controls = y.slice(2);
    const pairs = range(7).flatMap((a) => range(a).map((b) => [a, b]));
    const estimates = pairs.map(
      (pair) =>
        plainSdid(
          pair.map((k) => controls[k]),
          controls.filter((_, k) => !pair.includes(k)),
          T0,
        ).estimate,
    );
    const result = await run(table, { inference: 'placebo' });
    expect(result.scalars.replications).toBe(21);
    expectClose(effectOf(result).se, standardDeviation(estimates, 0), 1e-6);
    expectClose(
      valueAt(result, 'tests/placeboRank/p'),
      (1 + estimates.filter((each) => Math.abs(each) >= Math.abs(plain.estimate)).length) / 22,
    );
    expect(listAssignments([[3], [3], [5]], 5, 30)).toHaveLength(30);
    expect(listAssignments([[3], [3], [5]], 5, 29)).toBeUndefined();
  });

  test('placebos move whole clusters', async () => {
    const data = longTable(
      y.slice(0, 8),
      [T0, T0],
      clusters((unit) => unit >> 1),
    );
    const estimates = [1, 2, 3].map(
      (k) =>
        plainSdid(
          y.slice(2 * k, 2 * k + 2),
          y.slice(0, 8).filter((_, unit) => unit > 1 && unit >> 1 !== k),
          T0,
        ).estimate,
    );
    expectClose(effectOf(await run(data, {}, { cluster: 'group' })).se, standardDeviation(estimates, 0), 1e-6);
    await expect(
      run(
        longTable(
          y,
          [T0, T0],
          clusters((unit) => unit >> 1),
        ),
        {},
        { cluster: 'group' },
      ),
    ).rejects.toThrow('equal size');
  });

  test('the bootstrap of plain DiD has the spread of a difference in means', async () => {
    const many = factorSeries(120, 6, 3);
    const changes = many.map((row) => mean(row.slice(3)) - mean(row.slice(0, 3)));
    const result = await run(longTable(many, ones(40).fill(3)), { estimator: 'did', replications: 1500 });
    expectClose(
      effectOf(result).se / Math.sqrt(variance(changes.slice(0, 40), 0) / 40 + variance(changes.slice(40), 0) / 80),
      1,
      0.06,
    );
  });

  test('the jackknife keeps the weights', async () => {
    const estimates = range(9).map(
      (left) =>
        dummyRegression(
          weightedCells.filter(({ unit }) => unit !== left),
          [treatment],
        ).coefficients[0],
    );
    expectClose(effectOf(await run(table, { inference: 'jackknife' })).se, jackknifeSe(estimates));
  });

  test('the cell jackknife is HC3', async () => {
    const { x: design, bread, residuals } = dummyRegression(weightedCells, [treatment, covariate]);
    const pulls = bread().mmul(design.transpose());
    const leverages = design.mmul(pulls).diag();
    const se = norm(residuals.map((residual, k) => (pulls.get(0, k) * residual) / (1 - leverages[k])));
    expectClose(
      effectOf(await run(table, { inference: 'cellJackknife', covariateMethod: 'regression' }, { covariates: ['x'] }))
        .se,
      se,
      1e-8,
    );
  });

  test.each([3, 10])('the block jackknife deletes runs of %i periods', async (blockLength) => {
    const blockOf = ({ unit, t }: Cell) => `${unit}:${Math.floor(t / blockLength)}`;
    const estimates = [...new Set(weightedCells.map(blockOf))].map(
      (block) =>
        dummyRegression(
          weightedCells.filter((cell) => blockOf(cell) !== block),
          [treatment],
        ).coefficients[0],
    );
    expectClose(
      effectOf(await run(table, { inference: 'blockJackknife', blockLength })).se,
      jackknifeSe(estimates),
      1e-8,
    );
  });

  test.each([
    [[T0], 'bootstrap', 'two treated units; there is one. Set "inference" to "placebo"'],
    [[4, 7, 7], 'jackknife', 'that of 5 has one'],
    [[4, 4, 4, 4, 4], 'placebo', 'there are 4 and 5. Set "inference" to "bootstrap"'],
    [[4, 7], 'cellJackknife', 'one adoption date'],
    [[T - 1], 'cellJackknife', 'unidentified'],
  ])('starts %j cannot have the %s', async (starts, inference, words) => {
    await expect(run(longTable(y, starts), { inference })).rejects.toThrow(words);
  });
});

test('controls on one straight line have no noise', async () => {
  await expect(
    run(
      longTable(
        range(5).map((unit) => range(T).map((t) => unit + 0.1 * t)),
        [T0],
      ),
    ),
  ).rejects.toThrow('noise level is zero');
});
