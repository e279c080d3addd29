// Two studies from a raw file to a report, by mouse. The third, from a Stata file, is the tutorial.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import type { Page } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { findMethod, runSpec } from '../../engine';
import { rounded } from '../../engine/contract/wording';
import { button, expect, field, headline, importFile, menu, pick, resultPane, type Running, test } from './harness';

test.skip(({ host }) => host !== 'electron', 'A newcomer uses the desktop app.');

/** A worked example's rows, and what the engine makes of them with no file in between. */
async function exampleOf(id: string, names: string[]) {
  const method = findMethod(id);
  const table = method.exampleData();
  const columns = names.map((name) => table.columns.find((column) => column.name === name)!);
  const rows = Array.from({ length: table.rows }, (_, row) =>
    columns.map((column) => (column.kind === 'text' ? column.levels[column.codes[row]] : column.values[row])),
  );
  return { rows, title: method.title, result: await runSpec({ method: id, ...method.example.spec }, table) };
}

async function startAnalysis(page: Page, title: string) {
  await button(page.getByRole('main'), 'New analysis').click();
  await page.getByRole('main').getByText(title, { exact: true }).click();
}

async function exportReport(app: Running, format: string) {
  await button(app.page, 'New report').click();
  await expect(app.page.getByRole('region', { name: 'Preview' })).toContainText('Figure 1.');
  return readFileSync(await app.saved(() => menu(app.page, 'Export', format)));
}

test('a study of one treated unit goes from a spreadsheet to a Word report', async ({ start, home }) => {
  const { rows, title, result } = await exampleOf('sdid', ['region', 'year', 'energy']);
  const estimate = rounded(Math.abs(result.tables.effect![0].estimate as number));
  const sheet = [['Energy use by region'], [], ['Region', 'Year', 'Energy use'], ...rows, [], ['Source: simulated.']];
  const path = join(home, 'energy.xlsx');
  writeFileSync(path, write(utils.book_new(utils.aoa_to_sheet(sheet)), { type: 'buffer' }));
  const app = await start();
  const { page } = app;

  await importFile(app, path);
  await expect(field(page, 'Unit')).toContainText('Region');
  await expect(field(page, 'Time')).toContainText('Year');
  await pick(page, 'Outcome', 'Energy use');
  await startAnalysis(page, title);
  await page.getByRole('radio', { name: 'Pick units' }).check();
  await pick(page, 'Treated units', 'Region 01');
  await pick(page, 'Treated from', '2012');
  await expect(resultPane(page).getByRole('heading', { level: 2 })).toContainText(estimate);

  const docx = await exportReport(app, 'Word');
  const text = strFromU8(unzipSync(docx)['word/document.xml']).replace(/<[^>]+>/g, '');
  for (const words of [estimate, 'Region 01', 'Figure 1.', 'Arkhangelsky']) expect(text).toContain(words);
});

test('a factor model goes from a wide download to a web report', async ({ start, home }) => {
  const { rows, title, result } = await exampleOf('factor-em', ['indicator', 'year', 'growth']);
  const [series, years] = [0, 1].map((place) => [...new Set(rows.map((row) => row[place]))]);
  const growth = new Map(rows.map(([name, year, value]) => [`${name} ${year}`, Number.isNaN(value) ? '..' : value]));
  const lines = series.map((name) => [name, ...years.map((year) => growth.get(`${name} ${year}`) ?? '..')]);
  const path = join(home, 'indicators.csv');
  writeFileSync(path, [['Series', ...years.map((year) => `${year} [YR${year}]`)], ...lines].join('\r\n'));
  const app = await start();
  const { page } = app;

  await importFile(app, path);
  await button(page, 'Reshape to long…').click();
  await field(page, 'Name for the values').fill('growth');
  await button(page.getByRole('dialog'), 'Add step').click();
  await expect(field(page, 'Time')).toHaveText('year');
  await pick(page, 'Outcome', 'growth');
  await startAnalysis(page, title);
  expect(await headline(page)).toBe(result.headline);

  const report = String(await exportReport(app, 'HTML'));
  for (const words of ['“Cross-validation”', '1,904 observations', 'Scree plot', 'Jin, Miao and Su'])
    expect(report).toContain(words);
});
