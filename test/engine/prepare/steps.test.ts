import { describe, expect, it } from 'vitest';
import { applyStep, applySteps, type Step } from '../../../engine/prepare';
import { likelyKeys } from '../../../engine/prepare/likely-keys';
import { stepSchema } from '../../../engine/prepare/step';
import { savedParts, savedTable } from '../../../engine/prepare/steps/saved';
import { allCells, csv } from '../../support/cells';

async function after(text: string, step: Step, other?: string) {
  const second = other && (await csv(other));
  const { table, report } = applyStep(
    await csv(text),
    stepSchema.parse(JSON.parse(JSON.stringify(step))),
    () => second,
  );
  return { cells: allCells(table), said: [...report.notes, ...report.warnings].join(' '), report, table };
}

const reshape = { kind: 'reshape', timeName: 'year', valueName: 'value' } as const;
const join = (here: string, there: string) =>
  ({ kind: 'join', table: 'other', source: 'other', on: [{ here, there }] }) as const;

describe('rows and columns', () => {
  it('a filter drops, and counts, rows that it cannot judge', async () => {
    const { cells, said } = await after('id,x / a,1 / b, / c,3', { kind: 'filter', formula: 'x > 1' });
    expect(cells.id).toEqual(['c']);
    expect(said).toContain('In 1 dropped row a missing value');
  });

  it('a computed column says where it has no answer', async () => {
    expect((await after('id,x / a,1 / b, / c,0', { kind: 'compute', name: 'y', formula: 'log(x)' })).said).toContain(
      'no answer in 1 row, first in row 3',
    );
  });

  it('only exact copies are removed', async () => {
    expect((await after('id,x / a, / a,1 / a, / b,', { kind: 'distinct' })).cells).toEqual({
      id: ['a', 'a', 'b'],
      x: [null, 1, null],
    });
  });

  it('a recode takes values, ranges, missing cells and stray words', async () => {
    const rules = [
      ['..0', ''],
      ['1..2.5', '1'],
      ['', '0'],
      ['Ten', '10'],
      ['99', '1'],
    ].map(([from, to]) => ({ from, to }));
    const { cells, said, table } = await after('id,x / a,-9 / b,2.5 / c, / d,ten / e,0.30000000000000004', {
      kind: 'recode',
      column: 'x',
      rules,
    });
    expect(cells.x).toEqual([null, 1, 0, 10, 0.1 + 0.2]);
    expect(table.columns[1].strays).toBeUndefined();
    expect(said).toContain('No row has "99"');
    const words = await after('sex,y / m,1 / F,2 / x,3', {
      kind: 'recode',
      column: 'sex',
      into: 'female',
      others: 'missing',
      rules: [
        { from: 'f', to: '1' },
        { from: 'm', to: '0' },
      ],
    });
    expect(words.cells.female).toEqual([0, 1, null]);
  });

  it('treatment starts in the period that holds the date, or in the first whole one', async () => {
    const text = 'id,year,on / a,2001,2001-06-15 / a,2002,2001-06-15 / b,2001,2001-01-01 / c,2002,';
    const step = { kind: 'treatment', name: 'd', start: 'on', time: 'year' } as const;
    expect((await after(text, step)).cells.d).toEqual([1, 1, 1, 0]);
    expect((await after(text, { ...step, partial: 'untreated' })).cells.d).toEqual([0, 1, 1, 0]);
  });

  it('a refusal in a replay names its step', async () => {
    const steps: Step[] = [
      { kind: 'rename', column: 'x', name: 'z' },
      { kind: 'drop', columns: ['x'] },
    ];
    const table = await csv('id,x / a,1');
    expect(() => applySteps(table, steps)).toThrow('Step 2 (drop) cannot be done. The data have no column "x"');
  });
});

describe('reshaping', () => {
  it('stacks each stub, and leaves a lone dated column alone', async () => {
    expect((await after('id,pop1990,gdp_2000,gdp_2001,tax2001,tax2002 / a,9,1,2,3,4', reshape)).cells).toEqual({
      id: ['a', 'a', 'a'],
      pop1990: [9, 9, 9],
      year: [2000, 2001, 2002],
      gdp: [1, 2, null],
      tax: [null, 3, 4],
    });
  });

  it('gives each World Bank series a column', async () => {
    const text =
      'Country,Series Name,Series Code,2000 [YR2000],2001 [YR2001] / Peru,GDP,NY,1,.. / Peru,Gini,SI,3,4 / Chad,GDP,NY,5,6';
    expect((await after(text, { ...reshape, spread: 'Series Name' })).cells).toEqual({
      Country: ['Chad', 'Chad', 'Peru', 'Peru'],
      year: [2000, 2001, 2000, 2001],
      GDP: [5, 6, 1, null],
      Gini: [null, null, 3, 4],
    });
  });

  it('unpacks Eurostat’s keys and flags', async () => {
    expect(
      (await after('freq,geo\\TIME_PERIOD\t2020-Q4 \t2021-Q1  / Q,AT\t1.5 ep\t: c / Q,BE\t: \t-2 ', reshape)).cells,
    ).toEqual({
      freq: ['Q', 'Q', 'Q', 'Q'],
      geo: ['AT', 'AT', 'BE', 'BE'],
      year: ['2020-Q4', '2021-Q1', '2020-Q4', '2021-Q1'],
      value: [1.5, null, null, -2],
      'value flag': ['ep', 'c', null, null],
    });
  });

  it('carries a stray word to its new row', async () => {
    const { table } = await after('id,w1,w2 / a,1,2 / b,3,lost / c,5,6', { ...reshape, columns: ['w1', 'w2'] });
    expect(table.columns[2]).toMatchObject({ name: 'w', strays: [{ row: 3, text: 'lost' }] });
  });
});

describe('a join', () => {
  it('matches across case and reports both sides’ unmatched keys', async () => {
    const { cells, report } = await after(
      'state,y / Ohio,1 / Utah,2 / Ohio,3',
      join('state', 'name'),
      'name,y / OHIO,7 / Iowa,8',
    );
    expect(cells).toEqual({ state: ['Ohio', 'Utah', 'Ohio'], y: [1, 2, 3], 'y (2)': [7, null, 7] });
    expect(report.unmatched).toEqual({ here: ['Utah'], there: ['Iowa'] });
  });

  it('matches 01001 with 1001, and a quarter with its year, but never missing with missing', async () => {
    expect((await after('fips,y / 01001,1 / ,2', join('fips', 'id'), 'id,z / 1001,7 / ,8')).cells.z).toEqual([7, null]);
    expect((await after('q,y / 2010Q4,1 / 2011Q1,2', join('q', 'year'), 'year,z / 2011,7 / 2010,8')).cells.z).toEqual([
      8, 7,
    ]);
  });

  it('refuses to repeat rows', () =>
    expect(after('id,y / a,1', join('id', 'id'), 'id,z / a,1 / A,2')).rejects.toThrow('twice (rows 1 and 2)'));

  it('is offered the keys that fit', async () => {
    const [table, other] = await Promise.all([
      csv('name,code,year / Peru,PER,2000 / Peru,PER,2001'),
      csv('iso,t,z / per,2000,0.5 / per,2001,1.5'),
    ]);
    expect(likelyKeys(table, other)).toEqual([
      { here: 'code', there: 'iso' },
      { here: 'year', there: 't' },
    ]);
  });
});

describe('collapsing and balancing', () => {
  it('a collapse takes weighted means, keeps what is constant, and counts', async () => {
    const { cells, said } = await after('id,who,g,y,w / b,x,0.1,1,1 / a,y,0.1,2,1 / a,z,0.1,5,2 / a,z,0.1,,4', {
      kind: 'collapse',
      by: ['id'],
      weights: 'w',
    });
    expect(cells).toEqual({ id: ['a', 'b'], g: [0.1, 0.1], y: [4, 1], w: [7, 1], n: [3, 1] });
    expect(said).toContain('Left out "who"');
  });

  const gappy = 'id,t,g,y / a,1,5,1 / a,2,5, / b,2,6,3 / c,1,7,4 / c,2,7,5';
  const balance = { kind: 'balance', unit: 'id', time: 't' } as const;

  it('balancing drops units or periods, or adds rows', async () => {
    expect((await after(gappy, { ...balance, how: 'dropUnits' })).cells.id).toEqual(['a', 'a', 'c', 'c']);
    expect((await after(gappy, { ...balance, how: 'dropUnits', columns: ['y'] })).cells.id).toEqual(['c', 'c']);
    expect((await after(gappy, { ...balance, how: 'dropPeriods' })).cells.t).toEqual([2, 2, 2]);
    expect((await after(gappy, { ...balance, how: 'fill' })).cells).toMatchObject({
      t: [1, 2, 1, 2, 1, 2],
      g: [5, 5, 6, 6, 7, 7],
      y: [1, null, null, 3, 4, 5],
    });
  });
});

describe('a result’s columns', () => {
  const [units, periods] = [
    ['b', 'a'],
    ['2010Q1', '2010Q2'],
  ];
  const saved = [
    { name: 'y', label: 'Fitted', units, periods, values: [1, 2, 3, null] },
    { name: 'factor', label: 'Factor', periods, values: [5, 6] },
    { name: 'loading', label: 'Loading', units, values: [7, 8] },
  ];
  const names = { unit: 'id', time: 'q' };

  it('land on their rows, beside what is there', async () => {
    const parts = savedParts(saved, names);
    const step: Step = {
      kind: 'saved',
      source: 'a fit',
      parts: parts.map((part, place) => ({ ...part, table: String(place) })),
    };
    const { table } = applyStep(
      await csv('id,q,y / a,2010Q1,0 / c,2010Q2,0 / b,2010Q2,0'),
      step,
      (key) => parts[Number(key)].table,
    );
    expect(allCells(table)).toMatchObject({
      y: [0, 0, 0],
      'y (2)': [3, null, 2],
      factor: [5, 6, 6],
      loading: [8, null, 7],
    });
  });

  it('make a data set of their own', () => {
    expect(allCells(savedTable(saved.slice(1, 2), names))).toEqual({ q: periods, factor: [5, 6] });
    expect(allCells(savedTable(saved, names))).toMatchObject({
      id: ['b', 'b', 'a', 'a'],
      y: [1, 2, 3, null],
      loading: [7, 7, 8, 8],
    });
  });
});
