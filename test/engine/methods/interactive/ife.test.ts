import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { knownEffects } from '../../../../engine/methods/interactive/effects';
import { fillHoles } from '../../../../engine/methods/interactive/ife/sweeps';
import { tabulateMatrix, toRows } from '../../../../engine/numerics/matrix';
import { Random } from '../../../../engine/numerics/random';
import { dot, range } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { keys } from '../../../support/factor-designs';
import { valueAt } from '../../../support/value-at';
import { type Cell, demeaned, leadingVectors, ownColumns, residualsOn, solverOver, total, vectorAt } from './plain';

function panel(units: number, periods: number, missing: number): Cell[] {
  const random = Random.seeded(7);
  const factor = random.normals(periods);
  return range(units).flatMap((unit) => {
    const loading = 2 * random.normal();
    return range(periods).flatMap((time) => {
      const [z, z2, error] = random.normals(3);
      const x = z + 0.5 * z2 + 0.3 * loading * factor[time] + random.normal();
      const y = x + unit / 5 + time / 7 + loading * factor[time] + 0.4 * error * (1 + (unit % 2));
      const cell = { unit, time, x, y, z, z2, w: x + error, region: unit % 5 };
      return random.uniform() < missing ? [] : [cell];
    });
  });
}

const gappy = panel(20, 14, 0.12);
const run = (cells: Cell[], options: object, columns = {}) =>
  runSpec(
    { method: 'ife', columns: { ...keys, covariates: ['x'], ...columns }, options: { factors: 1, ...options } },
    tableOfRecords(cells),
  );
const slope = async (...given: Parameters<typeof run>) => valueAt(await run(...given), 'coefficients/x/estimate');

describe('against full design matrices, on a panel with holes', () => {
  test.each([
    { biasCorrection: ['feedback', 'unit', 'time'], bandwidth: 2, serialBandwidth: 0, vcov: 'robust' },
    { biasCorrection: ['unit', 'time'], bandwidth: 0, serialBandwidth: 2, vcov: 'cluster' },
  ])('the minimum, its corrections and its $vcov errors', async (options) => {
    const result = await run(gappy, { ...options, updateVcov: false }, { cluster: 'region' });
    const f = (cell: Cell) => [...vectorAt(result, 'factors', cell.time), 1];
    const l = (cell: Cell) => [...vectorAt(result, 'loadings', cell.unit), 1];
    const designs = [ownColumns(gappy, 'unit', f), ownColumns(gappy, 'time', l)];
    const [offF, offL, offBoth] = [[designs[0]], [designs[1]], designs].map((some) => residualsOn(some));
    const sweep = residualsOn(['unit', 'time'].map((key) => ownColumns(gappy, key, () => [1])));
    const beta = valueAt(result, 'uncorrected/x/estimate');
    const e = sweep(gappy.map((cell) => cell.y - beta * cell.x - f(cell)[0] * l(cell)[0]));
    const x = sweep(gappy.map((cell) => cell.x));
    const [xf, xl, tilde] = [offF(x), offL(x), offBoth(x)];
    expectClose(offBoth(e), e, 1e-7);
    expectClose(dot(x, e), 0, 1e-6);

    const cells = gappy.map((cell, n): Cell => ({ ...cell, e: e[n], xf: xf[n], xl: xl[n], score: e[n] * tilde[n] }));
    const ofUnit = range(20).map((unit) => cells.filter((cell) => cell.unit === unit));
    const ofTime = range(14).map((time) => cells.filter((cell) => cell.time === time));
    const [phi, psi] = [ofUnit.map((own) => solverOver(own, f)), ofTime.map((own) => solverOver(own, l))];
    const xi = (cell: Cell) => phi[cell.unit](cell)[0] * psi[cell.time](cell)[0];
    const pairs = ofUnit.flatMap((own) =>
      own.flatMap((t) => own.map((s) => ({ t, s, lag: t.time - s.time, length: own.length }))),
    );
    const between = (t: number, s: number) =>
      total(pairs, (pair) => (pair.t.time === t && pair.s.time === s ? pair.t.e * pair.s.e : 0));
    const sums: Cell = {
      feedback: total(pairs, ({ t, s, lag, length }) =>
        lag > 0 && lag <= options.bandwidth ? (length / (length - lag)) * dot(f(s), phi[t.unit](t)) * t.xf * s.e : 0,
      ),
      unit: total(ofUnit, (own) => total(own, (cell) => cell.e ** 2) * total(own, (cell) => cell.xl * xi(cell))),
      time: total(pairs, ({ t, s, lag }) =>
        Math.abs(lag) <= options.serialBandwidth ? between(t.time, s.time) * s.xf * xi(t) : 0,
      ),
    };
    const w = dot(tilde, tilde);
    for (const term of options.biasCorrection)
      expectClose(valueAt(result, `corrections/x/${term}`), sums[term] / w, 1e-8);
    const meat =
      options.vcov === 'robust'
        ? (total(cells, (cell) => cell.score ** 2) * cells.length) / (cells.length - 1 - 2 * 34)
        : (5 / 4) * total(range(5), (region) => total(cells, (cell) => (cell.region === region ? cell.score : 0)) ** 2);
    expectClose(valueAt(result, 'coefficients/x/se'), Math.sqrt(meat) / w, 1e-8);
  });
});

test.each([
  [12, 7, 0],
  [7, 12, 1.5],
])('EM sweeps on %i by %i match dense ones, shrinking by %d', (rows, cols, shrink) => {
  const random = Random.seeded(3);
  const observed = tabulateMatrix(rows, cols, (i) => Number(i < 2 || random.uniform() > 0.2));
  const start = tabulateMatrix(rows, cols, (i, t) => observed.data[i * cols + t] * (random.normal() + (i * t) / 9));
  let filled = new Matrix(toRows(start));
  for (let sweep = 0; sweep < 5; sweep++) {
    const rest = demeaned(filled);
    const v = leadingVectors(rest, 2);
    const kept = range(2).map((k) => Math.max(0, 1 - shrink / rest.mmul(v).getColumnVector(k).norm()));
    const fit = Matrix.sub(filled, rest).add(rest.mmul(v).mulRowVector(kept).mmul(v.transpose()));
    filled = new Matrix(
      toRows(start).map((row, i) => row.map((value, t) => (observed.data[i * cols + t] ? value : fit.get(i, t)))),
    );
  }
  const known = knownEffects('twoway', rows, range(cols));
  expectClose(fillHoles({ observed, known, rank: 2, shrink }, start, 0, 5).data, filled.to1DArray());
});

test('every route to the factors ends near the exact minimum', async () => {
  const exact = await slope(gappy, {});
  expectClose(await slope(gappy, { completion: 'em' }), exact, 1e-3);
  expectClose(await slope(gappy, { estimator: 'post-nuclear', postSteps: 20 }), exact, 1e-6);
  expectClose(await slope(gappy, { starts: 3 }), exact, 1e-7);
  for (const nu of [2, 'plug-in', 'cv']) expectClose(await slope(gappy, { completion: 'soft', nu }), exact, 0.01);
});

test('on a balanced panel, joint and projected effects and both weights agree', async () => {
  const cells = panel(12, 18, 0);
  expectClose(await slope(cells, { additive: 'projected', biasWeights: 'pooled' }), await slope(cells, {}), 1e-8);
});

test('with spare instruments, the estimate is near the truth that least squares misses', async () => {
  const cells = panel(60, 20, 0.05).map((cell) => ({ ...cell, y: cell.y - cell.x + cell.w }));
  const result = await run(cells, { estimator: 'iv' }, { covariates: [], endogenous: ['w'], instruments: ['z', 'z2'] });
  expect(Math.abs(valueAt(result, 'coefficients/w/estimate') - 1)).toBeLessThan(
    3 * valueAt(result, 'coefficients/w/se'),
  );
  expect(valueAt(await run(cells, {}, { covariates: ['w'] }), 'coefficients/w/estimate')).toBeGreaterThan(1.1);
});

test('a lag never reaches across a gap, and the response tends to the long run', async () => {
  const earlier = (cell: Cell) =>
    gappy.find(({ unit, time }) => unit === cell.unit && time === cell.time - 1)?.y ?? NaN;
  const byHand = await run(
    gappy.map((cell) => ({ ...cell, lag: earlier(cell) })),
    { biasCorrection: [] },
    { covariates: ['x', 'lag'] },
  );
  const result = await run(gappy, { lags: 1, biasCorrection: [] });
  expectClose(valueAt(result, 'dynamics/persistence/se'), valueAt(byHand, 'coefficients/lag/se'), 1e-8);
  for (const field of ['estimate', 'se'])
    expectClose(valueAt(result, `response/x:30/${field}`), valueAt(result, `longRun/x/${field}`));
});

test('the sensitivity table repeats separate runs, and a restriction its z test', async () => {
  const options = { biasCorrection: ['feedback'], maxFactors: 2 };
  const result = await run(gappy, { ...options, sensitivity: true, restrictions: [{ weights: { x: 2 }, value: 2 }] });
  expectClose(valueAt(result, 'sensitivity/bandwidth:6:x/estimate'), await slope(gappy, { ...options, bandwidth: 6 }));
  expectClose(valueAt(result, 'sensitivity/factors:0:x/estimate'), await slope(gappy, { ...options, factors: 0 }));
  const z = (valueAt(result, 'coefficients/x/estimate') - 1) / valueAt(result, 'coefficients/x/se');
  expectClose(valueAt(result, 'tests/restrictions/statistic'), z * z);
});

test('where no minimum exists, EM takes over and the result says so', async () => {
  // One unit's spike and one period's can be fitted by a single factor only through an infinite value in their hole.
  const random = Random.seeded(5);
  const cells = panel(10, 10, 0)
    .filter(({ unit, time }) => unit + time > 0)
    .map((cell) => ({ ...cell, y: cell.x + (cell.unit * cell.time === 0 ? 5 : 0.01) * random.normal() }));
  const result = await run(cells, { effects: 'none' });
  expect(result.scalars.completion).toBe('em');
  expect(result.warnings.join()).toMatch(/minimum may not exist/);
  expect((await run(cells, { effects: 'none', completion: 'exact' })).warnings.join()).toMatch(
    /not a reliable minimum/,
  );
});

test.each([
  [{}, { covariates: ['x', 'region', 'time'] }, /"region" and "time" are absorbed/],
  [{ factors: 13 }, {}, /at most 12 factors/],
  [{ factors: 8 }, {}, /no degrees of freedom/],
  [{ lags: 1, serialBandwidth: 1 }, {}, /feedback/],
  [{ biasWeights: 'pooled' }, {}, /projected/],
  [{ effects: 'time', unitTrend: 1 }, {}, /need unit effects/],
  [{ vcov: 'cluster' }, { cluster: 'time' }, /changes within/],
  [{ estimator: 'iv' }, { endogenous: ['w'] }, /fewer instruments/],
  [{ test: ['q'] }, {}, /"q", which is not a term/],
])('refuses %j with %j', (options, columns, message) => expect(run(gappy, options, columns)).rejects.toThrow(message));
