import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findMethod } from '../../engine';
import { dataToCsv } from '../../projects/export/data-csv';
import { hasShared, sharedPath } from '../support/shared';
import { button, expect, headline, newAnalysis, openPanel, pick, resultPane, type Running, test } from './harness';

/** Opens the lines of a CSV file, and picks the treated unit and date in a new synthetic DiD. */
async function startStudy(app: Running, home: string, lines: string[], study: Record<string, string>) {
  const { page } = app;
  const path = join(home, 'panel.csv');
  writeFileSync(path, lines.join('\n'));
  await openPanel(app, path, { unit: study.unit, time: 'year' });
  await newAnalysis(page, 'Synthetic difference-in-differences');
  await pick(page, 'Outcome', study.outcome);
  await page.getByRole('radio', { name: 'Pick units' }).check();
  await pick(page, 'Treated units', study.treated);
  await pick(page, 'Treated from', study.start);
}

test('Proposition 99 is set up by clicking, and its donors are chosen from the plot and the list', async ({
  start,
  home,
}) => {
  test.skip(!hasShared, 'The Proposition 99 data are not at hand.');
  const app = await start();
  const { page } = app;
  const withoutTreatment = readFileSync(sharedPath('data/california-prop99.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.slice(0, line.lastIndexOf(',')));
  await startStudy(app, home, withoutTreatment, {
    unit: 'state',
    outcome: 'packs',
    treated: 'California',
    start: '1989',
  });
  const finding = resultPane(page).getByRole('heading', { level: 2 });
  await expect(finding).toContainText(/California is [-−]15\.6 /);
  await expect(page.getByRole('table', { name: 'Average effect on the treated', exact: true })).toContainText('9.37');
  for (const name of [
    'Observed and synthetic',
    'Time weights',
    'Gap',
    'Fit before treatment',
    'Placebos in space',
    'Donor weights',
  ]) {
    const figure = page.getByRole('img', { name, exact: true });
    await figure.scrollIntoViewIfNeeded();
    await expect(figure.locator('svg')).toBeVisible();
  }

  await page.getByRole('img', { name: 'Donor weights' }).getByText('Nevada').click({ force: true });
  await expect(page.getByText(/Left out Nevada/)).toBeVisible();
  await expect(resultPane(page)).toContainText('of 37 donors in use');
  expect(await headline(page)).not.toMatch(/[-−]15\.6 /);
  await button(page, 'Put it back').click();
  await expect(finding).toContainText(/[-−]15\.6 /);

  await pick(page, 'Donor pool', 'Colorado', 'Montana', 'Nevada', 'Utah');
  await expect(resultPane(page)).toContainText('of 4 donors in use');
});

test('a hole in the panel is named, and either remedy is one click', async ({ start, home }) => {
  const app = await start();
  const { page } = app;
  const lines = Buffer.from(dataToCsv(findMethod('sdid').exampleData()))
    .toString()
    .trim()
    .split('\n');
  const holed = lines.filter((line) => !/^"?Region 07"?,1994,/.test(line));
  await startStudy(app, home, holed, { unit: 'region', outcome: 'energy', treated: 'Region 01', start: '2012' });
  await expect(resultPane(page)).toContainText(/Region 07. has no row in 1994/);

  await button(page, 'Drop Region 07').click();
  await expect(resultPane(page)).toContainText('of 23 donors in use');
  await button(page, /^Undo/).first().click();
  await button(page, 'Shorten the window to 1995–2019').click();
  await expect(resultPane(page)).toContainText('of 24 donors in use');
});
