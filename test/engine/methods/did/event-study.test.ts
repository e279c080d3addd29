import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { Random } from '../../../../engine/numerics/random';
import { mean, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { threeCohorts } from '../../../simulation/designs/three-cohorts';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import { dummies, fieldOf, holedPanel, levelsOf, pick, plainCr2, plainFit, plainSandwich } from '../regression/plain';

const panel = holedPanel();
const run = (columns = {}, options = {}, records = panel) =>
  runSpec(
    {
      method: 'event-study',
      columns: { outcome: 'y', unit: 'unit', time: 'time', cohort: 'cohort', ...columns },
      options: { bands: false, ...options },
    },
    tableOfRecords(records),
  );
const estimated = (result, field) => result.tables.event.filter((row) => !row.reference).map((row) => row[field]);
const eventTimes = panel.map(({ time, cohort }) => (cohort ? time - cohort : NaN));
const twoWay = pick(panel, 'unit', 'time').flatMap(dummies);
const [y, x, w, unit, time, state] = pick(panel, 'y', 'x', 'w', 'unit', 'time', 'state');

describe('event study', () => {
  const binned = eventTimes.map((e) => Math.max(-3, Math.min(2, e)));
  const fit = plainFit(
    y,
    [-3, -2, 0, 1, 2].map((k) => binned.map((e) => Number(e === k))),
    [x, ...twoWay],
    Matrix.diag(w),
  );
  const n = panel.length;
  test.each([
    ['CR0', 'state', () => plainSandwich(fit, state)],
    ['CR0', 'time', () => plainSandwich(fit, time)],
    ['HC1', 'state', () => plainSandwich(fit, range(n)).mul(n / (n - fit.parameters))],
    ['CR2', 'state', () => plainCr2(fit, state).covariance],
    ['CR2', 'time', () => plainCr2(fit, time).covariance],
  ])('binned dummies equal explicit ones under %s by %s', async (vcov, cluster, covariance) => {
    const result = await run({ covariates: ['x'], weights: 'w', cluster }, { vcov, window: [-3, 2] });
    expectClose(estimated(result, 'estimate'), fit.b);
    expectClose(fieldOf(result, 'covariance', 'value'), covariance().to1DArray());
    expect(fieldOf(result, 'event', 'binned')).toEqual([true, undefined, undefined, undefined, undefined, true]);
  });

  test('Sun and Abraham averages the saturated regression’s cells by their weight', async () => {
    const keys = panel.map(({ cohort }, row) => (eventTimes[row] === -1 ? NaN : 100 * cohort + eventTimes[row] + 50));
    const cells = levelsOf(keys.filter(Number.isFinite));
    const saturated = plainFit(
      y,
      cells.map((cell) => keys.map((key) => Number(key === cell))),
      twoWay,
      Matrix.diag(w),
    );
    const totals = cells.map((cell) => ((cell % 100) - 50 >= 0 ? sum(w.filter((_, row) => keys[row] === cell)) : 0));
    const att = new Matrix([totals]).div(sum(totals));
    const { covariance, df } = plainCr2(saturated, unit);
    const [row] = (await run({ weights: 'w' }, { estimator: 'sunAbraham' })).tables.effect;
    expectClose(
      [row.estimate, row.se ** 2, row.df],
      [att.dot(new Matrix([saturated.b])), att.mmul(covariance).dot(att), df(att)],
      1e-8,
    );
  });

  test.each(['size', 'w'])(
    'degrees of freedom summed by cohort over many clusters equal those of explicit dummies, weighted by %s',
    async (weights) => {
      const names = [-4, -3, -2, 0, 1, 2, 3];
      const records = holedPanel({ units: 120 }).map((record) => ({
        ...record,
        ...Object.fromEntries(
          names.map((k) => [`e${k}`, Number(record.cohort > 0 && record.time - record.cohort === k)]),
        ),
      }));
      const ours = await run({ weights }, {}, records);
      // Seven terms with no more than four in a test are summed cluster by cluster.
      const covariates = names.map((k) => `e${k}`);
      const theirs = await runSpec(
        {
          method: 'regression',
          columns: { outcome: 'y', unit: 'unit', time: 'time', covariates, weights },
          options: {
            tests: [
              { name: 'pretrend', terms: covariates.slice(0, 3) },
              { name: 'post', terms: covariates.slice(3) },
            ],
          },
        },
        tableOfRecords(records),
      );
      expectClose(estimated(ours, 'df'), fieldOf(theirs, 'coefficients', 'df'), 1e-9);
      expectClose(fieldOf(ours, 'tests', 'df2'), fieldOf(theirs, 'tests', 'df2'), 1e-9);
    },
  );

  test('the bootstrap and the jackknife of a lag equal those of the same dummy in a regression', async () => {
    const names = [-2, 0, 1];
    const records = panel.map((record, row) => ({
      ...record,
      ...Object.fromEntries(names.map((k) => [`e${k}`, Number(Math.max(-2, Math.min(1, eventTimes[row])) === k)])),
    }));
    const options = { vcov: 'jackknife', bootstrap: 'wild', draws: 199 };
    const ours = await run({ covariates: ['x'] }, { ...options, window: [-2, 1] });
    const columns = { outcome: 'y', unit: 'unit', time: 'time', covariates: [...names.map((k) => `e${k}`), 'x'] };
    const theirs = await runSpec(
      { method: 'regression', columns, options: { ...options, focus: 'e0' } },
      tableOfRecords(records),
    );
    expectClose(valueAt(ours, 'event/0/se'), valueAt(theirs, 'coefficients/e0/se'));
    for (const field of ['p', 'lower', 'upper'])
      expectClose(valueAt(ours, `bootstrap/0/${field}`), valueAt(theirs, `bootstrap/e0/${field}`), 1e-7);
  });

  test('recovers noise-free effects that two-way fixed effects distorts', async () => {
    const [robust, twfe] = await Promise.all(
      ['sunAbraham', 'twfe'].map((estimator) => run({}, { estimator }, threeCohorts())),
    );
    const at = (result, times) => times.map((k) => valueAt(result, `event/${k}/estimate`));
    expectClose(at(robust, [-7, -2, 0, 2, 3, 6]), [0, 0, 2, 6, 10, 21]);
    expectClose(at(twfe, [-7, -4, -2, 0, 2]), [2.106815, 1.23165, 0.18379, 1.827411, 6.355732], 1e-6);
    expect(robust.warnings.join()).toMatch(/not estimable/);
  });

  test('with no never-treated unit, Sun and Abraham compares with the last cohort', async () => {
    const result = await run(
      {},
      { estimator: 'sunAbraham' },
      threeCohorts().filter(({ cohort }) => cohort > 0),
    );
    expect(result.scalars).toMatchObject({ observations: 210, periods: 7 });
    expectClose(fieldOf(result, 'cohort', 'estimate'), [mean([3, 6, 9, 12]), mean([2, 4])]);
  });

  test('counts event time in periods or on the calendar, moving a cohort to the next period seen', async () => {
    const biennial = panel.map((record) => ({
      ...record,
      time: 2 * record.time,
      cohort: record.cohort && 2 * record.cohort - 1,
    }));
    const wanted = estimated(await run(), 'estimate');
    expectClose(estimated(await run({}, {}, biennial), 'estimate'), wanted);
    expectClose(estimated(await run({}, { eventTime: 'calendar', reference: -2 }, biennial), 'estimate'), wanted);
    await expect(run({}, { eventTime: 'calendar' }, biennial)).rejects.toThrow(/last one before treatment is -2/);
  });

  test('gives the same estimates when the fixed effects are too many to factor', async () => {
    const random = Random.seeded(4);
    const records = range(4200 * 3).map((row) => {
      const [id, period] = [Math.floor(row / 3), (row % 3) + 1];
      const group = Math.floor(id / 6);
      return {
        unit: id,
        time: period,
        group,
        groupTime: 3 * group + period,
        cohort: id % 2 ? 3 : 0,
        y: random.normal() + group * period,
      };
    });
    const many = await run({ fixedEffects: ['unit', 'groupTime'], cluster: 'group' }, { vcov: 'CR0' }, records);
    // Every group has the same share treated, so its period effects change neither the estimates nor the group scores.
    const few = await run({ cluster: 'group' }, { vcov: 'CR0' }, records);
    for (const field of ['estimate', 'se']) expectClose(estimated(many, field), estimated(few, field), 1e-8);
  });

  test('its bands are wider than its intervals and narrower than Bonferroni’s', async () => {
    const { scalars, tables } = await run({}, { bands: true, window: [-2, 1] });
    expect(scalars.criticalValue).toBeGreaterThan(2.1);
    expect(scalars.criticalValue).toBeLessThan(2.394);
    expect(tables.event[0].bandLower).toBeLessThan(tables.event[0].lower);
  });

  test.each([
    [/second reference period/, {}, panel.filter(({ cohort }) => cohort > 0)],
    [/nothing is identified/, {}, panel.filter(({ cohort }) => cohort === 4)],
    [/outside the window/, { window: [-2, 2], reference: -3 }, panel],
    [/cohort first treated in 3/, { estimator: 'sunAbraham', reference: -3 }, panel],
    [/collinear/, { estimator: 'sunAbraham' }, panel.filter(({ cohort, time: t }) => cohort > 0 || t < 6)],
  ])('refuses with %s', (message, options, records) => expect(run({}, options, records)).rejects.toThrow(message));
});

test('Sun and Abraham says when a window that starts at the reference hides earlier leads', async () => {
  const result = await run({}, { estimator: 'sunAbraham', window: [-1, 2] });
  expect(result.warnings.join()).toMatch(/window starts at the reference/);
});
