import { expect, test } from 'vitest';
import { type InputError, runSpec } from '../../../../engine';
import { expectClose } from '../../../support/expect-close';
import { staggeredPanel } from '../../../support/staggered-panel';
import { filtered, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const table = staggeredPanel({ units: 40, periods: 7, cohorts: [0, 1, 3, 6] });
const roles = { outcome: 'y', unit: 'id', time: 't', treatment: 'd', weights: 'w' };
const run = (columns = {}, data = table, method = 'bacon') =>
  runSpec({ method, columns: { ...roles, ...columns } }, data);

test('each comparison is the regression on its own two groups and window', async () => {
  const result = await run();
  const pairs = { '3:never': [3, 0, 1, 7], '3:6': [3, 6, 1, 5], '6:3': [6, 3, 3, 7], '6:always': [6, 1, 1, 7] };
  for (const [term, [treated, control, from, to]] of Object.entries(pairs)) {
    const own = filtered(table, ({ g, t }) => (g === treated || g === control) && t >= from && t <= to);
    expectClose(
      valueAt(result, `comparisons/${term}/estimate`),
      valueAt(await run({}, own, 'regression'), 'effect/ATT/estimate'),
    );
  }
});

test.each([[[]], [['z', 'wt']]])(
  'the weighted comparisons add up to the regression, with covariates %j',
  async (covariates) => {
    const rows = (await run({ covariates })).tables.comparisons as unknown as { weight: number; estimate: number }[];
    const totals = rows.reduce(
      ([weights, sum], { weight, estimate }) => [weights + weight, sum + weight * estimate],
      [0, 0],
    );
    expectClose(totals, [1, valueAt(await run({ covariates }, table, 'regression'), 'effect/ATT/estimate')]);
  },
);

test('a missing value is named, and the remedy keeps the complete units', async () => {
  const data = withValues(table, 'y', (row) => (row.id === 7 && row.t === 2 ? NaN : row.y));
  const error = (await run({}, data).catch((refusal) => refusal)) as InputError;
  expect(error.message).toContain('"y" is missing for id "7" in 2');
  expect((await runSpec({ method: 'bacon', columns: roles, ...error.remedies[0].patch }, data)).scalars.units).toBe(39);
});

test.each([
  [/balanced panel.*"7" in 2/, {}, filtered(table, (row) => row.id !== 7 || row.t !== 2)],
  [/must be 0 or 1/, {}, withValues(table, 'd', (row) => row.d / 2)],
  [/"wt" changes within/, { weights: 'wt' }, table],
  [/two timing groups/, {}, filtered(table, (row) => row.g === 3)],
])('refuses with %s', async (message, columns, data) => {
  await expect(run(columns, data)).rejects.toThrow(message);
});
