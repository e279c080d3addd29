import { button, choose, expect, field, headline, openExample, resultPane, test, type } from './harness';

const slopeIn = (sentence: string) => Number(/coefficient on openness is ([\d.]+)/.exec(sentence)![1]);

test('a rule finds the factors that fixed effects miss, and they are saved as columns', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'ife');
  const withFactors = await headline(page);
  expect(withFactors).toMatch(/^With 2 common factors.*long-run effect/);
  expect(slopeIn(withFactors)).toBeCloseTo(0.5, 1);
  for (const title of ['Response to a permanent unit rise in openness', 'Scree plot', 'Factor 2', 'Missing cells']) {
    await expect(resultPane(page).getByText(title, { exact: true }).first()).toBeVisible();
  }

  await button(page, /^Save into the data/).click();
  await button(page, 'Add to this data set').click();
  await expect(page.getByRole('status').last()).toContainText('Saved 4 columns');

  await choose(page, 'Number of factors', /A number/);
  await expect(field(page, 'Number of factors: A number')).toBeVisible();
  await type(page, 'Number of factors: A number', '0');
  await expect(resultPane(page)).toContainText('With no common factor', { timeout: 60_000 });
  expect(slopeIn(await headline(page))).toBeGreaterThan(0.7);
});
