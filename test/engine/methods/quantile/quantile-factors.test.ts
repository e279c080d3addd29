import { inverse, Matrix, SVD } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { type Result, runSpec, type Spec } from '../../../../engine';
import { findSpike, iterate } from '../../../../engine/methods/quantile/quantile-factors/iterate';
import { fitSkewT, skewTDensity, standardQuantiles } from '../../../../engine/methods/quantile/quantile-factors/skew-t';
import { fromRows } from '../../../../engine/numerics/matrix';
import { multiplyTransposed } from '../../../../engine/numerics/products';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, range, standardDeviation, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { plainQuantile } from '../../../support/plain-quantile';
import { plainOls } from '../../../support/plain-weights';

function simulate(units: number, periods: number, seed = 1) {
  const random = Random.seeded(seed);
  const draw = (count: number) => range(count).map(() => Array.from(random.normals(2)));
  const factors = draw(periods);
  return draw(units).map((loadings) => factors.map((now) => dot(loadings, now) + 0.5 * random.normal()));
}

const columns = { outcome: 'x', unit: 'series', time: 'period' };
const run = (x: number[][], options: Spec['options'], roles = {}) =>
  runSpec(
    { method: 'quantile-factors', columns: { ...columns, ...roles }, options },
    tableOfRecords(x.flatMap((row, series) => row.map((value, period) => ({ series, period, x: value, z: value })))),
  );
const field = ({ tables }: Result, table: string, name = 'estimate') =>
  tables[table]!.map((row) => row[name] as number);
const pairs = (values: number[]) => range(values.length / 2).map((k) => values.slice(2 * k, 2 * k + 2));
const standardized = (row: number[]) => row.map((value) => (value - mean(row)) / standardDeviation(row));
const x = simulate(24, 30);

describe('quantile-factors', () => {
  it('follows plain sweeps of linear programmes on a panel with holes', () => {
    const small = simulate(7, 8).map((row, i) => row.map((value, t) => (i === t ? NaN : value)));
    const regress = (design: number[][], y: number[]) => {
      const seen = (_: unknown, k: number) => !Number.isNaN(y[k]);
      return plainQuantile(design.filter(seen), y.filter(seen), 0.3).coefficients;
    };
    const start = simulate(8, 2, 2);
    let [factors, loadings] = [start, small.map((y) => regress(start, y))];
    for (let sweep = 0; sweep < 2; sweep++) {
      factors = range(8).map((t) =>
        regress(
          loadings,
          small.map((row) => row[t]),
        ),
      );
      loadings = small.map((y) => regress(factors, y));
    }
    const fit = iterate(fromRows(small), 0.3, fromRows(start), { tol: 0, maxIter: 2 });
    const common = loadings.flatMap((own) => factors.map((now) => dot(own, now)));
    expectClose(multiplyTransposed(fit.loadings, fit.factors).data, common, 1e-6);
  });

  it('gives a quantile the same fit alone and in a list, and more starts never a worse one', async () => {
    const options = { factors: 2, start: 'random', starts: 3 };
    const [alone, listed] = [await run(x, { ...options, tau: 0.7 }), await run(x, { ...options, tau: [0.2, 0.7] })];
    expect(listed.tables.quantiles![1].objective).toBe(alone.scalars.objective);
    expect(listed.tables.loadings!.at(-1)).toEqual({ ...alone.tables.loadings!.at(-1), term: '0.7:23:2' });
    const once = await run(x, { ...options, tau: 0.7, starts: 1 });
    expect(alone.scalars.objective).toBeLessThanOrEqual(once.scalars.objective as number);
  });

  it('warns of a factor spent on one outlier, and passes over it among several starts', async () => {
    const spiked = x.map((row, i) => row.map((value, t) => (i === 3 && t === 5 ? 1e4 : value)));
    const warnings = async (starts: number) =>
      (await run(spiked, { factors: 2, start: 'pca', starts })).warnings.join();
    expect(await warnings(1)).toMatch(/period 5 makes up over half of factor 1/);
    expect(await warnings(4)).not.toMatch(/over half/);
    const even = fromRows([[1], [1], [-1]]);
    expect(findSpike({ factors: even, loadings: even, eigenvalues: Float64Array.of(1) })).toBeUndefined();
  });

  it('smooths to a stationary point, with the standard errors of Remark 4.4', async () => {
    const tau = 0.3;
    const result = await run(x, { tau, factors: 2, smooth: true, level: 0.9 });
    const { bandwidth: h, varianceBandwidth: b } = result.scalars as Record<string, number>;
    expectClose(h / b, (4 * 24 ** (-1 / 7)) / (2.34 * 24 ** (-1 / 5)));
    const [factors, loadings] = ['factors', 'loadings'].map((table) => pairs(field(result, table)));
    const terms = [7, -105, 462, -858, 715, -221].map((weight) => (weight * 3465) / 8192);
    const slope = (z: number) =>
      Math.abs(z) >= 1
        ? tau - Number(z < 0)
        : tau - 0.5 + sum(terms.map((c, k) => c * z ** (2 * k + 1) * (1 + 1 / (2 * k + 1))));
    const check = (y: number[], own: number[], design: number[][], middle: Matrix, got: number[]) => {
      const u = design.map((row, k) => y[k] - dot(row, own));
      const z = new Matrix(design);
      expectClose(
        Matrix.rowVector(u.map((value) => slope(value / h)))
          .mmul(z)
          .to1DArray(),
        [0, 0],
        1e-6,
      );
      const weights = Matrix.diag(u.map((value) => (0.75 * Math.max(0, 1 - (value / b) ** 2)) / (y.length * b)));
      const bread = inverse(z.transpose().mmul(weights).mmul(z));
      expectClose(
        got,
        bread
          .mmul(middle)
          .mmul(bread)
          .diag()
          .map((v) => Math.sqrt((tau * (1 - tau) * v) / y.length)),
      );
    };
    check(x[4], loadings[4], factors, Matrix.eye(2), pairs(field(result, 'loadings', 'se'))[4]);
    check(
      x.map((row) => row[7]),
      factors[7],
      loadings,
      Matrix.diag(field(result, 'strength')),
      pairs(field(result, 'factors', 'se'))[7],
    );
    const narrow = await run(x, { factors: 2, smooth: true, varianceBandwidth: 0.01 });
    expect(field(narrow, 'loadings', 'se')).toContain(undefined);
    expect(narrow.warnings.join()).toMatch(/Widen "varianceBandwidth"/);
  });

  it('forecasts two periods ahead from the last window alone', async () => {
    const forecast = { target: '2', horizon: 2, lags: 1, window: 27, meanFactors: 1, density: true };
    const { tables } = await run(x, { tau: 0.8, factors: 1, forecast });
    const window = x.map((row) => row.slice(1, 28));
    const scaled = window.map(standardized);
    const component = new SVD(new Matrix(scaled).transpose()).leftSingularVectors.getColumn(0);
    const factorAt = async (tau: number) => field(await run(scaled, { tau, factors: 1 }), 'factors');
    const y = window[2];
    const known = (factors: number[][]) => range(27).map((s) => [1, y[s], y[s - 1], ...factors.map((f) => f[s])]);
    const rows = known([component, await factorAt(0.8)]);
    const { coefficients } = plainOls(
      range(5).map((j) => rows.slice(1, 25).map((row) => row[j])),
      y.slice(3),
    );
    const last = tables.forecastPath!.at(-1)!;
    expect([last.term, last.observed, tables.forecast![0].count]).toEqual(['29', x[2][29], 2]);
    expectClose(last.quantile as number, dot(coefficients, rows[26]), 1e-6);
    const quantiles: number[] = [];
    for (const tau of [0.05, 0.25, 0.75, 0.95]) {
      const own = known([await factorAt(tau)]);
      quantiles.push(dot(plainQuantile(own.slice(1, 25), y.slice(3), tau).coefficients, own[26]));
    }
    expectClose(
      [last.q5, last.q25, last.q75, last.q95] as number[],
      quantiles.sort((a, b) => a - b),
      1e-6,
    );
    expect(last.quantileScore).toBeGreaterThan(0);
  });

  it('chooses lags by BIC and components by PC1', async () => {
    const wide = simulate(40, 90);
    const random = Random.seeded(3);
    for (let t = 2; t < 90; t++) wide[0][t] = -0.9 * wide[0][t - 2] + random.normal();
    const path = async (plan: object) =>
      (await run(wide, { factors: 1, forecast: { target: '0', window: 89, ...plan } })).tables.forecastPath;
    expect(await path({ lags: 'bic', meanFactors: 2 })).toEqual(await path({ lags: 1, meanFactors: 2 }));
    const [chosen] = (await path({ meanFactors: 'pcp1' }))!;
    const scaled = wide.map((row) => row.slice(0, 89)).map(standardized);
    const squares = new SVD(new Matrix(scaled).transpose()).diagonal.map((value) => value ** 2);
    const charge = sum(squares.slice(5)) * (129 / 3560) * Math.log(3560 / 129);
    const pc1 = range(6).map((k) => sum(squares.slice(k)) + k * charge);
    const [fixed] = (await path({ meanFactors: pc1.indexOf(Math.min(...pc1)) }))!;
    expectClose(Number(chosen.pca), Number(fixed.pca), 1e-7);
  });

  it('recovers a skew-t from its quantiles, which agree with its integrated density', () => {
    const shares = [0.05, 0.25, 0.75, 0.95];
    const law = { location: 1, scale: 2, slant: -1.5, df: 4 };
    const quantiles = standardQuantiles(law.slant, law.df, shares).map((z) => 1 + 2 * z);
    const step = (quantiles[2] - quantiles[0]) / 2000;
    expectClose(step * sum(range(2000).map((k) => skewTDensity(law, quantiles[0] + (k + 0.5) * step))), 0.7, 1e-6);
    const { location, scale, slant, df } = fitSkewT(shares, quantiles)!;
    expectClose([location, scale, slant, df], [1, 2, -1.5, 4], 1e-3);
    expect(fitSkewT(shares, [2, 2, 2, 2])).toBeUndefined();
  });

  const holed = x.map((row, i) => row.map((value, t) => (i === 1 && t > 2 ? NaN : value)));
  it.each<[RegExp, number[][], Spec['options'], object?]>([
    [/"tau"/, x, { tau: 1 }],
    [/"maxFactors" is 24/, x, { maxFactors: 24 }],
    [/too few for series "1"/, holed, { factors: 3 }],
    [/balanced.*"smooth"/, holed, { factors: 1, smooth: true }],
    [/constant series.*"0"/, [x[0].map(() => 1), ...x], { standardize: true }],
    [/latent-quantile/, x, {}, { covariates: ['z'] }],
    [/no factor passes/, x, { threshold: 100 }],
    [/"window" is 120/, x, { forecast: { target: '1' } }],
    [/only 1 factor/, x.map((_, i) => x[0].map((value) => value * (i + 1))), { factors: 2 }],
  ])('refuses with %s', (message, data, options, roles) => expect(run(data, options, roles)).rejects.toThrow(message));
});
