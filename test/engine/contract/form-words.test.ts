import { expect, test } from 'vitest';
import { findMethod, methods } from '../../../engine';
import { inFormWords } from '../../../engine/contract/form-words';

const method = findMethod('synthetic-control');
const worded = (message: string, columns = {}) => inFormWords(message, { method: method.id, columns }, methods);

test('options, choices and advised methods get the names that the screen shows', () => {
  const { label, shape } = method.options.postErrors;
  const choice = shape.choices.find(({ value }) => value === 'ar1').label;
  expect(worded('Consider errors ("postErrors": "ar1").')).toBe(`Consider errors (“${label}”: “${choice}”).`);
  expect(worded('Narrow the pool, or use sc-ttest or sdid.')).toBe(
    `Narrow the pool, or use “${findMethod('sc-ttest').title}” or “${findMethod('sdid').title}”.`,
  );
});

test.each([
  ['csdid', 'Use the outcome regression ("reg").', /^Use the outcome regression \(“[A-Z].*”\)\.$/],
  ['csdid', 'csdid takes no "group" column.', /^“Callaway-Sant'Anna” takes no/],
  ['csdid', 'Choose a column for outcome (the role "outcome").', /^Choose a column for outcome\.$/],
  ['drdid', 'Callaway-Sant\'Anna ("csdid") offers the jackknife.', /^Callaway-Sant'Anna offers/],
  ['regression', 'Remove them from "fixedEffects".', /“Fixed effects”/],
  ['honest-did', 'Narrow the "window".', /“Window”/],
])('%s: %s', (id, message, expected) => expect(inFormWords(message, { method: id }, methods)).toMatch(expected));

test('a column, a unit and another package’s command keep their names', () => {
  for (const message of ['"trend" is constant.', 'Region "ar1" has a hole.', 'As in synthdid or sdid.'])
    expect(worded(message, { covariates: ['trend'] })).toBe(message);
});
