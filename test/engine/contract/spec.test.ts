import { expect, test } from 'vitest';
import { runSpec, type Spec } from '../../../engine';
import { checkValue } from '../../../engine/contract/check-options';
import { finishNumbers, UNEXPLAINED } from '../../../engine/contract/finish';
import { Notes } from '../../../engine/contract/notes';
import { choice, either, integer, list, option, record } from '../../../engine/contract/options';
import { patchSpec } from '../../../engine/contract/spec';
import { staggeredPanel } from '../../support/staggered-panel';

const table = staggeredPanel({ units: 20, periods: 5, cohorts: [0, 3] });
const spec = {
  method: 'csdid',
  columns: { outcome: 'y', unit: 'id', time: 't', cohort: 'g' },
  options: { inference: 'analytic' },
};

test.each([
  [{ method: 'csdd' }, 'Did you mean "csdid"?'],
  [{ options: { contrl: 'never' } }, 'Did you mean "control"?'],
  [{ options: { constructor: 1 } }, 'There is no option "constructor"'],
  [{ options: { level: 95 } }, '"level" must be a number, above 0 and below 1; it is 95'],
  [{ options: { draws: 10.5 } }, 'a whole number'],
  [{ columns: { outcome: '' } }, 'Choose a column for outcome'],
  [{ columns: { outcome: ['y', 'z'] } }, 'at most 1 column'],
  [{ columns: { covariates: ['z', 'z'] } }, '"z" is listed twice'],
  [{ columns: { treatment: 'd' } }, 'not both'],
  [{ columns: { outcome: 't' } }, 'both the outcome and the time'],
  [{ preset: 'paper' }, 'no preset "paper"'],
  [{ sample: { excludeUnits: ['77'] } }, 'no unit "77" in "id"'],
  [{ sample: { from: 9 } }, 'leaves no row'],
  [{ option: {} }, 'Did you mean "options"?'],
])('%j is refused with advice', async (patch, message) => {
  await expect(runSpec(patchSpec(spec, patch as Partial<Spec>), table)).rejects.toThrow(message);
});

test('shapes nest, fill in defaults, and read a lone value as a list', () => {
  const shape = record({
    count: option(either({ Rule: choice({ auto: 'Auto' }), Fixed: integer() }), {
      label: '',
      help: '',
      default: 'auto',
    }),
    lags: option(list(integer()), { label: '', help: '', required: true }),
  });
  expect(checkValue(shape, { lags: 2 }, 'model')).toEqual({ count: 'auto', lags: [2] });
  expect(() => checkValue(shape, { lags: 2, count: 1.5 }, 'model')).toThrow(
    '"model.count" must be "auto"; or a whole number',
  );
  expect(() => checkValue(shape, {}, 'model')).toThrow('"model.lags"');
});

test('options override a preset, and a departure from it is stated', async () => {
  const published = await runSpec({ ...spec, preset: 'published' }, table);
  const overridden = await runSpec(patchSpec(spec, { preset: 'published', options: { aggregate: 'event' } }), table);
  expect([published, overridden].map(({ conventions }) => conventions.join().includes('As published'))).toEqual([
    false,
    true,
  ]);
});

test('named units and a start stand in for a treatment column, within a restricted sample', async () => {
  const units = ['1', '3', '5', '7', '9', '11', '13', '15', '17', '19'];
  const sample = { to: 4, excludeUnits: ['2'] };
  const assigned = await runSpec({ ...spec, sample, assignment: { units, start: 3 } }, table);
  expect(assigned.tables).toEqual((await runSpec({ ...spec, sample }, table)).tables);
  expect([assigned.scalars.observations, assigned.dropped]).toEqual([
    76,
    [{ reason: 'outside the chosen sample', rows: 24 }],
  ]);
});

test('NaN and infinities never become a silent null', () => {
  const notes = new Notes();
  const fit = {
    tables: { effect: [{ term: 'ATT', estimate: -0, se: NaN, lower: -Infinity }] },
    scalars: {},
    present: () => null!,
  };
  expect(finishNumbers(fit, notes).tables.effect).toEqual([{ term: 'ATT', estimate: 0, lower: '-Inf' }]);
  expect([...notes.warnings][0]).toContain(`${UNEXPLAINED}: effect/ATT/se`);
});
