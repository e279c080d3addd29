import { describe, expect, test } from 'vitest';
import { InputError, runSpec, type Spec, type Table } from '../../../../engine';
import { patchSpec } from '../../../../engine/contract/spec';
import { mean } from '../../../../engine/numerics/vector';
import { donorColumns, effectOf, factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { filtered, withValues } from '../../../support/tables';

const y = factorSeries(8, 20);
const table = longTable(y, [14]);
const run = runner('augmented-did');
const spec: Spec = { method: 'augmented-did', columns: donorColumns };
const refusalOf = (data: Table, given = spec) =>
  runSpec(given, data).then(
    () => expect.fail('not refused'),
    (error: InputError) => error,
  );

describe('the window and the donor pool', () => {
  test('equal cutting the data beforehand', async () => {
    const cut = await run(filtered(table, ({ id, t }) => t >= 3 && t <= 18 && [0, 2, 5].includes(id)));
    const chosen = await run(table, { firstPeriod: 3, lastPeriod: 18, donors: [2, 5, 6], exclude: [6] });
    expect(chosen.tables).toEqual(cut.tables);
  });

  test('a unit that adopts after the window is a donor, by either role', async () => {
    const late = withValues(longTable(y, [14, 18]), 'g', ({ id }) => [15, 19][id] ?? 0);
    const expected = await run(table, { lastPeriod: 18 });
    expect((await run(late, { lastPeriod: 18 })).tables).toEqual(expected.tables);
    expect((await run(late, { lastPeriod: 18 }, { treatment: '', cohort: 'g' })).tables).toEqual(expected.tables);
  });

  test('a donor that the sample leaves out may still be named, but an unknown one may not', async () => {
    const result = await runSpec({ ...spec, options: { donors: [1, 2, 3] }, sample: { excludeUnits: ['3'] } }, table);
    expect(result.scalars.donors).toBe(2);
    await expect(run(table, { donors: [99] })).rejects.toThrow('no unit "99"');
  });

  test('a picked unit and date equal a treatment column', async () => {
    const picked = { ...spec, columns: { ...donorColumns, treatment: '' }, assignment: { units: ['0'], start: 15 } };
    expect((await runSpec(picked, table)).tables).toEqual((await run(table)).tables);
  });
});

describe('holes', () => {
  const holed = withValues(
    filtered(table, ({ id, t }) => !(id === 3 && t === 2)),
    'y',
    (row) => (row.id === 5 && row.t === 19 ? NaN : row.y),
  );

  test('are named, and each remedy mends them', async () => {
    const { message, remedies } = await refusalOf(holed);
    expect(message).toContain('"3" has no row in 2');
    expect(message).toContain('"5" has no "y" in 19');
    expect(remedies.map(({ label }) => label)).toEqual(['Drop 3 and 5', 'Shorten the window to 3–18']);
    const [dropped, shortened] = await Promise.all(remedies.map(({ patch }) => runSpec(patchSpec(spec, patch), holed)));
    expect(dropped.tables).toEqual((await run(table, { exclude: [3, 5] })).tables);
    expect(dropped.warnings.join()).toContain('3 and 5');
    expect(shortened.tables).toEqual((await run(table, { firstPeriod: 3, lastPeriod: 18 })).tables);
  });

  test('never cost the only treated unit', async () => {
    const data = filtered(table, ({ id, t }) => !(id === 0 && t === 1));
    const { message, remedies } = await refusalOf(data, { ...spec, options: { incomplete: 'dropUnits' } });
    expect(message).toContain('no treated unit');
    expect(remedies.map(({ label }) => label)).toEqual(['Shorten the window to 2–20']);
  });
});

describe('several treated units', () => {
  test('are fitted one by one against the never-treated', async () => {
    const result = await run(longTable(y, [14, 11]));
    const alone = [await run(table, { exclude: [1] }), await run(longTable(y, [20, 11]), { exclude: [0] })].map(
      effectOf,
    );
    expectClose(
      fieldOf(result, 'byUnit', 'se'),
      alone.map(({ se }) => se),
    );
    expect(effectOf(result)).toEqual({ term: 'ATT', estimate: mean(alone.map(({ estimate }) => estimate)) });
  });

  test('can be averaged when they share a date', async () => {
    const averaged = longTable([y[0].map((value, t) => (value + y[1][t]) / 2), ...y.slice(2)], [14]);
    expectClose(
      effectOf(await run(longTable(y, [14, 14]), { treatedUnits: 'average' })).se,
      effectOf(await run(averaged)).se,
    );
    await expect(run(longTable(y, [14, 11]), { treatedUnits: 'average' })).rejects.toThrow('one adoption date');
  });

  test('one treated too early can be excluded with a click', async () => {
    const data = longTable(y, [14, 1]);
    const { message, remedies } = await refusalOf(data);
    expect(message).toContain('"1" (treated from 2) has 1');
    expect((await runSpec(patchSpec(spec, remedies[0].patch), data)).scalars.units).toBe(7);
  });
});
