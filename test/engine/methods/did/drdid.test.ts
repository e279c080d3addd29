import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { expectClose } from '../../../support/expect-close';
import { numericalErrors } from '../../../support/numerical-se';
import { panelEffect } from '../../../support/plain-did';
import { staggeredPanel } from '../../../support/staggered-panel';
import { filtered, recordsOf, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const table = staggeredPanel({ units: 201, periods: 2, cohorts: [0, 0, 2], clusters: 7 });
const crossSections = {
  outcome: 'y',
  time: 't',
  cohort: 'g',
  covariates: ['x1', 'x2'],
  weights: 'w',
  cluster: 'cluster',
};
const panel = { ...crossSections, unit: 'id' };
const run = (columns: object, options = {}, data = table) =>
  runSpec({ method: 'drdid', columns: { ...panel, ...columns }, options }, data);

test('panel estimates equal the plain formulas', async () => {
  const [before, after] = [1, 2].map((t) => recordsOf(table).filter((row) => row.t === t));
  const x = before.map((row) => [1, row.x1, row.x2]);
  const change = after.map((row, i) => row.y - before[i].y);
  const result = await run({});
  for (const name of ['dr', 'ipw', 'reg'] as const) {
    const plain = panelEffect(
      name,
      x,
      after.map((row) => row.d),
      change,
      before.map((row) => row.w),
    );
    expectClose(valueAt(result, `estimators/${name}/estimate`), plain);
  }
});

test.each([
  ['a panel', panel, ['dr', 'ipw', 'ipwRaw', 'reg', 'twfe', 'drImproved']],
  ['cross-sections', { ...crossSections, weights: 'wt' }, ['dr', 'drSimple', 'ipw', 'ipwRaw', 'reg', 'twfe']],
])('errors equal numerical derivatives in %s', async (_, columns, names) => {
  const spec = { method: 'drdid', columns };
  const rows = names.map((name) => `estimators/${name}`);
  const result = await runSpec(spec, table);
  expectClose(
    rows.map((row) => valueAt(result, `${row}/se`)),
    await numericalErrors(spec, table, rows),
    1e-6,
  );
});

test('tilting balances the covariate means exactly, also with a category that has no treated unit', async () => {
  const data = withValues(table, 'rare', (row) => Number(row.g === 0 && row.id < 30));
  const { tables } = await run({ covariates: ['x1', 'x2', 'rare'] }, {}, data);
  expectClose(
    tables.balance!.map((row) => row.weighted as number),
    tables.balance!.map((row) => row.treated as number),
  );
});

test.each(['multiplier', 'weighted'])('the %s bootstrap is near the analytic error', async (inference) => {
  const [analytic, drawn] = [await run({ cluster: '' }), await run({ cluster: '' }, { inference, draws: 1500 })];
  expect(valueAt(drawn, 'effect/ATT/se') / valueAt(analytic, 'effect/ATT/se')).toBeCloseTo(1, 0.6);
});

test('it drops units seen once and collinear covariates, and says so', async () => {
  const data = withValues(
    filtered(table, (row) => row.id > 3 || row.t === 1),
    'twice',
    (row) => 2 * row.x1,
  );
  const { warnings, scalars } = await run({ covariates: ['x1', 'twice', 'z'] }, {}, data);
  expect(scalars.units).toBe(198);
  expect(warnings.join()).toMatch(/3 rows of units seen in only one period.*earlier period's "z".*Left out "twice"/);
});

test.each([
  [/exactly two periods.*csdid/, {}, {}, staggeredPanel({ units: 20, periods: 3 })],
  [/already treated in the pre period/, {}, {}, withValues(table, 'g', (row) => (row.id === 5 ? 1 : row.g))],
  [/"cluster" changes within id "5"/, {}, {}, withValues(table, 'cluster', (row) => (row.id === 5 ? row.t : 0))],
  [/single cluster/, {}, {}, withValues(table, 'cluster', () => 1)],
  [/cannot be negative/, {}, {}, withValues(table, 'w', () => -1)],
  [/predict treatment perfectly/, {}, {}, withValues(table, 'x1', (row) => row.g + row.x2 / 100)],
  [/no tilting solution.*"dr"/, {}, {}, withValues(table, 'x1', (row) => Number(row.g > 0 && row.id < 60))],
  [/comparison group is singular: "x1"/, {}, { estimator: 'reg' }, withValues(table, 'x1', (row) => row.g * row.x1)],
  [
    /treated group is empty in the earlier period, 1. Check "g"/,
    { unit: '' },
    {},
    filtered(table, (row) => row.t === 2 || row.g === 0),
  ],
  [/"drSimple" is for repeated cross-sections/, {}, { estimator: 'drSimple' }, table],
])('refuses with %s', async (message, columns, options, data) => {
  await expect(run(columns, options, data)).rejects.toThrow(message);
});
