import { hasShared, sharedPath } from '../support/shared';
import {
  button,
  choose,
  expect,
  field,
  headline,
  newAnalysis,
  openExample,
  openPanel,
  pick,
  resultPane,
  test,
} from './harness';

test('FRED-QD has more factors near its centre than in its tails', async ({ start }) => {
  test.skip(!hasShared, 'The FRED-QD data are not at hand.');
  const app = await start();
  const { page } = app;
  await openPanel(app, sharedPath('data/fred-qd-1960-2019.csv'), { unit: 'series', time: 'quarter' });
  await newAnalysis(page, 'Quantile factor analysis');
  await field(page, 'Standardize the series').check();
  await choose(page, 'Quantile', /Several/);
  await field(page, 'Quantile: Several').fill('0.1, 0.25, 0.9');
  await field(page, 'Quantile: Several').blur();
  await pick(page, 'Value', 'value');

  const finding = resultPane(page).getByRole('heading', { level: 2 });
  await expect(finding).toContainText('2, 4 and 2 factors at quantiles 0.1, 0.25 and 0.9', { timeout: 120_000 });
  await expect(finding).toContainText(/least of factor 1 at 0\.9 \(3\d/);
  for (const name of ['Number of factors across quantiles', 'Factor 4', 'R² on the principal components']) {
    const figure = page.getByRole('img', { name, exact: true });
    await figure.scrollIntoViewIfNeeded();
    await expect(figure.locator('svg')).toBeVisible();
  }
  await button(page, /^Save into the data/).click();
  await expect(resultPane(page)).toContainText('factor1_q90');
});

test('the penalty path names its criterion and marks its choice', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'latent-quantile');
  expect(await headline(page)).toMatch(/At quantiles 0\.2, 0\.5 and 0\.8 .*chosen by BIC/);
  const path = page.getByRole('img', { name: /τ = 0\.2/ }).nth(1);
  await path.scrollIntoViewIfNeeded();
  await expect(path).toContainText('Least BIC');
});
