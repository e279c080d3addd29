import { describe, expect, it } from 'vitest';
import { runSpec, type Table } from '../../../engine';
import { rowCohorts } from '../../../engine/panel/adoption';
import { Frame } from '../../../engine/panel/frame';
import { numberColumn, tableOf } from '../../../engine/panel/table';
import { csv } from '../../support/cells';

const timeOf = async (texts: string) =>
  new Frame(
    await csv(
      `t,y\n${texts
        .split(', ')
        .map((text) => `${text},1`)
        .join('\n')}`,
    ),
    { time: 't' },
  ).time();

describe('a time column', () => {
  it.each([
    ['2010Q3, 2010Q4, 2011Q2', 'quarter', [0, 1, 3]],
    ['Q4 2010, Q1 2011', 'quarter', [0, 1]],
    ['2010m11, 2010m12, 2011m2', 'month', [0, 1, 3]],
    ['1993-10, 1993-11, 1994-01', 'month', [0, 1, 3]],
    ['Dec 2010, Jan 2011, May 2011', 'month', [0, 1, 5]],
    ['May 2010, June 2010', 'month', [0, 1]],
    ['2010-S2, 2011-S1', 'half', [0, 1]],
    ['2010w52, 2011w1', 'week', [0, 1]],
    ['2020-W52, 2020-W53, 2021-W01', 'week', [0, 1, 2]],
    ['2010-11, 2011-12, 2012-13', 'year', [0, 1, 2]],
    ['200211, 200212, 200301', 'month', [0, 1, 2]],
    ['20103, 20104, 20111', 'quarter', [0, 1, 2]],
    ['201003, 201004, 201101', 'quarter', [0, 1, 2]],
    ['20200228, 20200229, 20200301', 'day', [0, 1, 2]],
    ['1955-07-01, 1960-07-01, 1965-07-01', 'year', [0, 5, 10]],
    ['2000-11-07, 2004-11-02, 2008-11-04', 'year', [0, 4, 8]],
    ['2019-09-30, 2019-12-31, 2020-06-30', 'quarter', [0, 1, 3]],
    ['2020-01-31, 2020-02-29, 2020-03-31', 'month', [0, 1, 2]],
    ['2019-12-29, 2020-01-05, 2020-01-19', 'week', [0, 1, 3]],
    ['2020-01-01T10:00:00, 2020-01-01T11:00:00, 2020-01-02T10:00:00', 'hour', [0, 1, 24]],
    ['21915, 21946, 22006', 'month', [0, 1, 3]],
    ['1, 2, 4', undefined, [0, 1, 3]],
  ])('%s keeps its spelling and steps by the calendar', async (texts, frequency, steps) => {
    const time = await timeOf(texts);
    expect(time.labels.join(', ')).toBe(texts);
    expect(time.calendar.frequency).toBe(frequency);
    expect([...time.values].map((value) => value - time.values[0])).toEqual(steps);
    expect(time.labels.map((label) => time.resolve(label, 'start'))).toEqual([...time.values]);
  });

  it('of trading days has Monday after Friday', async () => {
    const time = await timeOf([1, 2, 3, 4, 5, 8, 9, 10, 11, 12].map((day) => `2024-04-${day}`).join(', '));
    expect(time.evenlySpaced).toBe(true);
  });

  it('names a period that the data lack as they would', async () => {
    const time = await timeOf('2020-01-31, 2020-03-31, 2020-04-30');
    expect(time.calendar.label(time.resolve('Feb 2020', 'start'))).toBe('2020-02-29');
    expect(() => time.resolve(2020, 'start')).toThrow('Write it like 2020-01-31');
  });

  it('may be text, as in a Stata string', () => {
    expect(new Frame(tableOf({ t: ['2010q4', '2011Q1', '2011q2'] }), { time: 't' }).time().evenlySpaced).toBe(true);
  });
});

describe('a cohort column', () => {
  function cohortsIn(table: Table) {
    const data = new Frame(table, { time: 't', cohort: 'g' });
    return [...rowCohorts(data)].map((start) => (start === Infinity ? 'never' : data.time().calendar.label(start)));
  }

  it.each([
    ['2001,2002-09-15 / 2002,', ['2002', 'never']],
    ['2001-07-01,2002 / 2002-07-01,0', ['2002-07-01', 'never']],
    ['2010Q1,2010-05-20 / 2010Q2,never', ['2010Q2', 'never']],
    ['2010Q1,0 / 2010Q2,Never / 2010Q3,2010m8 / 2010Q4,Inf', ['never', 'never', '2010Q3', 'never']],
    ['2010Q1,1960Q1 / 2010Q2,', ['1960Q1', 'never']],
    ['2001,never / 2002,Never Treated / 2003,2002', ['never', 'never', '2002']],
    ['200212,200301 / 200301,0', ['200301', 'never']],
  ])('in %s lands on the time axis', async (rows, expected) => {
    expect(cohortsIn(await csv(`t,g / ${rows}`))).toEqual(expected);
  });

  it.each([
    ['2010Q1,2010 / 2010Q2,0', '"g" holds 2010, which does not name one period of "t"'],
    ['1,2010-01-01 / 2,', '"g" holds 2010-01-01'],
    ['2001,2002 / 2002,soon / 2003,2002', '"soon"'],
    ['2001,1970-01-01 / 2002,2002-01-01', 'how a 0 looks as a date'],
  ])('in %s is refused', async (rows, message) => {
    const table = await csv(`t,g / ${rows}`);
    expect(() => cohortsIn(table)).toThrow(message);
  });

  it('holds Stata counts, formatted or not, with 0 for never', () => {
    const [t, g] = [
      { ...numberColumn('t', Float64Array.of(200, 201)), format: 'quarter' as const },
      numberColumn('g', Float64Array.of(201, 0)),
    ];
    for (const cohort of [g, { ...g, format: t.format }])
      expect(cohortsIn({ rows: 2, columns: [t, cohort] })).toEqual(['2010q2', 'never']);
  });
});

describe('an analysis', () => {
  const lines = ['Ash', 'Elm', 'Fir', 'Oak'].flatMap((id, unit) =>
    [0, 1, 2].map((t) => `${id},${2000 + t},${Number(unit < 2 && t > 0)},${Math.sin(7 * unit + t * t)}`),
  );
  const text = `id,year,on,y\n${lines.join('\n')}`;
  const spec = { method: 'regression', columns: { unit: 'id', time: 'year', treatment: 'on', outcome: 'y' } };

  it('is unchanged by the case and spacing of names and ids, and says so', async () => {
    const clean = await runSpec(spec, await csv(text));
    const messy = text.replace('id,year', ' ID ,Year').replace('Elm,2001', 'ELM ,2001');
    const result = await runSpec(spec, await csv(messy));
    expect(result.tables.effect).toEqual(clean.tables.effect);
    expect(result.warnings.join()).toContain('"Elm" and "ELM" were counted as one');
    expect(new Frame(await csv(messy, { matchCase: true }), spec.columns).factor('unit').count).toBe(5);
  });

  it('restricts its sample by a filter', async () => {
    const filtered = await runSpec({ ...spec, sample: { filter: 'year < 2002' } }, await csv(text));
    const direct = await runSpec(spec, await csv(text.replace(/\n.*,2002,.*/g, '')));
    expect(filtered.tables.effect).toEqual(direct.tables.effect);
    expect(filtered.dropped).toEqual([{ reason: 'outside the chosen sample', rows: 4 }]);
  });
});
