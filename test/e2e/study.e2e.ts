import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findMethod, runSpec } from '../../engine';
import { rounded } from '../../engine/contract/wording';
import { dataToCsv } from '../../projects/export/data-csv';
import { hasShared, sharedPath } from '../support/shared';
import {
  button,
  choose,
  expect,
  headline,
  menu,
  newAnalysis,
  openPanel,
  pick,
  resultPane,
  test,
  treeItem,
} from './harness';

const csdid = findMethod('csdid');

/** The county minimum-wage data, with the estimate of R's did; without it, the simulated panel of the worked example. */
async function study(home: string) {
  if (hasShared) {
    return {
      path: sharedPath('data/mpdta.csv'),
      outcome: 'lemp',
      covariate: 'lpop',
      cohort: 'first_treat',
      estimate: '0.0418',
    };
  }
  const path = join(home, 'subsidies.csv');
  writeFileSync(path, dataToCsv(csdid.exampleData()));
  const { tables } = await runSpec({ method: 'csdid', ...csdid.example.spec }, csdid.exampleData());
  const estimate = rounded(tables.effect![0].estimate as number);
  return { path, outcome: 'log_jobs', covariate: 'log_pop', cohort: 'first_year', estimate };
}

test('a staggered study goes from a CSV file to a LaTeX table, and is all there on reopening', async ({
  start,
  home,
}) => {
  const { path, outcome, covariate, cohort, estimate } = await study(home);
  const app = await start();
  const { page } = app;
  await openPanel(app, path, { unit: 'county', time: 'year', cohort });

  await newAnalysis(page, "Callaway-Sant'Anna");
  await pick(page, 'Outcome', outcome);
  await pick(page, 'Covariates', covariate);
  await pick(page, 'Cluster', 'state');
  await expect(resultPane(page).getByRole('columnheader', { name: '95% uniform band' }).first()).toBeVisible();
  await choose(page, 'Standard errors', /jackknife/);
  const first = await headline(page);
  expect(first).toContain(estimate);
  await expect(page.getByRole('img', { name: 'Event study' })).toContainText('Periods since treatment');
  await expect(page.getByRole('table', { name: 'Effects by cohort', exact: true })).toBeVisible();
  const leaveOneOut = page.getByRole('img', { name: 'Leaving out one cluster' });
  await leaveOneOut.scrollIntoViewIfNeeded();
  await expect(leaveOneOut.locator('svg')).toBeVisible();
  const provenance = await resultPane(page)
    .getByText(/with seed 1/)
    .textContent();

  await button(page, 'Duplicate').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText("Callaway-Sant'Anna 2");
  await choose(page, 'Control group', /Not yet/);
  const second = await headline(page);
  expect(second).not.toBe(first);

  await treeItem(page, "Callaway-Sant'Anna").click();
  await treeItem(page, "Callaway-Sant'Anna 2").click({ modifiers: ['ControlOrMeta'] });
  await expect(page.getByRole('table', { name: 'What differs' }).locator('tbody tr')).toHaveText([
    /Control group\s*Never treated\s*Not yet treated/,
  ]);
  const latex = readFileSync(await app.saved(() => menu(page, 'Export table', /^(Save as )?LaTeX/)), 'utf8');
  expect(latex).toContain('\\toprule');
  expect(latex).toMatch(/\(1\).*&.*\(2\)/);
  expect(latex).toMatch(/jackknife/i);
  await app.quit();

  const files = readdirSync(join(home, 'projects'));
  expect(files).toEqual([expect.stringMatching(/\.paneldesk$/)]);
  const reopened = (await start(join(home, 'projects', files[0]))).page;
  await treeItem(reopened, "Callaway-Sant'Anna 2").click();
  expect(await headline(reopened)).toBe(second);
  await treeItem(reopened, "Callaway-Sant'Anna").click();
  expect(await headline(reopened)).toBe(first);
  // A new run would have another duration.
  await expect(resultPane(reopened).getByText(/with seed 1/)).toHaveText(provenance!);
});
