import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { InputError, type Table } from '../../../engine';
import { attempt } from '../../../engine/contract/errors';
import { formulaHelp, formulaName } from '../../../engine/contract/formulas';
import { Frame } from '../../../engine/panel/frame';
import { evaluateFormula } from '../../../engine/prepare/formula';
import { functions } from '../../../engine/prepare/formula/functions';
import { cellsOf, csv } from '../../support/cells';

let table: Table;
beforeAll(async () => {
  table = await csv(
    'id,q,x,net pay,start,fips / B,2011Q1,8,0,,02 / a,2010Q4,2,5,2010-11-15,01 / A,2010Q3,1,,2010-11-15,01 / A,2011Q2,-4,7,2010-11-15,01',
  );
});

const valuesOf = (formula: string, from = table, time = 'q') =>
  cellsOf(
    { rows: from.rows, columns: [{ ...evaluateFormula(formula, new Frame(from, { unit: 'id', time })), name: 'out' }] },
    'out',
  );

describe('a formula', () => {
  it.each([
    ['1 + 2 * x ^ 2 / 4', [33, 3, 1.5, 9]],
    ['-x ^ 2 + 2 ^ -1 + 2 ^ 3 ^ 0', [-61.5, -1.5, 1.5, -13.5]],
    ['x % 3 - 1 - 1', [0, 0, -1, 0]],
    ['log(`net pay`)', [null, Math.log(5), null, Math.log(7)]],
    ['x / `net pay`', [null, 0.4, null, -4 / 7]],
    ['round(x * 1.005, 2) + round(-0.5)', [7.04, 1.01, 1.01 - 1, -5.02].map((value) => expect.closeTo(value, 12))],
    ['`net pay` > 1', [0, 1, null, 1]],
    ['`net pay` > 1 or x = 1', [0, 1, 1, 1]],
    ['`net pay` > 1 & x > 1', [0, 1, 0, 0]],
    ['not x > 1 and id == "a"', [0, 0, 1, 1]],
    ['x not in (1, -4)', [1, 1, 0, 0]],
    ['fips == 1', [0, 1, 1, 1]],
    ['if(x > 1, "big", id)', ['big', 'big', 'A', 'A']],
    ['if(`net pay` > 1, x, 0)', [0, 2, null, -4]],
    ['coalesce(`net pay`, x)', [0, 5, 1, 7]],
    ['lag(x)', [null, 1, null, null]],
    ['lead(x, 2)', [null, -4, null, null]],
    ['diff(x, 3)', [null, null, null, -5]],
    ['since(start)', [null, 0, -1, 2]],
    ['q - start', [null, 0, -1, 2]],
    ['q >= start', [null, 1, 0, 1]],
    ['between(q, "2010Q4", "2011-03-31")', [1, 1, 0, 0]],
    ['q + 1', ['2011Q2', '2011Q1', '2010Q4', '2011Q3']],
    ['monthly(start)', [null, '2010m11', '2010m11', '2010m11']],
    ['quarterly(year(q), quarter(q)) == q', [1, 1, 1, 1]],
    ['date(2020, x, 30)', ['2020-08-30', null, '2020-01-30', null]],
    ['x - mean(x, id) + count(`net pay`)', [3, 5 + 1 / 3, 4 + 1 / 3, -2 / 3].map((value) => expect.closeTo(value, 12))],
    ['interact(fips, year(q))', ['02 × 2011', '01 × 2010', '01 × 2010', '01 × 2011']],
    ['number(substring(fips, 2, 1))', [2, 1, 1, 1]],
  ])('%s', (formula, expected) => expect(valuesOf(formula)).toEqual(expected));

  it('lags by the data’s own step, five years or a twelfth of one', async () => {
    expect(valuesOf('lag(x)', await csv('id,t,x / a,1990,1 / a,1995,2 / a,2005,3'), 't')).toEqual([null, 1, null]);
    expect(valuesOf('lag(x)', await csv('id,t,x / a,2000.0833,1 / a,2000.1667,2 / a,2000.25,3'), 't')).toEqual([
      null,
      1,
      2,
    ]);
  });

  it('compares a labelled code with its label', () => {
    const labelled = {
      ...table,
      columns: table.columns.map((column) =>
        column.name === 'x' ? { ...column, valueLabels: { 8: 'Peru' } } : column,
      ),
    };
    expect(valuesOf('x == "peru"', labelled)).toEqual([1, 0, 0, 0]);
  });

  it.each([
    ['lgo(x)', 'Did you mean "log"?'],
    ['net pay', 'backticks'],
    ['log(x', 'closing bracket'],
    ['x + "a', 'never closed'],
    ['1 < x < 3', 'cannot be chained'],
    ['id * 2', 'row 1 has the text "B"'],
    ['x and 1', 'must be true or false'],
    ['q > 2010', 'not a period of "q"'],
    ['x == NA', 'missing(x)'],
    ['lag(x, 0.5)', 'whole number'],
    ['constructor(x)', 'no function'],
    ['process.exit(1)', 'no function'],
    [`${'('.repeat(500)}1`, 'nested too deeply'],
  ])('%s is refused', (formula, message) => expect(() => valuesOf(formula)).toThrow(message));

  it('of any shape gives a column or a refusal', () => {
    const leaf = fc.constantFrom(
      'x',
      'id',
      'q',
      'start',
      'fips',
      '`net pay`',
      '1',
      '-2',
      'NA',
      '"a"',
      '"2010Q4"',
      ')',
      '',
    );
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof({ maxDepth: 3 }, leaf, tie('call')),
      call: fc
        .tuple(fc.constantFrom(...Object.keys(functions)), fc.array(tie('formula'), { maxLength: 3 }))
        .map(([name, inputs]) =>
          /^(\W+|and|or)$/.test(name) ? `(${inputs.join(` ${name} `)})` : `${name}(${inputs})`,
        ),
    }));
    for (const text of fc.sample(formula, { seed: 6, numRuns: 4000 })) {
      const found = attempt(() => valuesOf(text as string));
      expect(found instanceof InputError || found.every((cell) => cell !== undefined), text as string).toBe(true);
    }
  });

  it('has help for every function, and can name any column', async () => {
    const described = Object.values(formulaHelp).flatMap((entries) => entries.map(([usage]) => usage.split('(')[0]));
    expect(
      Object.keys(functions)
        .filter((name) => !/^(\W+|and|or|not|in)$/.test(name))
        .sort(),
    ).toEqual(described.sort());
    const odd = await csv('id,q,in,a`b,2010,größe / a,1,1,1,1,1', { headerLine: 1 });
    expect(valuesOf(['in', 'a`b', '2010', 'größe'].map(formulaName).join(' + '), odd)).toEqual([4]);
  });
});
