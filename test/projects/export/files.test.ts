import { mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numberColumn, type Table, textColumn } from '../../../engine/panel/table';
import { csvToData, dataLayout, dataToCsv } from '../../../projects/export/data-csv';
import { writeAtomically, writeFolder } from '../../../projects/export/files';
import { temporaryFolder } from '../../support/temporary';

test('a failed export leaves every existing file intact, and nothing behind', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'a.tex'), 'old');
  mkdirSync(join(folder, 'b.tex'));
  const files = new Map(['a.tex', 'b.tex'].map((name) => [name, 'new']));
  await expect(writeFolder(folder, files)).rejects.toThrow(/b\.tex": it is a folder/);
  expect(readFileSync(join(folder, 'a.tex'), 'utf8')).toBe('old');
  expect(readdirSync(folder)).toEqual(['a.tex', 'b.tex']);
  await expect(writeAtomically(join(folder, 'none', 'c.tex'), '')).rejects.toThrow(/folder does not exist/);
});

test('a file that would not change is not touched', async () => {
  const path = join(temporaryFolder(), 'a.tex');
  await writeAtomically(path, 'same');
  utimesSync(path, 1000, 1000);
  await writeAtomically(path, 'same');
  expect(statSync(path).mtimeMs).toBe(1e6);
});

const table: Table = {
  rows: 5,
  columns: [
    { ...numberColumn('x, "y"', Float64Array.of(0.1 + 0.2, NaN, -Infinity, 1e-300, -5)), label: 'X' },
    textColumn('id', ['=1+1', 'a,"b"\nc', '', null, '007']),
    { ...numberColumn('quarter', Float64Array.of(200, 201, NaN, 203, 200)), format: 'quarter' },
  ],
};

test('a data set reads back exactly, also with Windows line ends', () => {
  const csv = Buffer.from(dataToCsv(table));
  const layout = JSON.parse(JSON.stringify(dataLayout(table)));
  expect(csv.toString().split('\n')[1]).toMatch(/^0\.30000000000000004,'=1\+1,2010.?Q1$/i);
  expect(csvToData(csv, layout, 'data.csv')).toEqual(table);
  expect(csvToData(Buffer.from(csv.toString().replace(/(?<!")\n/g, '\r\n')), layout, 'data.csv')).toEqual(table);
  expect(() => csvToData(Buffer.from(csv.toString().replace('007', '7')), layout, 'data.csv')).toThrow(
    /was changed.*row 5/,
  );
});
