import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, range } from '../../../../engine/numerics/vector';
import { tableOf, tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import {
  addUp,
  column,
  cross,
  design,
  dummies,
  errorsOf,
  fieldOf,
  holedPanel,
  independent,
  levelsOf,
  pick,
  plainCr2,
  plainFit,
  plainSandwich,
  rowsBy,
  rowsOf,
  waldOf,
} from './plain';

const panel = holedPanel();
const base = { outcome: 'y', unit: 'unit', time: 'time', treatment: 'd', covariates: ['x'], cluster: 'state' };
const run = (columns = {}, options = {}, records = panel) =>
  runSpec({ method: 'regression', columns: { ...base, ...columns }, options }, tableOfRecords(records));
const effectsOf = (records, names) => pick(records, ...names).flatMap(dummies);
const scaledWeights = (records, name) =>
  ((values) => values.map((value) => value / mean(values)))(records.map((record) => record[name] ?? 1));
const plain = (records, effects, weights?, y = pick(records, 'y')[0]) =>
  plainFit(y, pick(records, 'd', 'x'), effectsOf(records, effects), Matrix.diag(scaledWeights(records, weights)));
const both = [{ name: 'both', terms: ['d', 'x'] }];

function expectCr2(result, fit, { covariance, df }) {
  expectClose(fieldOf(result, 'coefficients', 'estimate'), fit.b);
  expectClose(fieldOf(result, 'covariance', 'value'), covariance.to1DArray(), 1e-8);
  expectClose(fieldOf(result, 'coefficients', 'df'), [df([[1, 0]]), df([[0, 1]])], 1e-7);
  const eta = df(Matrix.eye(2));
  expectClose(
    [valueAt(result, 'tests/both/df2'), valueAt(result, 'tests/both/statistic')],
    [eta - 1, (waldOf(fit.b, covariance) * (eta - 1)) / (2 * eta)],
    1e-7,
  );
}

describe('CR2', () => {
  const large = holedPanel({ units: 32 }).map((record) => ({
    ...record,
    state: record.unit < 22 ? 0 : record.unit >> 1,
  }));
  const many = holedPanel({ units: 60, periods: 3, holes: 0 }).map((record) => ({
    ...record,
    state: record.unit < 48 ? 0 : record.unit >> 2,
  }));
  test.each([
    ['nested and crossing effects', panel, ['unit', 'time'], 'state', undefined, 'identity'],
    ['more clusters than parameters', panel, ['unit'], 'unit', undefined, 'identity'],
    ['the largest factor crossing the clusters', panel, ['unit', 'time'], 'time', undefined, 'identity'],
    ['no nested factor', panel, ['time', 'region'], 'unit', 'w', 'identity'],
    ['two nested factors', panel, ['unit', 'state', 'time'], 'state', undefined, 'identity'],
    ['weights constant in clusters', panel, ['unit', 'time'], 'state', 'stateSize', 'identity'],
    ['precision weights constant in clusters', panel, ['unit', 'time'], 'state', 'stateSize', 'inverseWeights'],
    ['weights constant in units', panel, ['unit', 'time'], 'state', 'size', 'identity'],
    ['weights that vary by row', panel, ['unit'], 'unit', 'w', 'identity'],
    ['precision weights', panel, ['unit', 'time'], 'state', 'w', 'inverseWeights'],
    ['a large cluster, in a subspace', large, ['unit', 'time'], 'state', 'w', 'identity'],
    ['a large cluster with weights constant in units', large, ['unit', 'time'], 'state', 'size', 'identity'],
    ['a cluster too large to decompose', many, ['unit', 'time'], 'state', 'w', 'identity'],
  ])('equals the explicit calculation with %s', async (_, records, fixedEffects, cluster, weights, workingModel) => {
    const result = await run({ fixedEffects, cluster, weights }, { workingModel, tests: both }, records);
    const fit = plain(records, fixedEffects, weights);
    const phi = Matrix.diag(
      scaledWeights(records, weights).map((weight) => (workingModel === 'identity' ? 1 : 1 / weight)),
    );
    expectCr2(result, fit, plainCr2(fit, pick(records, cluster)[0], phi));
    expect(result.scalars.parameters).toBe(fit.parameters);
  });

  test('counts clusters of equal design once, with the same result', async () => {
    const records = holedPanel({ holes: 0 }).map((record) => ({
      ...record,
      x: Number(record.unit < 8 && record.time > 2),
    }));
    const fit = plain(records, ['unit', 'time']);
    expectCr2(await run({ cluster: 'unit' }, { tests: both }, records), fit, plainCr2(fit, pick(records, 'unit')[0]));
  });

  test('random effects maximise the restricted likelihood, and CR2 uses their covariance', async () => {
    const result = await run({ fixedEffects: ['time'], cluster: 'unit' }, { randomEffects: true, tests: both });
    const [y, unit] = pick(panel, 'y', 'unit');
    const phiAt = (ratio) =>
      new Matrix(unit.map((a, i) => unit.map((b, j) => Number(i === j) + ratio * Number(a === b))));
    const fitAt = (ratio) => plainFit(y, pick(panel, 'd', 'x'), effectsOf(panel, ['time']), inverse(phiAt(ratio)));
    const ratio = result.scalars.varianceRatio;
    const fit = fitAt(ratio);
    expectCr2(result, fit, plainCr2(fit, unit, phiAt(ratio)));
    // The REML score: tr(P ZZ') = (N - K) |Z'Py|^2 / y'Py.
    const [p, z] = [inverse(phiAt(ratio)).mmul(fit.maker), design(dummies(unit))];
    expectClose(
      cross(z, p.mmul(z)).trace(),
      ((y.length - fit.parameters) * cross(z, p.mmul(column(y))).norm() ** 2) / fit.ssr,
      1e-8,
    );
  });
});

describe('the other variances', () => {
  test.each([undefined, 'w'])('equal their formulas (weights: %s)', async (weights) => {
    const result = await run({ weights }, { compare: true, focus: 'x' });
    const fit = plain(panel, ['unit', 'time'], weights);
    const [state, n, w] = [pick(panel, 'state')[0], panel.length, Matrix.diag(scaledWeights(panel, weights))];
    const bread = fit.map.mmul(inverse(w)).mmul(fit.map.transpose());
    const hat = inverse(w).mmul(fit.map.transpose()).mmul(inverse(bread)).mmul(fit.map);
    const cr3 = rowsBy(state).map((rows) => {
      const adjusted = inverse(Matrix.eye(rows.length).sub(hat.selection(rows, rows))).mmul(
        rowsOf(column(fit.e), rows),
      );
      return cross(fit.map.selection([0, 1], rows).mmul(adjusted).transpose());
    });
    const without = levelsOf(state).map(
      (level) =>
        plain(
          panel.filter((record) => record.state !== level),
          ['unit', 'time'],
          weights,
        ).b[1],
    );
    const cr0 = plainSandwich(fit, state).get(1, 1);
    const wanted = {
      iid: (bread.get(1, 1) * fit.ssr) / (n - fit.parameters),
      HC1: (plainSandwich(fit, range(n)).get(1, 1) * n) / (n - fit.parameters),
      CR0: cr0,
      CR1S: (cr0 * (8 / 7) * (n - 1)) / (n - 8),
      CR3: addUp(cr3).get(1, 1),
      jackknife: 7 * mean(without.map((b) => (b - fit.b[1]) ** 2)),
    };
    expectClose(
      Object.keys(wanted).map((name) => valueAt(result, `variance/${name}/se`) ** 2),
      Object.values(wanted),
    );
    expectClose(fieldOf(result, 'clusters', 'estimate'), without);
    expectClose(
      fieldOf(result, 'clusters', 'leverage'),
      rowsBy(state).map((rows) => hat.selection(rows, rows).trace()),
    );
  });

  test('the jackknife allows for a second factor nested in the clusters', async () => {
    const records = panel.map((record) => ({ ...record, stateHalf: 2 * record.state + (record.time % 2) }));
    const fixedEffects = ['unit', 'stateHalf', 'time'];
    const without = range(8).map(
      (level) =>
        plain(
          records.filter(({ state }) => state !== level),
          fixedEffects,
        ).b[0],
    );
    expectClose(fieldOf(await run({ fixedEffects }, { vcov: 'jackknife' }, records), 'clusters', 'estimate'), without);
  });

  test('with an empty list of clusters the default is HC1', async () => {
    expect((await run({ cluster: [] })).inference).toMatch(/HC1/);
  });

  test('two cluster columns combine three sandwiches', async () => {
    const fit = plain(panel, ['unit', 'time']);
    const [unit, time] = pick(panel, 'unit', 'time');
    const covariance = plainSandwich(fit, unit)
      .add(plainSandwich(fit, time))
      .sub(plainSandwich(fit, range(panel.length)));
    const result = await run({ cluster: ['unit', 'time'] }, { vcov: 'CR1' });
    expectClose(fieldOf(result, 'coefficients', 'se'), errorsOf(covariance.mul(6 / 5)));
  });
});

describe('the wild bootstrap', () => {
  test.each([
    [['unit', 'time'], 'w'],
    [['unit'], undefined],
  ])('equals refitting every draw (effects: %s)', async (fixedEffects, weights) => {
    const result = await run(
      { fixedEffects, weights },
      { bootstrap: 'wild', bootstrapWeights: 'rademacher', null: 0.4, level: 0.9 },
    );
    const [y, d, x, state] = pick(panel, 'y', 'd', 'x', 'state');
    const fit = plain(panel, fixedEffects, weights);
    const [influence, maker, groups] = [fit.map.getRow(0), fit.maker.to2DArray(), rowsBy(state)];
    const restricted = plainFit(
      y,
      [x],
      effectsOf(panel, fixedEffects),
      Matrix.diag(scaledWeights(panel, weights)),
    ).maker;
    const pAt = (value) => {
      const u = restricted.mmul(column(y.map((outcome, row) => outcome - value * d[row]))).to1DArray();
      const sizes = range(256).map((draw) => {
        const drawn = y.map((outcome, row) => outcome - 2 * ((draw >> state[row]) & 1) * u[row]);
        const scores = groups.map((rows) =>
          rows.reduce((total, row) => total + influence[row] * dot(maker[row], drawn), 0),
        );
        return Math.abs(dot(influence, drawn) - value) / Math.hypot(...scores);
      });
      return sizes.filter((size) => size >= sizes[0] * (1 - 1e-9)).length / 256;
    };
    const [{ p, lower, upper, draws }] = result.tables.bootstrap;
    expect([p, draws]).toEqual([pAt(0.4), 256]);
    expect([lower - 1e-6, lower + 1e-6, upper - 1e-6, upper + 1e-6].map((value) => pAt(value) > 0.1)).toEqual([
      false,
      true,
      true,
      false,
    ]);
  });

  test('refits each cluster when too many effects cross them, as the jackknife cannot', async () => {
    const random = Random.seeded(3);
    const records = range(4100 * 4).map((row) => ({
      unit: row >> 2,
      time: row % 4,
      d: random.below(2),
      x: random.normal(),
      y: random.normal(),
    }));
    const crossing = { fixedEffects: ['unit'], cluster: 'time' };
    await expect(run(crossing, {}, records)).rejects.toThrow(/CR1S/);
    const result = await run(crossing, { vcov: 'CR1S', bootstrap: 'wild', bootstrapWeights: 'rademacher' }, records);
    expectClose(valueAt(result, 'bootstrap/d/statistic'), valueAt(result, 'effect/ATT/statistic'));
    // The two constant draws reproduce the sample only if the refit is right.
    expect(valueAt(result, 'bootstrap/d/p')).toBeGreaterThanOrEqual(2 / 16);
    expect(result.warnings.join()).toMatch(/unbounded/);
  });
});

describe('regression', () => {
  test('keeps its digits with a cubic in calendar years', async () => {
    const year = range(60).map((row) => 1990 + (row % 20));
    const noise = [...Random.seeded(2).normals(60)];
    const powers = (origin) =>
      Object.fromEntries([1, 2, 3].map((k) => [`p${k}`, year.map((value) => (value - origin) ** k)]));
    const [raw, centred] = await Promise.all(
      [0, 2000].map((origin) =>
        runSpec(
          { method: 'regression', columns: { outcome: 'y', covariates: ['p1', 'p2', 'p3'] } },
          tableOf({ y: noise, ...powers(origin) }),
        ),
      ),
    );
    expectClose(valueAt(raw, 'coefficients/p3/statistic'), valueAt(centred, 'coefficients/p3/statistic'), 1e-7);
  });

  test('drops and counts missing rows, zero weights, singletons and collinear covariates', async () => {
    const records = [...panel, { ...panel[0], unit: 99 }, { ...panel[1], x: null }, { ...panel[2], w: 0 }];
    const result = await run({ weights: 'w', covariates: ['size', 'x'] }, {}, records);
    expect(result.scalars).toMatchObject({ observations: panel.length, droppedMissing: 2, droppedSingletons: 1 });
    expect(result.warnings.join()).toMatch(/Left out "size"/);
    expectClose(fieldOf(result, 'coefficients', 'estimate'), plain(panel, ['unit', 'time'], 'w').b);
  });

  test('an empty list of fixed effects leaves an intercept', async () => {
    const result = await run({ fixedEffects: [] });
    const fit = plainFit(pick(panel, 'y')[0], independent([panel.map(() => 1), ...pick(panel, 'd', 'x')]));
    expect(fieldOf(result, 'coefficients', 'term')).toEqual(['(Intercept)', 'd', 'x']);
    expectClose(fieldOf(result, 'coefficients', 'se'), errorsOf(plainCr2(fit, pick(panel, 'state')[0]).covariance));
  });

  test('says that a standard error of zero is not estimable', async () => {
    const two = holedPanel({ units: 4, holes: 0 }).filter(({ unit }) => unit === 0 || unit === 2);
    const result = await run({ covariates: [] }, { vcov: 'CR1S' }, two);
    expect(result.tables.effect[0].se).toBeUndefined();
    expect(result.warnings.join()).toMatch(/not estimable.*Only one cluster is treated/);
  });

  const withTreatment = (isTreated) => panel.map((record) => ({ ...record, d: Number(isTreated(record)) }));
  test.each([
    [/absorbed/, {}, {}, withTreatment(({ time }) => time > 3)],
    [/without state "2"/, {}, { vcov: 'jackknife' }, withTreatment(({ state, time }) => state === 2 && time > 3)],
    [/only one cluster/, {}, {}, panel.filter(({ state }) => state === 0)],
    [/one cluster column/, { cluster: ['state', 'time'] }, { vcov: 'CR2' }],
    [/one cluster column/, { cluster: ['state', 'time'] }, { bootstrap: 'wild' }],
    [/needs clusters/, { unit: '', cluster: '' }, { vcov: 'CR1' }],
    [/CR2 variance only/, {}, { vcov: 'CR1', df: 'satterthwaite' }],
    [/No regressor is left/, { treatment: '', covariates: ['size'] }, {}],
    [/dropped from the model/, { covariates: ['size'] }, { tests: [{ name: 'a', terms: ['size'] }] }],
    [/dependent rows/, {}, { tests: [{ name: 'a', rows: [{ x: 1 }, { x: 2 }] }] }],
    [/nested in the clusters/, {}, { randomEffects: true }],
    [/cannot be negative/, { weights: 'z' }, {}],
  ])('refuses with %s', (message, columns, options, records = panel) =>
    expect(run(columns, options, records)).rejects.toThrow(message),
  );
});
