import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { range } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import {
  addUp,
  column,
  cross,
  design,
  errorsOf,
  fieldOf,
  holedPanel,
  independent,
  levelsOf,
  power,
  rowsBy,
  rowsOf,
} from './plain';

const panel = holedPanel({ units: 60, holes: 0.06 }).map((record, row) =>
  row % 41 === 7 ? { ...record, z: null } : record,
);
const roles = { outcome: 'y', unit: 'unit', time: 'time', predetermined: ['x'], covariates: ['z'] };
const run = (options = {}, columns = {}, records = panel) =>
  runSpec({ method: 'dynamic-gmm', columns: { ...roles, ...columns }, options }, tableOfRecords(records));

/** The stacked rows, X and Z, written out. */
function explicit(records, { estimator, collapse, exogenousMoments, maxLag = 9 }) {
  const system = estimator === 'system';
  const byKey = new Map(records.map((record) => [`${record.unit}/${record.time}`, record]));
  const at = (name, unit, time) => byKey.get(`${unit}/${time}`)?.[name] ?? NaN;
  const terms = [
    ['y', 0],
    ['y', 1],
    ['x', 0],
    ['z', 0],
  ];
  const complete = (unit, time) => terms.every(([name, lag]) => !Number.isNaN(at(name, unit, time - lag)));
  const levels = records.filter(({ unit, time }) => complete(unit, time));
  const rows = [
    ...levels.filter(({ unit, time }) => complete(unit, time - 1)),
    ...(system ? levels.map((row) => ({ ...row, level: true })) : []),
  ];
  const transformed = (value) =>
    rows.map(({ unit, time, level }) => value(unit, time) - (level ? 0 : value(unit, time - 1)));
  const [y, ...slopes] = terms.map(([name, lag]) => transformed((unit, time) => at(name, unit, time - lag)));
  const periods = levelsOf(rows.map(({ time }) => time));
  const effects = periods.map((t) =>
    system ? transformed((_, time) => Number(time === t)) : rows.map(({ time }) => Number(time === t)),
  );
  const only = (values, level) => values.map((value, row) => (Boolean(rows[row].level) === level ? value || 0 : 0));
  const byPeriod = (values) =>
    collapse ? [values] : periods.map((t) => values.map((value, row) => (rows[row].time === t ? value : 0)));
  const lags = [
    ['y', 2],
    ['x', 1],
  ].flatMap(([name, first]) => [
    ...range(maxLag + 1)
      .slice(first)
      .flatMap((lag) =>
        byPeriod(
          only(
            rows.map(({ unit, time }) => at(name, unit, time - lag)),
            false,
          ),
        ),
      ),
    ...byPeriod(
      only(
        rows.map(({ unit, time }) => at(name, unit, time - first + 1) - at(name, unit, time - first)),
        true,
      ),
    ),
  ]);
  const exogenous = exogenousMoments === 'separate' ? [only(slopes[2], false), only(slopes[2], true)] : [slopes[2]];
  const z = design(independent([...effects.map((values) => only(values, system)), ...exogenous, ...lags]));
  const differencing = design(range(7).map((t) => transformed((_, time) => Number(time === t))));
  return {
    y: column(y),
    x: design([...slopes, ...effects]),
    z,
    differencing,
    units: rowsBy(rows.map(({ unit }) => unit)),
  };
}

function plainGmm({ y, x, z, differencing, units }) {
  const [zx, zy] = [cross(z, x), cross(z, y)];
  const step = (a) => {
    const m = inverse(cross(zx, a.mmul(zx)));
    const influence = m.mmul(cross(zx, a));
    return { m, influence, b: influence.mmul(zy) };
  };
  const moments = (b) =>
    ((e) => addUp(units.map((rows) => cross(cross(rowsOf(e, rows), rowsOf(z, rows))))))(Matrix.sub(y, x.mmul(b)));
  const weight = (b) => {
    const s = moments(b);
    const scale = Matrix.diag(s.diag().map((value) => value ** -0.5));
    return scale.mmul(power(scale.mmul(s).mmul(scale), -1)).mmul(scale);
  };
  const first = step(inverse(addUp(units.map((rows) => cross(cross(rowsOf(differencing, rows), rowsOf(z, rows)))))));
  const robust = first.influence.mmul(moments(first.b)).mmul(first.influence.transpose());
  const second = step(weight(first.b));
  const gap = Matrix.sub(zy, zx.mmul(second.b));
  // Windmeijer's F is the derivative of the second step's estimate in the first's.
  const moved = (j, by) => step(weight(first.b.clone().set(j, 0, first.b.get(j, 0) + by))).b;
  const corrected = () => {
    const f = design(range(x.columns).map((j) => moved(j, 1e-5).sub(moved(j, -1e-5)).div(2e-5).to1DArray()));
    return addUp([second.m, f.mmul(second.m), second.m.mmul(f.transpose()), f.mmul(robust).mmul(f.transpose())]);
  };
  return { first, robust, second, corrected, hansen: cross(gap, weight(first.b).mmul(gap)).get(0, 0) };
}

describe('dynamic GMM on a panel with holes and missing cells', () => {
  test.each([
    { estimator: 'difference', maxLag: 3 },
    { estimator: 'system', maxLag: 2 },
    { estimator: 'system', collapse: true, exogenousMoments: 'separate' },
  ])('equals the explicit calculation for %o', async (options) => {
    const stacked = explicit(panel, options);
    const { first, robust, second, corrected, hansen } = plainGmm(stacked);
    const [one, two] = await Promise.all([1, 2].map((steps) => run({ ...options, steps })));
    expect(two.scalars).toMatchObject({ instruments: stacked.z.columns, parameters: stacked.x.columns });
    expectClose(fieldOf(one, 'coefficients', 'estimate'), first.b.to1DArray().slice(0, 3));
    expectClose(fieldOf(one, 'coefficients', 'se'), errorsOf(robust).slice(0, 3));
    expectClose(fieldOf(two, 'coefficients', 'estimate'), second.b.to1DArray().slice(0, 3));
    expectClose(fieldOf(two, 'coefficients', 'se'), errorsOf(corrected()).slice(0, 3), 1e-6);
    expectClose(
      [one, two].map((result) => valueAt(result, 'tests/hansen/statistic')),
      [hansen, hansen],
    );
  });

  test('uses a generalised inverse, and says so, with more instruments than units', async () => {
    const records = panel.filter(({ unit }) => unit < 20);
    const result = await run({}, {}, records);
    expectClose(
      fieldOf(result, 'coefficients', 'estimate'),
      plainGmm(explicit(records, {})).second.b.to1DArray().slice(0, 3),
      1e-7,
    );
    expect(result.warnings.join()).toMatch(/instruments for 20 units.*generalised inverse/);
  });

  test('drops a regressor that differencing removes', async () => {
    const result = await run({}, { covariates: ['size', 'z'] });
    expect(result.warnings.join()).toMatch(/Left out "size"/);
    expectClose(fieldOf(result, 'coefficients', 'estimate'), fieldOf(await run(), 'coefficients', 'estimate'));
  });

  test.each([
    [/no differenced equation/, { lags: 5 }, {}],
    [/at least 2/, { instrumentLags: { y: [1, 3] } }, {}],
    [/6 instruments for 7 parameters/, { collapse: true, maxLag: 1 }, {}],
    [/cannot be set for "w"/, { covariateLags: { w: [1] } }, {}],
    [/clusters by the unit/, {}, { cluster: 'state' }],
    [/own weights/, {}, { weights: 'w' }],
    [/both "predetermined" and "covariates"/, {}, { covariates: ['x'] }],
  ])('refuses with %s', (message, options, columns) => expect(run(options, columns)).rejects.toThrow(message));
});

test('a negative difference of Hansen statistics gets no p-value', async () => {
  const results = await Promise.all(
    [10, 12, 14, 16].map((units) => run({ estimator: 'system', steps: 1 }, {}, holedPanel({ units }))),
  );
  const negative = results.flatMap(({ tables }) =>
    tables.tests!.filter((row) => row.term === 'levels' && Number(row.statistic) < 0),
  );
  expect(negative.length).toBeGreaterThan(0);
  expect(negative.filter((row) => 'p' in row)).toEqual([]);
});
