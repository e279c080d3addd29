// The steps and numbers of docs/tutorial.md. `npm run docs:images` also rewrites the pictures in docs/images.

import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import UPNG from 'upng-js';
import { projectRoot } from '../support/shared';
import { button, expect, field, headline, importFile, menu, openExample, pick, test, treeItem } from './harness';

test.skip(({ host }) => host !== 'electron', 'The tutorial shows the desktop app.');

const PICTURE = { x: 0, y: 0, width: 1280, height: 760 };
const COLOURS = 256;
/** The bar at the bottom shows a temporary path, and is cut off. */
const STATUS_BAR = 30;

async function picture(page: Page, name: string) {
  if (test.info().config.updateSnapshots !== 'all') return;
  const path = join(projectRoot, 'docs/images', `${name}.png`);
  await page.mouse.move(PICTURE.width / 2, 2);
  await page.evaluate(() => (document.activeElement as HTMLElement).blur());
  await page.waitForTimeout(1500);
  const pixels = UPNG.toRGBA8(UPNG.decode(await page.screenshot({ clip: PICTURE })));
  writeFileSync(path, Buffer.from(UPNG.encode(pixels, PICTURE.width, PICTURE.height, COLOURS)));
  expect(statSync(path).size).toBeLessThan(150_000);
}

test('the tutorial goes from a Stata file to a report', async ({ start }) => {
  test.slow();
  const app = await start();
  const { page } = app;
  const main = page.getByRole('main');
  const analysis = page.getByRole('list', { name: 'Analyses' }).getByRole('button').first();
  await app.electron!.evaluate(
    ({ BrowserWindow }, [width, height]) => BrowserWindow.getAllWindows()[0].setContentSize(width, height),
    [PICTURE.width, PICTURE.height + STATUS_BAR],
  );

  await test.step('get the data', async () => {
    await openExample(page, 'csdid');
    await treeItem(page, /^A wage subsidy/).click();
    const file = await app.saved(() => menu(page, 'Export data', /Stata/));
    await menu(page, 'Project menu', 'Close Project');
    await importFile(app, file);
    await expect(field(page, 'Unit')).toContainText('county');
  });

  await test.step('declare the panel', async () => {
    await pick(page, 'First treated period', 'first_year');
    await pick(page, 'Outcome', 'log_jobs');
    await pick(page, 'Cluster', 'state');
    await page.getByRole('tab', { name: 'Design' }).click();
    await expect(main).toContainText('108 units are treated, in 3 cohorts');
    await picture(page, 'design');
  });

  await test.step('estimate', async () => {
    await button(main, 'New analysis').click();
    await expect(main).toContainText('108 treated at 3 dates');
    await main.getByText("Callaway-Sant'Anna", { exact: true }).click();
    await pick(page, 'Covariates', 'log_pop');
    await expect(button(page, 'Remove log_pop')).toBeVisible();
    expect(await headline(page)).toContain('0.0704 (95% interval 0.0461 to 0.0947)');
    await picture(page, 'analysis');
  });

  await test.step('test it', async () => {
    await button(page, 'Sensitivity').click();
    await expect(main).toContainText('first holds zero at M = 1.08', { timeout: 90_000 });
    await expect(main).toContainText('other estimators give', { timeout: 90_000 });
    await picture(page, 'sensitivity');
  });

  await test.step('vary it', async () => {
    await analysis.click();
    await button(page, 'Grid').click();
    for (const name of ['Covariates', 'Control group', 'Estimator', 'Overall effect'])
      await page.getByRole('checkbox', { name, exact: true }).check();
    await pick(page, 'With and without each of', 'income_growth');
    await button(page, 'Run 95 specifications').click();
    await expect(main).toContainText('Across 96 specifications, the median estimate is 0.0687', { timeout: 90_000 });
    await picture(page, 'curve');
  });

  await test.step('write it up', async () => {
    await button(page, 'New table').click();
    await expect(page.getByRole('region', { name: 'Preview' })).toContainText('ATT');
    expect(readFileSync(await app.saved(() => menu(page, 'Export', 'Save as LaTeX')), 'utf8')).toContain('\\toprule');
    await button(page, 'New report').click();
    await expect(page.getByRole('region', { name: 'Preview' })).toContainText('Figure 1.');
    await picture(page, 'report');
    expect(readFileSync(await app.saved(() => menu(page, 'Export', 'PDF')), 'latin1')).toMatch(/^%PDF/);
  });
});
