import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { pairCorrelations } from '../../../../engine/methods/regression/panel-regression/cross-dependence';
import { dot, mean, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import {
  column,
  cross,
  design,
  dummies,
  errorsOf,
  fieldOf,
  holedPanel,
  independent,
  pick,
  plainCr2,
  plainFit,
  plainSandwich,
  rowsBy,
} from './plain';

const panel = holedPanel({ holes: 0.15, seed: 5 });
const roles = { outcome: 'y', unit: 'unit', time: 'time', covariates: ['z', 'v'] };
const run = (options = {}, columns = {}, records = panel) =>
  runSpec({ method: 'panel-regression', columns: { ...roles, ...columns }, options }, tableOfRecords(records));
const [y, z, v, unit, time] = pick(panel, 'y', 'z', 'v', 'unit', 'time');
const units = rowsBy(unit);
const unitMeans = (values) => units.map((rows) => mean(rows.map((row) => values[row])));
const repeated = (values) => ((means) => unit.map((code) => means[code]))(unitMeans(values));
const periods = dummies(time);

describe('panel regression on a panel with holes and period effects', () => {
  const within = plainFit(y, [z, v], [...dummies(unit), ...periods]);
  const errorVariance = within.ssr / (y.length - within.parameters);

  test('the variance components follow each rule', async () => {
    const between = plainFit(unitMeans(y), [z, v].map(unitMeans), periods.map(unitMeans));
    const harmonic =
      between.ssr / (16 - between.parameters) - errorVariance * mean(units.map((rows) => 1 / rows.length));
    const b = design(independent([z, v, ...periods].map(repeated)));
    const used = inverse(cross(b))
      .mmul(cross(b, Matrix.diag(unit.map((code) => units[code].length)).mmul(b)))
      .trace();
    const ssr = plainFit(repeated(y), [z, v].map(repeated), periods.map(repeated)).ssr;
    const results = await Promise.all(
      ['harmonic', 'baltagiChang'].map((varianceComponents) => run({ timeEffects: true, varianceComponents })),
    );
    expectClose(
      results.map(({ scalars }) => scalars.sigmaUnit ** 2),
      [harmonic, (ssr - (16 - b.columns) * errorVariance) / (y.length - used)],
    );
  });

  test.each([1, 3])(
    'Mundlak gives the within slopes, with CR2 under its covariance (%i states a cluster)',
    async (size) => {
      const records = panel.map((record) => ({ ...record, group: Math.floor(record.state / size) }));
      const result = await run({ model: 'mundlak', timeEffects: true }, { cluster: 'group' }, records);
      const ratio = result.scalars.sigmaUnit ** 2 / errorVariance;
      const phi = new Matrix(unit.map((a, i) => unit.map((b, j) => Number(i === j) + ratio * Number(a === b))));
      const fit = plainFit(y, [z, v, repeated(z), repeated(v)], [...periods, ...periods.map(repeated)], inverse(phi));
      const { covariance, df } = plainCr2(fit, pick(records, 'group')[0], phi);
      expect(fieldOf(result, 'coefficients', 'term')).toEqual(['z', 'v', 'mean(z)', 'mean(v)']);
      expectClose(fieldOf(result, 'coefficients', 'estimate'), [...within.b, ...fit.b.slice(2)]);
      expectClose(fieldOf(result, 'coefficients', 'se'), errorsOf(covariance), 1e-8);
      expectClose(valueAt(result, 'coefficients/z/df'), df([[1, 0, 0, 0]]), 1e-7);
    },
  );

  test('the within model is the regression method, singletons and all', async () => {
    const records = [...panel, { ...panel[0], unit: 99 }];
    const ours = await run({ timeEffects: true, vcov: 'CR1S' }, {}, records);
    const theirs = await runSpec(
      { method: 'regression', columns: roles, options: { vcov: 'CR1S' } },
      tableOfRecords(records),
    );
    for (const field of ['estimate', 'se', 'df'])
      expectClose(fieldOf(ours, 'coefficients', field), fieldOf(theirs, 'coefficients', field), 1e-13);
    expect(ours.scalars.observations).toBe(panel.length);
  });

  test('first differences do not bridge holes', async () => {
    const rows = range(y.length).filter((row) => unit[row - 1] === unit[row] && time[row - 1] === time[row] - 1);
    const [dy, dz, dv] = [y, z, v].map((values) => rows.map((row) => values[row] - values[row - 1]));
    const fit = plainFit(dy, [dz, dv]);
    const result = await run({ model: 'firstDifference', differenceIntercept: false, vcov: 'CR0' });
    expect(result.scalars.observations).toBe(rows.length);
    expectClose(
      fieldOf(result, 'coefficients', 'se'),
      errorsOf(
        plainSandwich(
          fit,
          rows.map((row) => unit[row]),
        ),
      ),
    );
  });

  test('Driscoll-Kraay errors weight every pair of rows by their distance in time', async () => {
    const kernel = new Matrix(
      time.map((t, i) => time.map((s, j) => within.e[i] * within.e[j] * Math.max(0, 1 - Math.abs(t - s) / 3))),
    );
    const covariance = within.map
      .mmul(kernel)
      .mmul(within.map.transpose())
      .mul((6 / 5) * ((y.length - 1) / (y.length - within.parameters)));
    expectClose(
      fieldOf(await run({ timeEffects: true, vcov: 'driscollKraay', lags: 2 }), 'coefficients', 'se'),
      errorsOf(covariance),
    );
  });

  test('the squared correlations include the period effects', async () => {
    const { b } = plainFit(y, [z, v, ...periods.slice(1)], dummies(unit));
    const index = design([z, v, ...periods.slice(1)])
      .mmul(column(b))
      .to1DArray();
    const [u, w] = [y, index].map((values) => values.map((value) => value - mean(values)));
    expectClose((await run({ timeEffects: true })).scalars.corr2Overall, dot(u, w) ** 2 / dot(u, u) / dot(w, w));
  });
});

test.each([
  ['many patterns', holedPanel({ units: 270, periods: 9, holes: 0.4 })],
  ['few patterns', holedPanel({ units: 90, holes: 0 }).filter((record) => record.time > 2 * (record.unit % 3) + 1)],
])('the sums for Pesaran’s test equal those over every pair, with %s', (_, records) => {
  const [ids, times, values] = pick(records, 'unit', 'time', 'y');
  const series = rowsBy(ids).map((rows) => new Map(rows.map((row) => [times[row], values[row]])));
  const pairs = series.flatMap((first, i) =>
    series.slice(0, i).flatMap((second) => {
      const common = [...first.keys()].filter((t) => second.has(t));
      const [a, b] = [first, second].map((own) =>
        ((seen) => seen.map((value) => value - mean(seen)))(common.map((t) => own.get(t))),
      );
      return common.length < 2 ? [] : [{ size: common.length, rho: dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) }];
    }),
  );
  const [byUnit, byTime] = [ids, times].map((codes) => ({
    codes: Int32Array.from(codes),
    count: Math.max(...codes) + 1,
  }));
  expectClose(
    Object.values(pairCorrelations(byUnit, byTime, Float64Array.from(values))),
    [pairs.length, sum(pairs.map(({ rho }) => rho)), sum(pairs.map(({ size, rho }) => Math.sqrt(size) * rho))],
    1e-7,
  );
});

test.each([
  [/appears twice/, {}, {}, [...panel, panel[0]]],
  [/method "regression"/, {}, { weights: 'w' }],
  [/not with driscollKraay/, { vcov: 'driscollKraay', df: 'satterthwaite' }, {}],
  [/two clusters/, {}, { cluster: 'region' }],
  [/No regressor is left.*mundlak/, {}, { covariates: ['size'] }],
  [/between model/, { model: 'between', vcov: 'driscollKraay' }, {}],
  [/no residual degrees of freedom/, { model: 'random' }, {}, panel.filter((record) => record.unit < 3)],
])('panel regression refuses with %s', (message, options, columns, records = panel) =>
  expect(run(options, columns, records)).rejects.toThrow(message),
);
