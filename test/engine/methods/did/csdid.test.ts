import { describe, expect, test } from 'vitest';
import { type Result, runSpec, type Table } from '../../../../engine';
import { expectClose } from '../../../support/expect-close';
import { numericalErrors } from '../../../support/numerical-se';
import { panelEffect } from '../../../support/plain-did';
import { staggeredPanel } from '../../../support/staggered-panel';
import { filtered, recordsOf, valuesOf, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const shape = { units: 210, periods: 5, cohorts: [0, 3, 4], clusters: 7 };
const table = staggeredPanel(shape);
const holed = staggeredPanel({ ...shape, holes: 0.1 });
const roles = { outcome: 'y', unit: 'id', time: 't', cohort: 'g', cluster: 'cluster' };
const specOf = (columns: object, options = {}) => ({
  method: 'csdid',
  columns: { ...roles, ...columns },
  options: { inference: 'analytic', ...options },
});
const run = (columns: object, options = {}, data = table) => runSpec(specOf(columns, options), data);

const rowKeys = ({ tables }: Result) =>
  ['overall', 'event', 'cohort', 'calendar', 'groupTime'].flatMap((name) =>
    tables[name]!.filter((row) => row.se !== undefined).map(({ term }) => `${name}/${term}`),
  );

test.each([
  ['dr', 'earlier'],
  ['ipw', 'base'],
  ['reg', 'first'],
] as const)('%s cells with weights from the %s period equal one plain fit a cell', async (estimator, weightPeriod) => {
  const options = { estimator, weightPeriod, control: 'notYet', basePeriod: 'universal' };
  const result = await run({ covariates: ['x1', 'z'], weights: 'wt' }, options);
  for (const [g, t] of [
    [3, 1],
    [3, 3],
    [3, 5],
    [4, 1],
    [4, 2],
    [4, 5],
  ]) {
    const at = (period: number) =>
      recordsOf(table).filter((row) => row.t === period && (row.g === g || !row.g || row.g > Math.max(t, g - 1)));
    const [now, base, earlier] = [at(t), at(g - 1), at(Math.min(t, g - 1))];
    const weights = { earlier, base, first: at(1) }[weightPeriod].map((row) => row.wt);
    const [x, d] = [earlier.map((row) => [1, row.x1, row.z]), now.map((row) => Number(row.g === g))];
    expectClose(
      valueAt(result, `groupTime/${g}:${t}/estimate`),
      panelEffect(
        estimator,
        x,
        d,
        now.map((row, i) => row.y - base[i].y),
        weights,
      ),
    );
  }
});

test.each([
  ['balanced', {}, table],
  ['balanced, with each period its own weights', { weightPeriod: 'varying' }, table],
  ['unbalanced', { sample: 'unbalanced', control: 'notYet' }, holed],
  ['unbalanced, with base weights', { sample: 'unbalanced', weightPeriod: 'base', estimator: 'ipw' }, holed],
  ['cross-sections', { sample: 'crossSections', maxEvent: 1 }, holed],
])('analytic errors of every row equal numerical derivatives: %s', async (_, options, data) => {
  const spec = specOf({ covariates: ['x1'], weights: 'wt' }, options);
  const result = await runSpec(spec, data);
  const rows = rowKeys(result);
  expectClose(
    rows.map((row) => valueAt(result, `${row}/se`)),
    await numericalErrors(spec, data, rows),
    1e-6,
  );
});

describe('the jackknife equals refitting without each cluster', () => {
  const clusteredBy = (data: Table, own: (row: Record<string, number>) => boolean) =>
    withValues(data, 'cluster', (row) => (own(row) ? 99 : row.cluster));
  test.each([
    ['no covariates', {}, {}, table],
    ['regression', { covariates: ['x1', 'z'], weights: 'w' }, { estimator: 'reg', control: 'notYet' }, table],
    ['scores', { covariates: ['x1', 'x2'], weights: 'w' }, { basePeriod: 'universal' }, table],
    ['unbalanced', { covariates: ['x1'] }, { sample: 'unbalanced' }, holed],
    ['cross-sections', { covariates: ['x1'] }, { sample: 'crossSections', estimator: 'reg', balanceEvent: 1 }, holed],
    ['a cohort in one cluster', {}, { basePeriod: 'universal' }, clusteredBy(table, (row) => row.g === 3)],
    ['the controls in one cluster', {}, {}, clusteredBy(table, (row) => row.g === 0)],
    [
      'the holes in one cluster',
      { covariates: ['z'] },
      { sample: 'unbalanced' },
      filtered(table, (row) => row.cluster > 0 || row.id % 5 !== row.t),
    ],
  ])('%s', async (_, columns, options, data) => {
    const result = await run(columns, { ...options, inference: 'jackknife' }, data);
    const ids = [...new Set(valuesOf(data, 'cluster'))];
    const refits = await Promise.all(
      ids.map((id) =>
        run(
          columns,
          options,
          filtered(data, (row) => row.cluster !== id),
        ),
      ),
    );
    for (const row of rowKeys(result)) {
      const others = refits.map((refit) => valueAt(refit, `${row}/estimate`)).filter(Number.isFinite);
      const squares = others.reduce((total, value) => total + (value - valueAt(result, `${row}/estimate`)) ** 2, 0);
      expectClose(
        [valueAt(result, `${row}/se`), valueAt(result, `${row}/df`)],
        [Math.sqrt(squares * (1 - 1 / others.length)), others.length - 1],
      );
    }
  });
});

test('a sole treated cluster is skipped, with a warning', async () => {
  const result = await run(
    {},
    { inference: 'jackknife' },
    withValues(table, 'cluster', (row) => (row.g ? 99 : row.cluster)),
  );
  expect([result.scalars.clusters, valueAt(result, 'effect/ATT/df')]).toEqual([8, 6]);
  expect(result.warnings.join()).toContain('skips cluster "99"');
});

test.each(['rademacher', 'mammen'])(
  'the %s bootstrap is near the analytic errors, inside wider bands',
  async (multiplier) => {
    const [analytic, drawn] = [
      await run({ cluster: '' }),
      await run({ cluster: '' }, { inference: 'bootstrap', multiplier, draws: 20_000 }),
    ];
    const rows = rowKeys(analytic);
    expectClose(
      rows.map((row) => valueAt(drawn, `${row}/se`) / valueAt(analytic, `${row}/se`)),
      rows.map(() => 1),
      0.04,
    );
    expect(valueAt(drawn, 'event/0/bandUpper')).toBeGreaterThan(valueAt(drawn, 'event/0/upper'));
  },
);

test('with nobody never treated, the last cohort is the control and its periods go', async () => {
  const { scalars, tables, warnings } = await run(
    {},
    {},
    filtered(table, (row) => row.g > 0),
  );
  expect([scalars.periods, tables.groupTime!.map(({ term }) => term)]).toEqual([3, ['3:2', '3:3']]);
  expect(warnings.join()).toContain('nobody is never treated');
});

test('a treatment indicator gives the same result, even when the first treated outcome is missing', async () => {
  const data = withValues(table, 'y', (row) => (row.id === 1 && row.t === 3 ? NaN : row.y));
  const options = { sample: 'unbalanced' };
  expect((await run({ cohort: '', treatment: 'd' }, options, data)).tables).toEqual(
    (await run({}, options, data)).tables,
  );
});

test('a cell without overlap keeps its row and leaves the averages', async () => {
  const data = withValues(table, 'x1', (row) => (row.g === 3 ? 50 + row.x1 : row.x1));
  const result = await run({ covariates: ['x1'] }, {}, data);
  expect(result.tables.groupTime!.find(({ term }) => term === '3:4')).not.toHaveProperty('estimate');
  expectClose(valueAt(result, 'effect/ATT/estimate'), valueAt(result, 'cohort/4/estimate'));
  expect(result.warnings.join()).toContain('Overlap fails');
});

test('the event study carries its reference and covariance', async () => {
  const result = await run({}, { basePeriod: 'universal', anticipation: 1 });
  expect(result.eventStudy).toMatchObject({ periods: [-3, -1, 0, 1, 2], references: [-2] });
  expectClose(result.eventStudy!.covariance[2][2], valueAt(result, 'event/0/se') ** 2);
});

test.each([
  [/"g" changes within id "1"/, {}, withValues(table, 'g', (row) => (row.id === 1 ? row.t : row.g))],
  [/No treated cohort is left/, { anticipation: 3 }, table],
  [/Widen the event window/, { maxEvent: -1 }, table],
  [/at least 3 clusters/, { inference: 'jackknife' }, withValues(table, 'cluster', (row) => row.id % 2)],
  [
    /Without cluster "99" no treated cell/,
    { inference: 'jackknife' },
    withValues(
      filtered(table, (row) => row.g < 4),
      'cluster',
      (row) => (row.g ? row.cluster : 99),
    ),
  ],
  [/No unit is seen in every period/, {}, filtered(table, (row) => row.t !== 1 + (row.id % 5))],
])('refuses with %s', async (message, options, data) => {
  await expect(run({}, options, data)).rejects.toThrow(message);
});

test('a covariate that varies only among dropped units is left out, and fails no cell', async () => {
  const early = withValues(table, 'g', (row) => (row.id === 1 ? 1 : row.g));
  const data = withValues(early, 'x2', (row) => Number(row.id === 1));
  const result = await run({ covariates: ['x1', 'x2'] }, { inference: 'jackknife' }, data);
  expect(result.warnings.join()).toMatch(/Left out "x2"/);
  expect(result.tables.effect).toEqual(
    (await run({ covariates: ['x1'] }, { inference: 'jackknife' }, data)).tables.effect,
  );
});

test('says so when balancing leaves the event study empty', async () => {
  expect((await run({}, { balanceEvent: 9 })).warnings.join()).toMatch(
    /no period after treatment under "balanceEvent"/,
  );
});

test('gives no error, rather than a tiny one, when the scores leave all the weight in one cluster', async () => {
  const clustered = withValues(table, 'cluster', (row) => (row.g > 0 || row.id % 2 ? 99 : row.cluster));
  const data = withValues(clustered, 'x2', (row) => Number(row.cluster === 99));
  const result = await run({ covariates: ['x1', 'x2'] }, { estimator: 'ipw' }, data);
  expect(result.tables.groupTime!.filter((row) => row.estimate === undefined || row.se !== undefined)).toEqual([]);
  expect(result.warnings.join()).toMatch(/No standard error/);
});

test('nor does the jackknife give one to a cohort whose weight lies in one cluster', async () => {
  const clustered = withValues(table, 'cluster', (row) => (row.g === 4 || (!row.g && row.id % 2) ? 99 : row.cluster));
  const data = withValues(clustered, 'x2', (row) => Number(row.cluster === 99));
  const result = await run({ covariates: ['x1', 'x2'] }, { estimator: 'ipw', inference: 'jackknife' }, data);
  expect(result.tables.cohort!.find(({ term }) => term === '4')).toEqual({ term: '4', estimate: expect.any(Number) });
});
