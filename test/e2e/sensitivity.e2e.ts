import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { findMethod, runSpec } from '../../engine';
import { rounded } from '../../engine/contract/wording';
import { dataToCsv } from '../../projects/export/data-csv';
import { readTable } from '../../projects/import';
import { hasShared, sharedPath } from '../support/shared';
import { button, choose, expect, field, headline, menu, newAnalysis, openPanel, pick, test, treeItem } from './harness';

const tab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
const slider = (page: Page) => page.getByRole('slider', { name: 'Bound M' });

/** Medicaid expansion; without it, the simulated panel of the worked example. */
function study(home: string) {
  if (hasShared) {
    return {
      path: sharedPath('data/medicaid-expansion.csv'),
      outcome: 'dins',
      unit: 'state',
      time: 'year',
      cohort: 'expansion',
    };
  }
  const path = join(home, 'subsidies.csv');
  writeFileSync(path, dataToCsv(findMethod('csdid').exampleData()));
  return { path, outcome: 'log_jobs', unit: 'county', time: 'year', cohort: 'first_year' };
}

test('the slider finds where an effect breaks down, and the dashboard is there on reopening', async ({
  start,
  home,
}) => {
  const { path, ...columns } = study(home);
  const { outcome, ...declared } = columns;
  const input = { spec: { method: 'csdid', columns } };
  const direct = await runSpec(
    { method: 'honest-did', input, options: { restriction: 'relative' } },
    await readTable(path),
  );
  const breakdown = direct.scalars.breakdown as number;

  const app = await start();
  const { page } = app;
  await openPanel(app, path, declared);
  await newAnalysis(page, "Callaway-Sant'Anna");
  await pick(page, 'Outcome', outcome);
  await headline(page);
  await button(page.getByRole('main'), 'Sensitivity').click();
  await expect(page.getByRole('region', { name: 'Inference' })).toContainText('reject a zero effect', {
    timeout: 60_000,
  });

  await test.step('the interval takes in zero as the slider passes the breakdown value', async () => {
    await tab(page, 'Parallel trends');
    await expect(field(page, 'Breakdown value')).toContainText(`first holds zero at M = ${rounded(breakdown)}`);
    await slider(page).press('End');
    const step = Number(await slider(page).getAttribute('aria-valuetext')) / 100;
    await slider(page).fill(String(Math.floor(breakdown / step)));
    await expect(field(page, 'Robust interval')).toContainText('which excludes zero');
    await slider(page).press('ArrowRight');
    await expect(field(page, 'Robust interval')).toContainText('which holds zero');
    await expect(
      page.getByRole('img', { name: `trends allowed at M = ${rounded(step * Math.ceil(breakdown / step))}` }),
    ).toBeVisible();
  });
  const reading = await field(page, 'Robust interval').textContent();

  await test.step('calibration streams and can be stopped', async () => {
    await tab(page, 'Calibration');
    await field(page, 'Placebo laws').fill('50000');
    await button(page, 'Run').click();
    await expect(page.getByRole('table', { name: 'Size and power on placebo laws' })).toContainText(
      'Cluster jackknife',
      { timeout: 90_000 },
    );
    await expect(page.getByText(/From \d+ of 50000 runs/).first()).toBeVisible();
    expect(await page.getByText(/Stopped after/).count()).toBe(0);
    await button(page, 'Stop Calibration').click();
    await expect(page.getByText(/^Stopped after \d+ of 50000 runs/).first()).toBeVisible();
  });

  const report = readFileSync(await app.saved(() => menu(page, 'Export', /HTML|Web/)), 'utf8');
  expect(report).toContain(reading);
  await app.quit();

  const again = (await start()).page;
  if (!(await treeItem(again, "Callaway-Sant'Anna").count()))
    await again
      .getByRole('button', { name: /^(medicaid|subsidies)/ })
      .first()
      .click();
  await treeItem(again, "Callaway-Sant'Anna").last().click();
  await tab(again, 'Parallel trends');
  await expect(field(again, 'Robust interval')).toHaveText(reading!);
  await expect(again.getByRole('img', { name: /trends allowed/ }).locator('svg')).toBeVisible();

  await test.step('estimates from elsewhere can be pasted', async () => {
    await button(again, 'Paste estimates…').click();
    await field(again, 'Periods').fill('-2:0');
    await field(again, 'Estimates').fill('0.1 5');
    await field(again, 'Covariance matrix').fill('1\n0 1');
    await button(again, 'Use these').click();
    await choose(again, 'Allowed violations', /in each period/);
    // The bias must cover the estimate of 5, less the hybrid test's one-sided critical value of 1.668.
    await expect(field(again, 'Breakdown value')).toContainText('M = 3.33');
  });
});
