import { hasShared, sharedPath } from '../support/shared';
import { button, expect, headline, newAnalysis, openPanel, pick, resultPane, test } from './harness';

test('weather stations are grouped by their curves, and the saved groups are used again', async ({ start }) => {
  test.skip(!hasShared, 'Needs data/uk-stations.csv from the shared folder.');
  const app = await start();
  const { page } = app;
  await openPanel(app, sharedPath('data/uk-stations.csv'), { unit: 'station', time: 'month' });
  const specify = async () => {
    await newAnalysis(page, 'share a quantile curve');
    await pick(page, 'Outcome', 'tmax_adj');
    await pick(page, 'Covariates', 'sun_adj');
  };

  await specify();
  await button(page, /^Run/).first().click();
  await expect(resultPane(page)).toContainText('4 groups', { timeout: 90_000 });
  expect(await headline(page)).toMatch(/^At quantile 0.5, 4 groups of 8, .*least SIC/);
  for (const title of ['Group curves at quantile 0.5', 'SIC along the penalty path', 'Merge tree']) {
    await expect(resultPane(page).getByText(title, { exact: true }).first()).toBeVisible();
  }
  await expect(page.getByRole('table', { name: 'Membership', exact: true })).toContainText('armagh');
  await button(page, /^Save into the data/).click();
  await button(page, 'Add to this data set').click();
  await expect(page.getByRole('status').last()).toContainText(/Saved/);

  await specify();
  await pick(page, 'Known groups', 'group_q50');
  await button(page, /^Run/).first().click();
  await expect(resultPane(page)).toContainText(/4 groups of 8, .* as given/, { timeout: 90_000 });
});
