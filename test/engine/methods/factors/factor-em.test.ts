import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { runSpec, type Spec, type Table } from '../../../../engine';
import { bestForecast } from '../../../../engine/methods/factors/factor-em/forecast';
import { Random } from '../../../../engine/numerics/random';
import { mean, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { filtered, withValues } from '../../../support/tables';
import { build, field, truncate } from './plain';

const [N, T] = [14, 30];
const random = Random.seeded(3);
const common = build(N, 2, () => 1 + random.normal()).mmul(build(2, T, () => random.normal()));
const x = build(N, T, (i, t) => (i > 0 && random.uniform() < 0.2 ? NaN : common.get(i, t) + 0.5 * random.normal()));
const cells = range(N).flatMap((i) => range(T).map((t) => ({ i, t, x: x.get(i, t), fold: (i + 2 * t) % 5 })));
const table = tableOfRecords(cells);
const holes = cells.filter((cell) => Number.isNaN(cell.x));
const share = 1 - holes.length / cells.length;
const stepsAt = (rate: number) => Math.floor(Math.log(0.001) / Math.log(1 - rate));

const run = (options: Spec['options'], data: Table = table, columns = {}) =>
  runSpec(
    {
      method: 'factor-em',
      columns: { outcome: 'x', unit: 'i', time: 't', ...columns },
      options: { standardize: 'none', factors: 2, ...options },
    },
    data,
  );

function plainEm(given: Matrix, rate: number, rank: number, steps: number) {
  let z = build(N, T, (i, t) => given.get(i, t) / rate || 0);
  for (let step = 0; step < steps; step++) {
    const fit = truncate(z, rank);
    z = build(N, T, (i, t) => (Number.isNaN(given.get(i, t)) ? fit.get(i, t) : given.get(i, t)));
  }
  return z;
}

describe('the fit', () => {
  it.each([
    [0, 0],
    [2, 2],
    ['paper', stepsAt(share)],
    ['converge', 120],
  ])('with iterations %s equals plain EM', async (iterations, steps) => {
    const fit = truncate(plainEm(x, share, 2, steps), 2);
    const imputed = field(await run({ iterations, tolerance: 1e-11 }), 'imputed', 'estimate');
    expectClose(
      imputed,
      holes.map(({ i, t }) => fit.get(i, t)),
      1e-8,
    );
  });

  it('has the standard errors of the formulas, with lags', async () => {
    const result = await run({ factors: 1, se: 'standard', lags: 2 });
    const [f, lambda] = ['factors', 'loadings'].map((name) => field(result, name, 'estimate'));
    const e = (i: number, t: number) => x.get(i, t) - lambda[i] * f[t] || 0;
    const d = mean(lambda.map((value) => value * value));
    const ofFactor = (t: number) => Math.sqrt(sum(lambda.map((value, i) => (value * e(i, t)) ** 2))) / (N * share * d);
    const kernel = (s: number, t: number) => Math.max(0, 1 - Math.abs(s - t) / 3);
    const ofLoading = (i: number) =>
      Math.sqrt(sum(range(T).flatMap((s) => range(T).map((t) => kernel(s, t) * f[s] * f[t] * e(i, s) * e(i, t))))) /
      (T * share);
    expectClose(field(result, 'factors', 'se'), range(T).map(ofFactor));
    expectClose(field(result, 'loadings', 'se'), range(N).map(ofLoading));
  });

  it('saves the completed panel with observed values untouched, and imputes means with no factor', async () => {
    const result = await run({ factors: 0, standardize: 'scale' });
    const [completed, flags] = result.savedColumns!;
    const seriesMean = (i: number) => mean(x.getRow(i).filter(Number.isFinite));
    expectClose(
      completed.values as number[],
      cells.map((cell) => cell.x || seriesMean(cell.i)),
      1e-14,
    );
    expect(sum(flags.values as number[])).toBe(holes.length);
  });

  it('treats an absent row as an empty value, and an outlier as missing', async () => {
    const present = filtered(table, (row) => !Number.isNaN(row.x));
    expect((await run({}, present)).tables).toEqual((await run({})).tables);
    const spiked = withValues(table, 'x', (row) =>
      Number.isNaN(row.x) && row.t === holes[0].t && row.i === holes[0].i ? 1e3 : row.x,
    );
    const cleaned = await run({ outlierIqr: 10 }, spiked);
    expect(cleaned.scalars.outliers).toBe(1);
    expect(cleaned.tables.imputed).toEqual((await run({})).tables.imputed);
  });

  it('says when it did not converge', async () => {
    expect((await run({ maxIterations: 3 })).warnings.join()).toMatch(/did not converge in 3 steps/);
  });
});

it('scores given folds as a separate plain calculation does', async () => {
  const result = await run({ factors: 'cv', maxFactors: 3 }, table, { fold: 'fold' });
  const scores = range(5).map((fold) => {
    const z = plainEm(
      build(N, T, (i, t) => (cells[i * T + t].fold === fold ? NaN : x.get(i, t))),
      0.8 * share,
      3,
      stepsAt(0.8 * share),
    );
    const heldOut = cells.filter((cell) => cell.fold === fold && !Number.isNaN(cell.x));
    return range(4).map((rank) => {
      const fit = truncate(z, rank);
      return sum(heldOut.map((cell) => (cell.x - fit.get(cell.i, cell.t)) ** 2));
    });
  });
  expectClose(field(result, 'criteria', 'cv'), new Matrix(scores).mean('column'));
  expect(result.scalars.factors).toBe(2);
});

it('forecasts with the lags that a search over separate regressions picks', () => {
  const factor = random.normals(80);
  const y = random.normals(80);
  for (let t = 3; t < 80; t++) y[t] += 0.6 * y[t - 3] + 2 * factor[t - 3];
  const candidates = range(7).flatMap((a) =>
    range(6).map((b) => {
      const row = (t: number) => [1, ...range(a).map((k) => y[t - k]), ...range(b + 1).map((k) => factor[t - k])];
      const origins = range(78).slice(5);
      const design = new Matrix(origins.map(row));
      const target = Matrix.columnVector(origins.map((t) => (y[t + 1] + y[t + 2]) / 2));
      const beta = solve(design, target);
      const ssr = design.mmul(beta).sub(target).norm() ** 2;
      return {
        bic: Math.log(ssr / 73) + (design.columns * Math.log(73)) / 73,
        forecast: beta.dot(Matrix.columnVector(row(79))),
      };
    }),
  );
  expectClose(bestForecast(y, factor, 2), candidates.sort((a, b) => a.bic - b.bic)[0].forecast);
});

it.each<[string, Spec['options'], Table, RegExp]>([
  ['too many factors', { factors: 13 }, table, /"factors" is 13.*at most 12/],
  [
    'a constant series',
    { standardize: 'scale' },
    withValues(table, 'x', (row) => (row.i === 3 ? 1 : row.x)),
    /constant.*"3"/,
  ],
  ['a thin period', {}, filtered(table, (row) => row.t !== 7 || row.i === 0), /fewer for t 7/],
  ['separate groups', {}, filtered(table, (row) => row.i < 7 === row.t < 15), /share no period/],
  ['a gap in the series to forecast', { forecastUnit: String(holes[0].i) }, table, /must be complete/],
  ['an early origin', { forecastUnit: '0', forecastFrom: 4 }, table, /"forecastFrom"/],
  [
    'an exact fit with spare factors',
    { factors: 3 },
    withValues(table, 'x', ({ i, t }) => common.get(i, t)),
    /exact combinations of 2/,
  ],
  ['the edge rule on a small panel', { factors: 'ed', maxFactors: 10 }, table, /"ed" needs 15/],
])('refuses %s', (_, options, data, message) => expect(run(options, data)).rejects.toThrow(message));

it('reaches the fit of plain sweeps in fewer steps', async () => {
  // So low a limit leaves no room for acceleration.
  const [plain, hastened] = await Promise.all(
    [150, 5000].map((maxIterations) => run({ factors: 3, tolerance: 1e-10, maxIterations })),
  );
  expect(plain.warnings.join()).not.toMatch(/converge/);
  expect(hastened.scalars.iterations).toBeLessThan(Number(plain.scalars.iterations));
  expectClose(field(hastened, 'imputed', 'estimate'), field(plain, 'imputed', 'estimate'), 1e-7);
});
