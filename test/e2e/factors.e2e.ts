import { choose, expect, headline, openExample, resultPane, test } from './harness';

test('a panel with gaps gets its number of factors and its missing values', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'factor-em');
  expect(await headline(page)).toMatch(/^3 factors \(cross-validation\).*256 missing values imputed/);
  for (const title of ['Scree plot', 'Factor 3', 'Loadings on factor 3', 'Missing cells']) {
    await expect(resultPane(page).getByText(title, { exact: true }).first()).toBeVisible();
  }

  await choose(page, 'Number of factors', /IC3/);
  await expect(resultPane(page)).toContainText('chose 8, the most allowed', { timeout: 60_000 });
});
