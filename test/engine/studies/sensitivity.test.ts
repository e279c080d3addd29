import { describe, expect, test } from 'vitest';
import {
  findMethod,
  mergeCalibration,
  runCalibrationLaws,
  runPanel,
  runSpec,
  type Spec,
  type Table,
} from '../../../engine';
import type { Panel, PanelId } from '../../../engine/contract/dashboard';
import { patchSpec } from '../../../engine/contract/spec';
import { withBound } from '../../../engine/contract/trend-figures';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { takeRows } from '../../../engine/panel/table';
import { errorRates } from '../../../engine/studies/sensitivity/error-rates';
import { lawAt, type LawPlan } from '../../../engine/studies/sensitivity/laws';
import { adjustedRand } from '../../../engine/studies/sensitivity/sweeps';
import { expectClose } from '../../support/expect-close';
import { scrambledExecutor } from '../../support/scrambled-executor';
import { staggeredPanel } from '../../support/staggered-panel';
import { filtered, withValues } from '../../support/tables';
import { valueAt } from '../../support/value-at';

const table = staggeredPanel({ units: 36, periods: 8, cohorts: [0, 5, 7], clusters: 12 });
const columns = { outcome: 'y', unit: 'id', time: 't', cohort: 'g' };
const csdid: Spec = { method: 'csdid', columns, options: { inference: 'analytic' } };
const few = { draws: 20, procedures: ['Analytic'] };

const panelOf = (panel: PanelId, spec = csdid, data = table, options = {}) => runPanel({ spec, panel, options }, data);
const rowsOf = (panel: Panel, id: string) => panel.tables.find((one) => one.id === id)!.rows;
const rowOf = (panel: Panel, id: string, name: string) =>
  rowsOf(panel, id).find(({ term, label }) => (label ?? term) === name) as Record<string, never>;
const effect = async (spec: Spec, data: Table, field = 'estimate') =>
  valueAt(await runSpec(spec, data), `effect/ATT/${field}`);

describe('parallel trends', () => {
  test('the slider gives what the method gives', async () => {
    const panel = await panelOf('trends', csdid, table, { target: 'average', sign: 'positive', range: 5 });
    const options = { restriction: 'relative', target: 'average', sign: 'positive', m: [0.35, 2] };
    const direct = await runSpec({ method: 'honest-did', input: { spec: csdid as never }, options }, table);
    const { rows, breakdown } = panel.trends!.curve;
    expect(rows).toHaveLength(101);
    expectClose(
      [rows[7].lower, breakdown] as number[],
      ['sensitivity/0.35/lower', 'scalars/breakdown'].map((key) => valueAt(direct, key)),
      1e-5,
    );
    expect(withBound(panel, 0.36).findings[1]).toMatch(/^At M = 0.35 /);
  });

  test('the fan spreads by M times the largest earlier change each period', async () => {
    const { curve, fans } = (await panelOf('trends', csdid, table, { range: 2 })).trends!;
    expectClose(
      fans[50].upper as number[],
      range(4).map((t) => (t + 1) * curve.maxPreChange),
    );
  });

  test('few treated clusters get a warning, and one a refusal', async () => {
    const upTo = (last: number) =>
      panelOf(
        'trends',
        csdid,
        filtered(table, ({ g, id }) => g === 0 || id <= last),
      );
    expect((await upTo(5)).warnings[0]).toMatch(/It tends to be too short with only 4 treated clusters/);
    await expect(upTo(1)).rejects.toThrow(/one treated cluster/);
  });

  test('periods of anticipation get no weight', async () => {
    const spec = patchSpec(csdid, { options: { anticipation: 1 } });
    const { original } = (await panelOf('trends', spec)).trends!.curve;
    expectClose(original.estimate as number, valueAt(await runSpec(spec, table), 'event/0/estimate'));
  });
});

test('inference marks tests of another estimate, and cautions by the design', async () => {
  const staggered = await panelOf('inference', patchSpec(csdid, { columns: { cluster: 'cluster' } }));
  expect(rowOf(staggered, 'procedures', 'Analytic').caution).toMatch(/too short with only 4 untreated clusters/);
  const wild = rowOf(staggered, 'procedures', 'TWFE: Wild cluster bootstrap');
  expectClose(wild.estimate, await effect({ method: 'regression', columns }, table));
  expect(wild.se).toBeUndefined();

  const twoByTwo = await panelOf(
    'inference',
    csdid,
    filtered(table, ({ t }) => t === 4 || t === 5),
  );
  expect(rowsOf(twoByTwo, 'procedures').map(({ term }) => term)).toEqual(
    expect.arrayContaining(['Wild cluster bootstrap', 'Ferman-Pinto']),
  );
});

test('influence refits without each part, inside the analysis’s own sample', async () => {
  const spec = { ...csdid, sample: { filter: 'id > 2', to: 7 } };
  const panel = await panelOf('influence', spec);
  expect(rowsOf(panel, 'without-cluster')).toHaveLength(34);
  for (const [id, name, column] of [
    ['without-cluster', '10', 'id'],
    ['without-cohort', '5', 'g'],
    ['without-period', '6', 't'],
  ]) {
    expectClose(
      rowOf(panel, id, name).estimate,
      await effect(
        spec,
        filtered(table, (row) => row[column] !== Number(name)),
      ),
    );
  }
});

describe('estimators', () => {
  test('each row says how it differs, and event studies share a base', async () => {
    const panel = await panelOf('estimators', patchSpec(csdid, { columns: { weights: 'w' } }));
    expect(rowOf(panel, 'estimates', 'Sun and Abraham').differs).toBeUndefined();
    expect(rowOf(panel, 'estimates', 'Two-way fixed effects').differs).toMatch(/variance-weighted/);
    expect(rowOf(panel, 'estimates', 'Synthetic difference-in-differences').differs).toMatch(/Ignores the weights/);
    const lines = panel.figures.find(({ id }) => id === 'event-studies')!.marks.filter((mark) => mark.kind === 'line');
    expect(lines.map(({ x, y }) => y[x.indexOf(-1)])).toEqual(lines.map(() => 0));
    expect(lines.map(({ name }) => name).join()).not.toMatch(/imputation|Lee/);
    expect(panel.findings.at(-1)).toMatch(/already-treated/);
  });

  test('event times are periods, whatever the unit of time', async () => {
    const biennial = withValues(
      withValues(table, 't', ({ t }) => 2 * t),
      'g',
      ({ g }) => 2 * g,
    );
    const [plain, spaced] = [await panelOf('estimators'), await panelOf('estimators', csdid, biennial)].map(
      ({ figures }) => figures[1].x.ticks,
    );
    expect(spaced).toEqual(plain);
  });
});

describe('placebos and calibration', () => {
  const anticipating = patchSpec(csdid, { options: { anticipation: 1 } });
  const spoilt = withValues(table, 'y', ({ y, g, t, id }) => (g > 0 && t >= g - 1 ? 100 * id : y));

  test('read no outcome that is treated or anticipates treatment', async () => {
    const placebos = async (data: Table) => {
      const panel = await panelOf('placebos', anticipating, data, { draws: 20 });
      return rowsOf(panel, 'in-time');
    };
    expect(await placebos(spoilt)).toEqual(await placebos(table));
    for (const pool of ['never', 'before']) {
      const rates = async (data: Table) => (await panelOf('calibration', anticipating, data, { ...few, pool })).tables;
      expect(await rates(spoilt)).toEqual(await rates(table));
    }
  });

  test('a placebo in time is the analysis on the earlier periods', async () => {
    const early = withValues(
      filtered(table, ({ t }) => t < 5),
      'g',
      ({ g }) => (g ? 3 : 0),
    );
    expectClose(
      rowOf(await panelOf('placebos', csdid, table, { draws: 20 }), 'in-time', 'All treated, from 3').se,
      await effect(csdid, early, 'se'),
    );
  });

  test('with one treated unit, each control is treated once', async () => {
    const lone = filtered(table, ({ g, id }) => g === 0 || id === 1);
    const spec = { method: 'sdid', columns: { ...columns, cohort: '', treatment: 'd' }, options: { exclude: ['3'] } };
    const panel = await panelOf('placebos', spec, lone);
    expect(rowsOf(panel, 'in-space')).toHaveLength(11);
    const pretended = withValues(
      filtered(lone, ({ g }) => g === 0),
      'd',
      ({ id, t }) => Number(id === 6 && t >= 5),
    );
    expectClose(rowOf(panel, 'in-space', '6').estimate, await effect(spec, pretended), 1e-7);
    await expect(panelOf('calibration', spec, lone)).rejects.toThrow(/too few untreated units.*11 placebo laws/);
  });

  test('too few untreated units are refused, or replaced by the earlier periods', async () => {
    const scarce = filtered(table, ({ g, id }) => g > 0 || id < 10);
    await expect(panelOf('calibration', csdid, scarce, { ...few, pool: 'never' })).rejects.toThrow(
      /too few untreated units/,
    );
    expect((await panelOf('calibration', csdid, scarce, few)).warnings[0]).toMatch(/4 periods where the study has 8/);
  });

  test('neither row order nor threads change them', async () => {
    const request = { spec: csdid, panel: 'calibration', options: few } as const;
    const shuffled = takeRows(table, Random.seeded(1).sample(table.rows));
    expect((await runPanel(request, shuffled, { executor: scrambledExecutor })).findings).toEqual(
      (await runPanel(request, table)).findings,
    );
  });

  test('laws run in shards merge into the panel of a single run', async () => {
    const request = { spec: csdid, options: few };
    const shard = async (rest: number) =>
      JSON.parse(JSON.stringify(await runCalibrationLaws(request, table, (index) => index % 2 === rest)));
    const [even, odd] = [await shard(0), await shard(1)];
    expect((await mergeCalibration(request, table, odd)).progress).toEqual({ done: 10, total: 20 });
    expect(await mergeCalibration(request, table, [...odd, ...even, ...odd])).toEqual(
      await panelOf('calibration', csdid, table, few),
    );
  });

  test('listing gives every law once', () => {
    const cohorts = [
      { offset: 1, count: 2 },
      { offset: 2, count: 1 },
    ];
    const windows = [
      { from: 0, eligible: range(5) },
      { from: 1, eligible: range(4) },
    ];
    const plan: LawPlan = { groups: 6, periods: 3, size: 4, cohorts, windows, distinct: 60 + 12 };
    const laws = range(72).map((index) => lawAt(plan, 72, index, Random.seeded(1)));
    expect(new Set(laws.map(({ starts }) => starts.join())).size).toBe(72);
    expect(
      new Set(
        laws.map(({ starts, from }) =>
          starts
            .map((start) => (start < 0 ? 9 : start - from))
            .sort()
            .join(),
        ),
      ),
    ).toEqual(new Set(['1,1,2,3,9,9']));
  });

  test('size, power and the smallest detectable effect are those of a normal test', () => {
    const tests = Array.from(Random.seeded(2).normals(20_000), (z) => ({ lower: z - 1.96, upper: z + 1.96 }));
    const { rate, error, lower, upper, power, detectable } = errorRates(tests)!;
    expectClose([rate, power!(0), power!(1.96), detectable! / 2.8], [0.05, rate, 0.5, 1], 0.005);
    expectClose((upper - lower) / error, 3.92, 0.01);
  });

  test.each(['csdid', 'regression', 'few-treated', 'sdid'])(
    'an added effect only shifts the intervals of %s',
    async (method) => {
      const ends = async (added: number) => {
        const { tables } = await runSpec(
          { method, columns },
          withValues(
            filtered(table, ({ g, id }) => g === 0 || id < 6),
            'y',
            ({ y, d }) => y + added * d,
          ),
          { brief: true },
        );
        return ['lower', 'upper'].map((end) => (tables.effect![0][end] as number) - added);
      };
      expectClose(await ends(3), await ends(0), 1e-5);
    },
  );
});

test('a sweep reruns the analysis at each setting', async () => {
  const spec = { method: 'sdid', columns, options: { inference: 'none' } };
  const panel = await panelOf('sweeps', spec);
  expectClose(rowOf(panel, 'sweep-1', '5').estimate, await effect(patchSpec(spec, { options: { etaUnit: 5 } }), table));
});

test('a sweep can follow the groups themselves', async () => {
  const method = findMethod('subspace-groups');
  const { findings } = await panelOf('sweeps', { method: method.id, ...method.example.spec }, method.exampleData());
  expect(findings[0]).toMatch(/“Agreement of the groups” stays at 1\./);
});

test('the adjusted Rand index ignores the names of groups', () => {
  expect(adjustedRand([1, 1, 2, 3], ['b', 'b', 'a', 'c'])).toBe(1);
  expectClose(adjustedRand([0, 0, 1, 1], [0, 0, 1, 2]), 4 / 7);
});

test('a panel that does not apply, and an unknown option, are refused', async () => {
  await expect(panelOf('sweeps')).rejects.toThrow(/does not apply.*"trends"/);
  await expect(panelOf('placebos', csdid, table, { draw: 5 })).rejects.toThrow(/Did you mean "draws"/);
});
