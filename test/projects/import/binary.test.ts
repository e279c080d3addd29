import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { InputError, tableOf } from '../../../engine';
import { findColumn } from '../../../engine/panel/table';
import { dataToStata } from '../../../projects/export/data-stata';
import { importBytes, importFile } from '../../../projects/import';
import { inspect } from '../../../projects/import/inspect';
import { allCells, cellsOf, csv } from '../../support/cells';
import { type Cells, toRds, toSav } from './writers';

const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures', name));
const STATA = ['v8.dta', 'v12.dta', 'v13.dta', 'v14.dta', 'v15.dta'];
const SPSS = ['plain.sav', 'bytecode.sav', 'zlib.zsav'];
const R = ['plain.rds', 'gzip.rds', 'bzip2.rds', 'xz.rds', 'version2.rds'];

function workbook(sheets: Record<string, unknown[][]>, merges: string[] = []) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    utils.book_append_sheet(book, { ...utils.aoa_to_sheet(rows), '!merges': merges.map(utils.decode_range) }, name);
  }
  return write(book, { type: 'buffer', compression: true }) as Buffer;
}

const toParquet = (table: Cells) =>
  Buffer.from(
    parquetWriteBuffer({
      rowGroupSize: 7,
      columnData: Object.entries(table).map(([name, data]) => ({
        name,
        data,
        type: data.some((cell) => typeof cell === 'string') ? 'STRING' : 'DOUBLE',
      })),
    }),
  );

describe('files written by R and haven', () => {
  it.each([...STATA, ...SPSS, ...R])('%s holds the table that was saved', async (name) => {
    const { table } = await importBytes(fixture(name));
    expect(allCells(table)).toEqual({
      id: ['01001', '01001', 'Zürich', null],
      year: [2001, 2002, 2003, 2004],
      size: [0.1, -2.5e-7, null, 1e15 / 3],
      day: ['1959-12-31', '2000-02-29', null, '2024-01-01'],
      at: ['2000-01-01T00:00:00', '1969-07-20T20:17:40', null, '2020-06-01T12:30:00'],
      ...(!/v8|v12/.test(name) && { note: ['long text, é. '.repeat(200).trim(), 'short', 'short', 'x'] }),
      answer: [1, 2, SPSS.includes(name) ? null : 9, null],
    });
    expect(findColumn(table, 'answer')).toMatchObject({
      label: 'The answer',
      valueLabels: { 1: 'yes', 2: 'no', 9: 'refused' },
    });
  });

  it('inspect shows a code declared missing as the file holds it', async () => {
    const { sample, columns } = inspect(await importBytes(fixture('plain.sav')), [2]);
    expect(sample[2].at(-1)).toBe(9);
    expect(columns.at(-1)).toMatchObject({ missing: 1, treatedAsMissing: 1, userMissing: { values: [9] } });
  });

  it('a workspace offers its data frames, with R’s special vectors', async () => {
    const { table, report } = await importBytes(fixture('workspace.RData'));
    expect(allCells(table)).toEqual({
      text: ['1', '2'],
      sorted: [1.5, 2.5],
      level: ['b', null],
      latin: ['café', '???'],
      big: ['9007199254740993', null],
      small: [-5, 7],
      local: ['2020-01-01T00:00:00', '2020-07-01T00:00:00'],
      quarter: ['2010q3', '1959q4'],
    });
    expect(report).toMatchObject({ sheets: ['kinds', 'other'], warnings: [expect.stringContaining('"nested"')] });
  });

  it('take the user’s types and missing markers', async () => {
    const { table } = await importBytes(fixture('v14.dta'), { types: { year: 'text' }, missing: ['9', 'short'] });
    expect([cellsOf(table, 'year')[0], cellsOf(table, 'answer')[2], cellsOf(table, 'note')[1]]).toEqual([
      '2001',
      null,
      null,
    ]);
  });
});

describe('random tables', () => {
  const number = fc.oneof(
    fc.integer({ min: -130, max: 130 }),
    fc.integer({ min: -40_000, max: 40_000 }),
    fc.integer(),
    fc.double({ min: 1e-300, max: 1e300, noNaN: true }),
  );
  const text = fc
    .string({ unit: fc.constantFrom('a', 'Z', ' ', 'é', '日', '😀', '<', '"'), maxLength: 40 })
    .map((inner) => `x${inner}x`);
  const tables = fc.integer({ min: 1, max: 20 }).chain((rows) => {
    const column = (cell: fc.Arbitrary<unknown>) => fc.array(fc.option(cell), { minLength: rows, maxLength: rows });
    const columns = fc.array(fc.oneof(column(number), column(fc.integer({ min: -127, max: 102 })), column(text)), {
      minLength: 1,
      maxLength: 5,
    });
    return columns.map((all) => Object.fromEntries(all.map((cells, place) => [`V${place}`, cells])) as Cells);
  });

  it.each<[string, (table: Cells, first: boolean, second: boolean) => Buffer]>([
    ['Stata', (table) => dataToStata(tableOf(table)).content],
    ['SPSS', toSav],
    ['R', toRds],
    ['Parquet', toParquet],
  ])('come back whole from %s', (_, save) =>
    fc.assert(
      fc.asyncProperty(tables, fc.boolean(), fc.boolean(), async (table, first, second) => {
        expect(allCells((await importBytes(save(table, first, second))).table)).toEqual(table);
      }),
      { seed: 3, numRuns: 80 },
    ),
  );
});

describe('damaged files', () => {
  const small = { a: [1, 2, null], b: ['x', 'y', 'z'] };
  const samples: [string, Buffer][] = [
    ...['v12.dta', 'v14.dta', ...SPSS, 'plain.rds', 'gzip.rds', 'bzip2.rds'].map((name): [string, Buffer] => [
      name,
      fixture(name),
    ]),
    [
      'a workbook',
      workbook({
        data: [
          ['a', 'b'],
          [1, 'x'],
        ],
      }),
    ],
    ['Parquet', toParquet(small)],
  ];
  const outcome = (bytes: Buffer) =>
    importBytes(bytes).then(
      ({ table }) => table,
      (error: unknown) => error,
    );

  it.each(samples)('%s, cut short, is refused or loses no value', async (_, bytes) => {
    const whole = allCells((await importBytes(bytes)).table);
    for (const length of fc.sample(fc.integer({ min: 16, max: bytes.length - 1 }), { seed: 4, numRuns: 60 })) {
      const found = await outcome(bytes.subarray(0, length));
      if (found instanceof Error) expect(found).toBeInstanceOf(InputError);
      else expect(allCells(found)).toEqual(whole);
    }
  });

  it.each(samples)('%s, with bytes changed, is read or refused, and never crashes', async (_, bytes) => {
    const change = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255)));
    for (const changes of fc.sample(fc.array(change, { minLength: 1, maxLength: 4 }), { seed: 5, numRuns: 150 })) {
      const mutated = Buffer.from(bytes);
      for (const [at, byte] of changes) mutated[at] = byte;
      const found = await outcome(mutated);
      if (found instanceof Error) expect(found, `${JSON.stringify(changes)} ${found.stack}`).toBeInstanceOf(InputError);
      else for (const column of found.columns) expect((column.values ?? column.codes).length).toBe(found.rows);
    }
  });

  it('a file that is not there, or is a folder, is named', async () => {
    await expect(importFile('nowhere.csv')).rejects.toThrow('"nowhere.csv". There is no such file');
    await expect(importFile(__dirname)).rejects.toThrow('folder');
  });
});

describe('workbooks', () => {
  it('are read past a cover sheet, titles and notes, with dates, padded ids and merged names', async () => {
    const row = (name: string | null, id: number, serial: number, y: unknown) => [
      null,
      name,
      { t: 'n', v: id, z: '00000' },
      { t: 'n', v: serial, z: 'dd/mm/yyyy' },
      y,
    ];
    const rows = [
      ['Table 1'],
      [],
      [null, 'name', 'fips', 'day', 'y'],
      row('A', 1001, 36_526, 1.5),
      row(null, 1001, 36_892, '2.5'),
      row('B', 48_001, 36_526, { t: 'e', v: 42 }),
      [],
      ['Source: made up'],
    ];
    const bytes = workbook({ About: [['Read me']], Data: rows }, ['B4:B5']);
    const { table, report } = await importBytes(bytes);
    expect(allCells(table)).toEqual({
      name: ['A', 'A', 'B'],
      fips: ['01001', '01001', '48001'],
      day: ['2000-01-01', '2001-01-01', '2000-01-01'],
      y: [1.5, 2.5, null],
    });
    expect(report.settings).toMatchObject({ sheet: 'Data', headerLine: 3, footerRows: 1 });
    await expect(importBytes(bytes, { sheet: 'Dta' })).rejects.toThrow('Did you mean "Data"?');
  });
});

describe('a Stata export', () => {
  it('keeps labels, periods and long text, and says which names it changed', async () => {
    const read = await csv(`GDP (US$),2010,if,when,text / 1.5,1,2,2010Q3,${'é'.repeat(1500)} / 2,,3,1959Q4,b`, {
      headerLine: 1,
    });
    const labelled = read.columns.map((column) =>
      column.name === 'if' ? { ...column, label: 'Grade', valueLabels: { 2: 'two', [-1]: 'refused' } } : column,
    );
    const { content, warnings } = dataToStata({ ...read, columns: labelled });
    const { table } = await importBytes(content);
    expect(allCells(table)).toEqual({
      GDP_US: [1.5, 2],
      _2010: [1, null],
      _if: [2, 3],
      when: ['2010q3', '1959q4'],
      text: cellsOf(read, 'text'),
    });
    expect(table.columns.slice(0, 3)).toMatchObject([
      { label: 'GDP (US$)' },
      {},
      { label: 'Grade', valueLabels: { 2: 'two', [-1]: 'refused' } },
    ]);
    expect(warnings[0]).toContain('"GDP (US$)" to GDP_US');
  });
});
