import { beforeAll, describe, expect, test } from 'vitest';
import { type Column, InputError, methods, type Result, runSpec, type Spec, type Table } from '../../engine';
import { checkSpec } from '../../engine/contract/check-spec';
import { UNEXPLAINED } from '../../engine/contract/finish';
import { fieldLabel, scalarLabel } from '../../engine/contract/labels';
import { methodInfo } from '../../engine/contract/method';
import { Notes } from '../../engine/contract/notes';
import { headlineRow } from '../../engine/contract/result';
import { patchSpec } from '../../engine/contract/spec';
import { Random } from '../../engine/numerics/random';
import { describeDesign } from '../../engine/panel/design';
import { factorOf } from '../../engine/panel/factor';
import { findColumn, rowsWhere, takeRows, textColumn, withColumn } from '../../engine/panel/table';
import { openFrame } from '../../engine/run';
import { scrambledExecutor } from '../support/scrambled-executor';
import { differences } from './compare';
import { exemptions } from './exemptions';

const mapValues = (column: Column, change: (value: number, row: number) => number): Column =>
  column.kind === 'number' ? { ...column, values: column.values.map(change) } : column;

const asTextIds = (column: Column): Column =>
  column.kind === 'text'
    ? column
    : textColumn(
        column.name,
        Array.from(column.values, (id) => `id ${id}`),
      );

const holdsNaN = (value: unknown): boolean =>
  typeof value === 'object' && value !== null ? Object.values(value).some(holdsNaN) : Number.isNaN(value);

function expectExplained(result: Result) {
  expect(result.warnings.filter((warning) => warning.startsWith(UNEXPLAINED))).toEqual([]);
  expect([result.headline, ...result.warnings, ...result.conventions].join('\n')).not.toMatch(/NaN|\bundefined\b/);
  expect(result.figures?.filter(holdsNaN).map(({ id }) => id)).toEqual([]);
}

describe.each(methods.map((method) => [method.id, method] as const))('%s', (id, method) => {
  const spec: Spec = { method: id, ...method.example.spec };
  const dataSpec = (spec.input as { spec?: Spec } | undefined)?.spec ?? spec;
  const named = (...roles: string[]) => roles.flatMap((role) => dataSpec.columns?.[role] ?? []);
  let table: Table;
  let result: Result;
  const changed = (roles: string[], change: (column: Column) => Column) =>
    named(...roles).reduce((current, name) => withColumn(current, change(findColumn(table, name))), table);

  beforeAll(async () => {
    table = method.exampleData();
    result = await runSpec(spec, table);
  });

  test('its example gives a headline, a figure and no NaN, and leaves the data untouched', () => {
    expect(result.headline).toMatch(/\w.*\.$/);
    expect(result.figures?.length).toBeGreaterThan(0);
    expect(new Set(result.figures!.map((figure) => figure.id)).size).toBe(result.figures!.length);
    expectExplained(result);
    expect(JSON.stringify(table) === JSON.stringify(method.exampleData())).toBe(true);
  });

  test('everything it reports has a label, and terms are unique', () => {
    const unlabelled = Object.keys(result.scalars).filter((name) => !scalarLabel(method, name));
    for (const [name, rows = []] of Object.entries(result.tables)) {
      if (!method.tables[name]) unlabelled.push(name);
      const fields = new Set(rows.flatMap(Object.keys).filter((field) => field !== 'term' && field !== 'label'));
      for (const field of fields) if (!fieldLabel(method, name, field)) unlabelled.push(`${name}.${field}`);
      expect(new Set(rows.map(({ term }) => term)).size, name).toBe(rows.length);
    }
    expect(unlabelled).toEqual([]);
  });

  test('its declaration is plain data, its presets and variants are valid, and it fits its own example', () => {
    structuredClone(methodInfo(method));
    const { trends, pointOnly, inference = [], estimators = [], sweeps = [] } = method.sensitivity ?? {};
    const variants = [
      ...(method.presets ?? []),
      ...inference,
      ...estimators,
      ...sweeps.flatMap((sweep) => sweep.variants),
    ];
    for (const options of [trends, pointOnly, ...variants.map((variant) => variant.options)]) {
      checkSpec(method, patchSpec(spec, { options }));
    }
    if (!spec.columns?.time) return;
    const design = describeDesign(openFrame(checkSpec(method, spec), table, new Notes()));
    expect(method.misfit(design)).toBeUndefined();
  });

  test('row order and text ids change nothing', async () => {
    const shuffled = takeRows(changed(['unit', 'cluster'], asTextIds), Random.seeded(1).sample(table.rows));
    expect(differences(result, await runSpec(spec, shuffled))).toEqual([]);
  });

  test('the number of threads changes nothing', async () => {
    expect(differences(result, await runSpec(spec, table, { executor: scrambledExecutor }), { tolerance: 0 })).toEqual(
      [],
    );
  });

  test('a brief run gives the same headline estimate', async () => {
    const brief = headlineRow(await runSpec(spec, table, { brief: true }));
    for (const field of ['estimate', 'se', 'p']) expect(brief?.[field]).toBe(headlineRow(result)?.[field]);
  });

  for (const [check, role, scale] of [
    ['outcomeScale', 'outcome', 2 ** -12],
    ['covariateScale', 'covariates', 2 ** 12],
  ] as const) {
    if (exemptions[id]?.[check] || named(role).length === 0) continue;
    test(`rescaling the ${role} rescales estimates and leaves tests alone`, async () => {
      const rescaled = await runSpec(
        spec,
        changed([role], (column) => mapValues(column, (value) => value * scale)),
      );
      const factors = [scale, 1 / scale, scale ** 2, Math.sqrt(scale)];
      expect(
        differences(result, rescaled, { tolerance: 1e-5, fields: ['estimate', 'se', 'lower', 'upper'], factors }),
      ).toEqual([]);
      expect(differences(result, rescaled, { tolerance: 1e-5, fields: ['p'] })).toEqual([]);
    });
  }

  const firstLevelOf = (role: string) => {
    const { codes } = factorOf(findColumn(table, named(role)[0]));
    return takeRows(
      table,
      rowsWhere(table.rows, (row) => codes[row] === 0),
    );
  };
  const setting = (role: string, value: (old: number, row: number) => number) => () =>
    changed([role], (column) => mapValues(column, value));
  const degenerate: [string, string, () => Table][] = [
    ['no rows', 'outcome', () => takeRows(table, [])],
    ['one row', 'outcome', () => takeRows(table, [0])],
    ['one unit', 'unit', () => firstLevelOf('unit')],
    ['one period', 'time', () => firstLevelOf('time')],
    ['a constant outcome', 'outcome', setting('outcome', () => 1)],
    ['an empty outcome', 'outcome', setting('outcome', () => NaN)],
    ['an infinite outcome', 'outcome', setting('outcome', (old, row) => (row === 3 ? Infinity : old))],
    ['constant covariates', 'covariates', setting('covariates', () => 2)],
    ['nobody treated', 'cohort', setting('cohort', () => 0)],
    ['nobody ever treated', 'treatment', setting('treatment', () => 0)],
  ];
  for (const [what, role, make] of degenerate) {
    if (named(role).length === 0) continue;
    test(`${what} gets a refusal or a new warning`, async () => {
      const outcome = await runSpec(spec, make()).catch((error: Error) => error);
      if (outcome instanceof InputError) return expect(outcome.message).not.toMatch(/NaN|\bundefined\b/);
      if (outcome instanceof Error) throw outcome;
      expectExplained(outcome);
      expect(outcome.warnings.filter((warning) => !result.warnings.includes(warning))).not.toEqual([]);
    });
  }
});
