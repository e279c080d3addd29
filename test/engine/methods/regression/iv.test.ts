import { describe, expect, test } from 'vitest';
import { Matrix } from 'ml-matrix';
import { runSpec } from '../../../../engine';
import { range } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import { column, dummies, errorsOf, fieldOf, holedPanel, pick, plainFit, plainSandwich, waldOf } from './plain';

/** The regressor `p` shares the outcome's error, and the instruments move it by `strength`. */
const market = (strength, seed = 1) =>
  holedPanel({ seed }).map((record, row) => {
    const p = strength * (record.z + record.v) + record.y / 2 + Math.sin(7 * row);
    return { ...record, p, q: record.y + p };
  });
const roles = {
  outcome: 'q',
  endogenous: ['p'],
  instruments: ['z', 'v'],
  covariates: ['x'],
  unit: 'unit',
  time: 'time',
};
const run = (records, columns = {}, options = {}) =>
  runSpec({ method: 'iv', columns: { ...roles, ...columns }, options }, tableOfRecords(records));

describe('instrumental variables', () => {
  test('equals the explicit two stages, with weights and two cluster columns', async () => {
    const records = market(1);
    const [q, p, z, v, x, w, unit, time] = pick(records, 'q', 'p', 'z', 'v', 'x', 'w', 'unit', 'time');
    const [effects, weights] = [[unit, time].flatMap(dummies), Matrix.diag(w)];
    const twoWay = (fit) =>
      plainSandwich(fit, unit)
        .add(plainSandwich(fit, time))
        .sub(plainSandwich(fit, range(q.length)))
        .mul(6 / 5);
    const first = plainFit(p, [z, v], [x, ...effects], weights);
    const second = plainFit(q, [p.map((value, row) => value - first.e[row]), x], effects, weights);
    const e = second.maker.mmul(column(q)).sub(column(first.e).mul(second.b[0])).to1DArray();
    const result = await run(
      records,
      { weights: 'w', cluster: ['unit', 'time'] },
      { vcov: 'CR1', tests: [{ name: 'one', rows: [{ p: 1 }], rhs: 1 }] },
    );
    const errors = errorsOf(twoWay({ ...second, e }));
    expectClose(fieldOf(result, 'coefficients', 'estimate'), second.b);
    expectClose(fieldOf(result, 'coefficients', 'se'), errors);
    expectClose(valueAt(result, 'tests/one/statistic'), ((second.b[0] - 1) / errors[0]) ** 2);
    expectClose(valueAt(result, 'strength/p/statistic'), waldOf(first.b, twoWay(first)) / 2);
  });

  test('the Anderson-Rubin set holds exactly the values that the test accepts, whatever its shape', async () => {
    const shapes = new Set();
    for (const [strength, seed, level] of [[1, 1, 0.95], [1, 2, 0.05], ...range(8).map((k) => [0.08, k + 1, 0.9])]) {
      const records = market(strength, seed);
      const { tables, scalars } = await run(records, { cluster: 'state' }, { level });
      const pAt = async (value) =>
        valueAt(await run(records, { cluster: 'state' }, { null: value }), 'tests/andersonRubin/p');
      const pieces = tables.andersonRubin ?? [];
      for (const end of pieces.flatMap(({ lower, upper }) => [lower ?? [], upper ?? []].flat()))
        expectClose(await pAt(end), 1 - level);
      for (const value of [-1e4, -3, 0.5, 1, 1.5, 2, 4, 1e4]) {
        expect(pieces.some(({ lower = -Infinity, upper = Infinity }) => lower < value && value < upper)).toBe(
          (await pAt(value)) > 1 - level,
        );
      }
      shapes.add(scalars.arShape);
    }
    expect([...shapes].sort()).toEqual(['bounded', 'empty', 'everything', 'unbounded']);
  });

  test('leads with the Anderson-Rubin set when the instruments are weak', async () => {
    const result = await run(market(0.05), { instruments: ['z'] });
    expectClose(valueAt(result, 'strength/p/critical'), 23.109, 1e-4);
    expect(result.headline).toMatch(/weak.*Anderson-Rubin/);
  });

  test('leaves out what too few clusters cannot give', async () => {
    const result = await run(market(1), { cluster: 'region', instruments: ['z', 'v', 'w'] });
    expect(result.scalars.arShape).toBeUndefined();
    expect(result.warnings.join()).toMatch(/no more clusters than instruments/);
  });

  test.each([
    [/1 endogenous regressor but 0 instruments once "size"/, { instruments: ['size'] }, {}],
    [/"size" is absorbed/, { endogenous: ['size'] }, {}],
    [/both "instruments" and "covariates"/, { instruments: ['x'] }, {}],
    [/vcov/, {}, { vcov: 'CR2' }],
    [/"null" has 2 values/, {}, { null: [0, 1] }],
  ])('refuses with %s', (message, columns, options) =>
    expect(run(market(1), columns, options)).rejects.toThrow(message),
  );
});
