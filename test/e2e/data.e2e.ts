import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { findMethod, runSpec, tableOf } from '../../engine';
import { rounded } from '../../engine/contract/wording';
import { readTable } from '../../projects/import';
import { hasShared, sharedPath } from '../support/shared';
import { button, expect, field, headline, menu, newAnalysis, pick, type Running, test, type } from './harness';

const dialog = (page: Page, name: string | RegExp) => page.getByRole('dialog', { name });
const grid = (page: Page) => page.getByRole('grid', { name: 'Data' });
const steps = (page: Page) => page.getByRole('region', { name: 'Steps' });
const cell = (page: Page, text: string) => grid(page).getByRole('gridcell', { name: text, exact: true }).first();

/** Set PANELDESK_PICTURES to a folder to keep a picture of each stage. */
async function picture(page: Page, name: string) {
  if (!process.env.PANELDESK_PICTURES) return;
  await page.waitForTimeout(900);
  await page.screenshot({ path: join(process.env.PANELDESK_PICTURES, `${name}.png`) });
}

const openData = ({ page, choose }: Running, path: string) =>
  choose(path, () =>
    page
      .getByRole('button', { name: /^Open data/ })
      .first()
      .click(),
  );

async function accept(page: Page, title: string | RegExp, label: string) {
  await button(dialog(page, title), label).click();
  await expect(dialog(page, title)).toBeHidden({ timeout: 90_000 });
}

const ADOPTION = { BRA: 2005, PER: 2008, POL: 2010, THA: 2008, TUR: 2012, URY: 2010 };

/** The same regression on a table built straight from the file's text. */
async function plainEstimate(path: string) {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(5)
    .map((line) => line.slice(1, -2).split('","'));
  const long = rows.flatMap(([, code, , , ...values]) =>
    values.map((gini, place) => ({ code, year: 1960 + place, gini })),
  );
  const kept = long.filter(({ gini, year }) => gini !== '' && year >= 2000);
  const table = tableOf({
    code: kept.map(({ code }) => code),
    year: kept.map(({ year }) => year),
    gini: kept.map(({ gini }) => Number(gini)),
    treated: kept.map(({ code, year }) => Number(year >= ADOPTION[code])),
  });
  const result = await runSpec(
    { method: 'regression', columns: { outcome: 'gini', unit: 'code', time: 'year', treatment: 'treated' } },
    table,
  );
  return Number(result.tables.effect[0].estimate);
}

test('from a World Bank download, through reshape and join, to an estimate', async ({ start, home }) => {
  test.skip(!hasShared, 'The World Bank file is in the shared folder, which is not here.');
  const [gini, adoption] = [sharedPath('import/wdi-gini.csv'), join(home, 'adoption.csv')];
  const dates = Object.entries({ ...ADOPTION, XYZ: 2001 }).map(([code, year]) => `${code.toLowerCase()};15.03.${year}`);
  writeFileSync(adoption, ['iso3;adopted', ...dates].join('\r\n'));
  const running = await start();
  const { page } = running;

  await openData(running, gini);
  await expect(field(page, 'Header line')).toHaveValue('5');
  await expect(dialog(page, /^Import/)).toContainText('266 rows, 69 columns');
  await picture(page, 'import');
  await accept(page, /^Import/, 'Import');
  await picture(page, 'wide');

  await button(page, 'Reshape to long…').click();
  await field(page, 'Name for the values').fill('gini');
  await expect(dialog(page, 'Reshape to long')).toContainText('17,290 rows');
  await picture(page, 'reshape');
  await accept(page, 'Reshape to long', 'Add step');
  await expect(field(page, 'Time')).toHaveText('year');

  await menu(page, 'Add step', 'Join another table');
  await running.choose(adoption, () => button(page, 'Open a file…').click());
  await accept(page, /^Import/, 'Import');
  await expect(field(page, 'Key 1 here')).toHaveText('Country Code');
  await expect(dialog(page, 'Join another table')).toContainText('1 key of "adoption" matched nothing here: "xyz"');
  await picture(page, 'join');
  await accept(page, 'Join another table', 'Add step');

  await menu(page, 'Add step', 'Treatment from a date');
  await pick(page, 'Start date or period', 'adopted');
  await accept(page, 'Treatment from a date', 'Add step');
  await menu(page, 'Add step', 'Filter rows');
  await field(page, 'Keep rows where').fill('year >= 2000 and not missing(gini)');
  await picture(page, 'filter');
  await accept(page, 'Filter rows', 'Add step');
  await pick(page, 'Outcome', 'gini');
  await expect(cell(page, 'Albania')).toBeVisible();
  await picture(page, 'long');

  await page.getByRole('tab', { name: 'Design' }).click();
  await expect(page.getByRole('region', { name: 'Design' })).toContainText('6 units are treated, in 4 cohorts');
  await picture(page, 'design');
  await page
    .getByText('Outcome paths by cohort')
    .first()
    .evaluate((title) => title.scrollIntoView());
  await picture(page, 'paths');
  await page.getByRole('tab', { name: 'Summary' }).click();
  await expect(page.getByRole('region', { name: 'Summary' })).toContainText('Balance before treatment');
  await picture(page, 'summary');

  await newAnalysis(page, findMethod('regression').title);
  expect((await headline(page)).replace('−', '-')).toContain(rounded(Math.abs(await plainEstimate(gini))));
});

test('a pasted table: an open question, a stray word, a lag, undo and export', async ({ start }) => {
  const running = await start();
  const { page } = running;
  const lines = ['01001', '01003'].flatMap((id, unit) =>
    [1, 2, 4].map(
      (quarter) =>
        `${id}\t2010Q${quarter}\t${unit + 1},${quarter}00\t${unit && quarter === 2 ? 'see note' : 7 + quarter}`,
    ),
  );
  await page.getByRole('heading', { name: 'Worked examples' }).waitFor();
  await page.evaluate(
    (text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    },
    ['fips\tquarter\tsales\tstaff', ...lines].join('\n'),
  );

  await expect(dialog(page, /^Import/)).toContainText('What does "1,100" mean?');
  await expect(button(page, 'Import')).toBeDisabled();
  await picture(page, 'question');
  await button(page, 'Thousands: 1100').click();
  await accept(page, /^Import/, 'Import');
  await expect(cell(page, '01001')).toBeVisible();
  await expect(page.getByText('row 5 has "see note"')).toBeVisible();
  await button(page, 'Show it').click();
  await picture(page, 'stray');
  await button(page, 'Recode it…').click();
  await picture(page, 'recode');
  await accept(page, 'Recode values', 'Add step');
  await expect(cell(page, 'see note')).toBeHidden();

  await grid(page)
    .getByRole('button', { name: /^sales/ })
    .click();
  await picture(page, 'menu');
  await page.getByRole('menuitem', { name: 'Lag…' }).click();
  await accept(page, 'Compute a column', 'Add step');
  const saved = await readTable(await running.saved(() => menu(page, 'Export data', 'Save as Stata')));
  expect(saved.columns[1]).toMatchObject({ format: 'quarter' });
  expect([...saved.columns[4].values]).toEqual([NaN, 1100, NaN, NaN, 2100, NaN]);

  await page.getByRole('button', { name: /^Undo/ }).click();
  await expect(steps(page)).not.toContainText('lag_sales');
  await expect(steps(page)).toContainText('Recode staff');
});

test('steps replay when the source file is refreshed', async ({ start, home, host }) => {
  const path = join(home, 'prices.csv');
  writeFileSync(path, 'shop,2019,2020\nA,1,2\nB,3,4\n');
  const running = await start();
  const { page } = running;
  await openData(running, path);
  await accept(page, /^Import/, 'Import');
  await menu(page, 'Add step', 'Reshape to long');
  await accept(page, 'Reshape to long', 'Add step');
  await menu(page, 'Add step', 'Compute a column');
  await field(page, 'Formula').fill('100 * value');
  await accept(page, 'Compute a column', 'Add step');

  writeFileSync(path, 'shop,2019,2020,2021\nA,1,2,5\nB,3,4,6\n');
  const refresh = () => button(page, 'Refresh from the file').click();
  if (host === 'electron') await refresh();
  else await running.choose(path, refresh).then(() => accept(page, /^Import/, 'Import'));
  await expect(cell(page, '600')).toBeVisible();
});

test('the grid reaches the last of a million rows, and of 500 columns', async ({ start, home }) => {
  const [tall, broad] = [join(home, 'tall.csv'), join(home, 'broad.csv')];
  const numbers = (length: number, spell: (place: number) => string) =>
    Array.from({ length }, (_, place) => spell(place));
  writeFileSync(
    tall,
    `id,year,y\n${numbers(1e6, (row) => `${Math.floor(row / 10)},${2000 + (row % 10)},${row}.5`).join('\n')}\n`,
  );
  writeFileSync(
    broad,
    numbers(200, (row) => numbers(500, (column) => (row ? `${row}.${column}1` : `v${column}`)).join()).join('\n'),
  );
  const running = await start();
  const { page } = running;

  await openData(running, tall);
  await accept(page, /^Import/, 'Import');
  await cell(page, '0.5').click();
  await page.keyboard.press('Control+End');
  await expect(cell(page, '999999.5')).toBeInViewport();
  await type(page, 'Go to row', '500000');
  await expect(cell(page, '499999.5')).toBeInViewport();
  expect(await grid(page).getByRole('row').count()).toBeLessThan(40);

  await openData(running, broad);
  await accept(page, /^Import/, 'Import');
  await pick(page, 'Go to column', 'v499');
  await expect(grid(page).getByRole('columnheader', { name: /^v499/ })).toBeInViewport();
  expect(await grid(page).getByRole('columnheader').count()).toBeLessThan(20);
  await picture(page, 'broad');
});
