import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { PointSet } from '../../../../engine/numerics/nearest';
import { Random } from '../../../../engine/numerics/random';
import { range, tabulate } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { numericalErrors } from '../../../support/numerical-se';
import { fitted, panelEffect } from '../../../support/plain-did';
import { staggeredPanel } from '../../../support/staggered-panel';
import { filtered, recordsOf, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const shape = { units: 150, periods: 6, cohorts: [0, 4, 5], clusters: 7 };
const table = staggeredPanel(shape);
const holed = staggeredPanel({ ...shape, holes: 0.15 });
const roles = { outcome: 'y', unit: 'id', time: 't', cohort: 'g' };
const covariates = ['x1', 'x2'];
const run = (columns: object, options = {}, data = table) =>
  runSpec({ method: 'rolling-did', columns: { ...roles, ...columns }, options }, data);

test.each([
  ['demean', 'ipwra'],
  ['detrend', 'ipw'],
] as const)('%s with %s equals one regression a unit, on an unbalanced panel', async (transform, estimator) => {
  const rows = recordsOf(holed);
  const cell = rows
    .filter((row) => row.t === 4)
    .flatMap((row) => {
      const past = rows.filter(({ id, t }) => id === row.id && t < 4);
      if (past.length < (transform === 'detrend' ? 2 : 1)) return [];
      const all = [...past, row];
      const line = fitted(
        all.map(({ t }) => (transform === 'detrend' ? [1, t] : [1])),
        all.map(({ y }) => y),
        all.map(({ t }) => Number(t < 4)),
      );
      return [{ x: [1, row.x1, row.x2], d: row.d, w: row.w, y: row.y - line.at(-1)! }];
    });
  const plain = panelEffect(
    estimator,
    cell.map(({ x }) => x),
    cell.map(({ d }) => d),
    cell.map(({ y }) => y),
    cell.map(({ w }) => w),
  );
  expectClose(
    valueAt(await run({ covariates, weights: 'w' }, { transform, estimator }, holed), 'groupTime/4:4/estimate'),
    plain,
  );
});

test('errors equal numerical derivatives', async () => {
  const spec = { method: 'rolling-did', columns: { ...roles, covariates, weights: 'w', cluster: 'cluster' } };
  const rows = ['effect/ATT', 'overall/cohort', 'event/-1', 'event/1', 'groupTime/4:4', 'placebo/5:3'];
  const result = await runSpec(spec, holed);
  expectClose(
    rows.map((row) => valueAt(result, `${row}/se`)),
    await numericalErrors(spec, holed, rows),
    1e-6,
  );
});

test("with one period in the window, regression adjustment equals Callaway-Sant'Anna's", async () => {
  const data = filtered(table, (row) => row.t >= 3 && row.g !== 5);
  const other = await runSpec(
    { method: 'csdid', columns: { ...roles, covariates }, options: { estimator: 'reg', inference: 'analytic' } },
    data,
  );
  const result = await run({ covariates }, { estimator: 'ra' }, data);
  for (const key of ['effect/ATT/estimate', 'effect/ATT/se']) expectClose(valueAt(result, key), valueAt(other, key));
});

test('the bootstrap is near the analytic error', async () => {
  const [analytic, drawn] = [
    await run({ covariates }),
    await run({ covariates }, { inference: 'bootstrap', draws: 400 }),
  ];
  expectClose(valueAt(drawn, 'effect/ATT/se') / valueAt(analytic, 'effect/ATT/se'), 1, 0.15);
});

test.each([1, 2, 4])('the tree finds what an all-pairs search does, ties included, in %i dimensions', (dimensions) => {
  const random = Random.seeded(dimensions);
  const columns = range(dimensions).map(() => tabulate(300, () => random.below(dimensions === 1 ? 200 : 6)));
  const points = new PointSet(columns);
  for (const wanted of [1, 3, 400]) {
    const target = columns.map(() => random.below(12) / 2);
    const distances = range(300).map((row) =>
      columns.reduce((total, column, axis) => total + (column[row] - target[axis]) ** 2, 0),
    );
    const reach = [...distances].sort((a, b) => a - b)[wanted - 1] ?? Infinity;
    const found = new Set(points.nearest(target, wanted));
    expect(range(300).filter((row) => found.has(points.pointOf[row]))).toEqual(
      range(300).filter((row) => distances[row] <= reach),
    );
  }
});

test.each(['psm', 'nnm'])('%s on a dummy keeps every tie, and so compares within its two strata', async (estimator) => {
  const data = withValues(table, 'high', (row) => Number(row.x1 > 0));
  const [matched, stratified] = [
    await run({ covariates: ['high'] }, { estimator }, data),
    await run({ covariates: ['high'] }, { estimator: 'ra' }, data),
  ];
  expectClose(valueAt(matched, 'effect/ATT/estimate'), valueAt(stratified, 'effect/ATT/estimate'));
  expect([valueAt(matched, 'effect/ATT/se'), valueAt(matched, 'cohort/4/se')]).toEqual([undefined, undefined]);
  expect(valueAt(matched, 'cohort/5/se')).toBeGreaterThan(0);
});

const oneTreated = filtered(table, (row) => row.g === 0 || row.id === 1);

test('the exact t test works with one treated unit', async () => {
  expect((await run({}, { inference: 'collapsed' }, oneTreated)).tables.effect![0]).toMatchObject({
    df: 49,
    se: expect.any(Number),
  });
});

test.each([
  [/needs covariates/, {}, { estimator: 'psm' }, table],
  [/takes no "weights"/, { covariates, weights: 'w' }, { estimator: 'nnm' }, table],
  [/cannot use the bootstrap/, { covariates }, { estimator: 'nnm', inference: 'bootstrap' }, table],
  [/"collapsed" inference takes no "covariates"/, { covariates }, { inference: 'collapsed' }, table],
  [/"hc3" variance needs at least two/, {}, { inference: 'collapsed', variance: 'hc3' }, oneTreated],
  [/no unit is never treated/, {}, { control: 'never' }, filtered(table, (row) => row.g > 0)],
  [/"anticipation"/, {}, { anticipation: 9 }, table],
  [/No cell can be estimated/, {}, {}, filtered(table, (row) => row.g === 4)],
])('refuses with %s', async (message, columns, options, data) => {
  await expect(run(columns, options, data)).rejects.toThrow(message);
});

test.each(['analytic', 'bootstrap'])(
  'a cohort whose weight lies in one cluster gets no %s error',
  async (inference) => {
    const clustered = withValues(table, 'cluster', (row) => (row.g === 4 || (!row.g && row.id % 2) ? 99 : row.id % 9));
    const data = withValues(clustered, 'x2', (row) => Number(row.cluster === 99));
    const options = { estimator: 'ipw', control: 'never', inference, draws: 19 };
    const { tables } = await run({ covariates, cluster: 'cluster' }, options, data);
    expect(tables.cohort!.find(({ term }) => term === '4')).toEqual({ term: '4', estimate: expect.any(Number) });
  },
);
