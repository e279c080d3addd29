import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import { writeFolder } from '../../projects/export/files';
import { projectRoot } from '../support/shared';
import { button, choose, expect, field, headline, menu, openExample, pick, test, treeItem, type } from './harness';
import { onPath } from './harness/programs';

/** SHOTS=FOLDER keeps pictures of the screens. */
const shot = (page: Page, name: string) =>
  process.env.SHOTS && page.screenshot({ path: join(process.env.SHOTS, `${name}.png`) });
const preview = (page: Page) => page.getByRole('region', { name: 'Preview' });
const firstEstimates = (page: Page) => preview(page).locator('tbody tr').first().locator('td.numeric');

async function rename(page: Page, name: string) {
  await page.getByRole('heading', { level: 1 }).getByRole('button').click();
  await field(page, 'Name').fill(name);
  await field(page, 'Name').press('Enter');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
}

async function variant(page: Page, name: string, option: string, choice: RegExp) {
  await button(page, 'Duplicate').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(/ 2$/);
  await rename(page, name);
  await choose(page, option, choice);
  await headline(page);
}

test('three analyses become a table, a PDF report and a linked folder', async ({ start, home, host }) => {
  const app = await start();
  const { page } = app;
  await openExample(page, 'csdid');
  await rename(page, 'Baseline');
  await variant(page, 'Not yet', 'Control group', /Not yet/);
  await variant(page, 'Jackknife', 'Standard errors', /jackknife/);

  await test.step('a figure is saved at a chosen size', async () => {
    await menu(page, 'Export Event study', /Size, labels/);
    await type(page, 'Width (inches)', '4');
    await type(page, 'Vertical axis', 'Jobs <b> & {a|b}');
    await field(page, 'Format').selectOption('SVG');
    await shot(page, 'figure');
    const svg = readFileSync(await app.saved(() => button(page, 'Save…').click()), 'utf8');
    expect(svg).toContain('width="384"');
    expect(svg).toContain('Jobs &lt;b&gt; &amp; {a|b}');
  });

  await test.step('the table builder shows them side by side', async () => {
    await button(page, 'New table').click();
    await expect(firstEstimates(page)).toHaveCount(3);
    await type(page, 'Caption', 'Subsidies & jobs');
    await type(page, 'Group of column 2', 'Later adopters as controls');
    await type(page, 'Group of column 3', 'Later adopters as controls');
    await page
      .getByLabel(/^Name of /)
      .first()
      .fill('Wage subsidy_1');
    await type(page, 'Decimal places', '3');
    await expect(preview(page).getByRole('columnheader', { name: 'Later adopters as controls' })).toHaveAttribute(
      'colspan',
      '2',
    );
    await expect(firstEstimates(page).first()).toHaveText(/^0\.\d{3}\*{3}$/);
    await expect(preview(page)).toContainText(/Column \(3\): .*jackknife/);
    await shot(page, 'table');
    const latex = readFileSync(await app.saved(() => menu(page, 'Export', 'Save as LaTeX')), 'utf8');
    expect(latex).toContain('\\caption{Subsidies \\& jobs}');
    expect(latex).toContain('Wage subsidy\\_1');
    if (host === 'serve') {
      await menu(page, 'Export', 'Copy as LaTeX');
      await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(latex);
    }
  });

  await test.step('the table follows its analyses', async () => {
    const before = await firstEstimates(page).first().textContent();
    await treeItem(page, 'Baseline').click();
    await choose(page, 'Overall effect', /event times/);
    await treeItem(page, 'Estimates').click();
    await expect(firstEstimates(page)).toHaveCount(3);
    await expect(firstEstimates(page).first()).not.toHaveText(before!);
  });
  const estimate = (await firstEstimates(page).first().textContent())!.replaceAll('*', '');

  await test.step('the report is exported as PDF', async () => {
    await button(page, 'New report').click();
    await type(page, 'Title', 'Wage subsidies in Łódź');
    await button(page, 'Text').click();
    await type(page, 'Text', 'Employment rose by 7% <at least>.');
    await pick(page, 'Add a table', 'Effects by cohort');
    await expect(preview(page)).toContainText('Table 2.');
    await expect(preview(page)).toContainText("Callaway and Sant'Anna (2021)");
    await shot(page, 'report');
    const pdf = await app.saved(() => menu(page, 'Export', 'PDF'));
    expect(readFileSync(pdf, 'latin1')).toMatch(/^%PDF-[^]*%%EOF\s*$/);
    if (!onPath('pdftotext')) return;
    const text = execFileSync('pdftotext', ['-layout', pdf, '-'], { encoding: 'utf8' });
    for (const words of [
      'Wage subsidies in Łódź',
      'Subsidies & jobs',
      estimate,
      'Figure 1.',
      '7% <at least>',
      'References',
    ]) {
      expect(text).toContain(words);
    }
  });

  await test.step('a linked folder keeps its file names when an item is renamed', async () => {
    await menu(page, 'Export', /Linked Folder/);
    mkdirSync(join(home, 'paper'));
    const chooseFolder = () => button(page, 'Choose a folder…').click();
    await (host === 'electron' ? app.choose(join(home, 'paper'), chooseFolder) : chooseFolder());
    await pick(page, 'Add a number', 'Jackknife');
    await type(page, 'Command', 'MainEffect');
    await button(page, 'Update now').click();
    await expect(preview(page)).toContainText('\\input{tables/estimates}', { timeout: 60_000 });
    await shot(page, 'link');
    const folder = (await page.getByRole('region', { name: 'Settings' }).locator('.path').textContent())!;
    expect(readFileSync(join(folder, 'numbers.tex'), 'utf8')).toMatch(/\\MainEffect[^]*\\BaselineEstimate/);
    expect(existsSync(join(folder, 'figures/baseline--event-study.pdf'))).toBe(true);

    await page.getByLabel('Update after every change').check();
    await treeItem(page, 'Estimates').click();
    await rename(page, 'Main table');
    await type(page, 'Caption', 'Revised');
    const table = () => readFileSync(join(folder, 'tables/estimates.tex'), 'utf8');
    await expect.poll(table, { timeout: 60_000 }).toContain('\\caption{Revised}\\label{tab:estimates}');
  });
});

test('an analysis has R and Stata scripts, its data a balance table, and the project replicates', async ({
  start,
  host,
}) => {
  test.skip(host === 'electron', 'The desktop app differs only in asking for a folder.');
  const app = await start();
  const { page } = app;
  await openExample(page, 'regression');
  await menu(page, 'More actions', 'In R and Stata');
  await expect(page.getByRole('region', { name: 'R, with clubSandwich' })).toContainText('type = "CR2"');
  await shot(page, 'scripts');

  await button(page, 'New table').click();
  await field(page, 'Shows').selectOption('Balance before treatment');
  await expect(preview(page).getByRole('cell', { name: 'Log employment' })).toBeVisible();
  await button(page, 'Dark theme').click();
  await shot(page, 'balance');

  const archive = await app.saved(() => menu(page, 'Project menu', /Replication Folder/));
  const folder = join(dirname(archive), 'unpacked');
  await writeFolder(folder, new Map(Object.entries(unzipSync(readFileSync(archive)))));
  const printed = execFileSync(process.execPath, [join(projectRoot, 'main/cli/paneldesk.cjs'), 'replicate', folder]);
  expect(String(printed)).toMatch(/All \d+ numbers of 1 result agree/);
});
