import { methods } from '../../engine';
import { button, choose, expect, field, headline, menu, openExample, pick, resultPane, test, type } from './harness';

test.skip(({ host }) => host === 'electron', 'The form is the same under serve.');

test('every method’s worked example opens with a result and its whole form', async ({ start }) => {
  test.slow();
  const { page } = await start();
  for (const { id } of methods) {
    await openExample(page, id);
    await button(page, /^More options/).click();
    await expect(field(page, 'Random seed'), id).toBeVisible();
    await expect(resultPane(page).getByRole('heading', { level: 2 }), id).not.toHaveText(/^$|^Fill in|NaN|undefined/);
    await expect(page.getByRole('alert'), id).toHaveCount(0);
    await menu(page, 'Project menu', 'Worked Examples');
  }
});

test('a bad number is refused in place, and a refusal is mended by its remedy', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'csdid');
  const before = await headline(page);
  await button(page, 'More options').click();
  await type(page, 'Confidence level', '0,9');
  await expect(page.getByRole('alert')).toContainText('above 0 and below 1, with a point for decimals');
  expect(await headline(page)).toBe(before);
  await type(page, 'Confidence level', '0.9');
  expect(await headline(page)).toContain('90%');
  await button(page, 'Back to the default').last().click();
  await expect(field(page, 'Confidence level')).toHaveValue('0.95');

  await pick(page, 'Treatment', 'subsidy');
  await expect(page.getByRole('alert')).toContainText('holds only 0 and 1');
  await button(page, 'Use it as the treatment indicator').click();
  expect(await headline(page)).toBe(before);
});

test('a list of records, holding a list of maps, is filled in', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'regression');
  await button(page, /^More options/).click();
  await page.getByRole('group', { name: 'Joint tests', exact: true }).getByRole('button').click();
  await expect(resultPane(page)).toContainText('Fill in “Joint tests”');
  await type(page, 'Name', 'Equal slopes');
  await page.getByRole('group', { name: 'Restrictions', exact: true }).getByRole('button').click();
  await pick(page, 'Restrictions 1: add a term', 'subsidy');
  await pick(page, 'Restrictions 1: add a term', 'income_growth');
  await type(page, 'Restrictions 1: income_growth', '-1');
  await expect(
    resultPane(page)
      .getByRole('cell', { name: /Equal slopes/ })
      .first(),
  ).toBeVisible();
});

test('pasted estimates and their covariance are an input', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'honest-did');
  const before = await headline(page);
  const form = page.getByRole('form', { name: 'Specification' });
  await form.getByRole('combobox').first().selectOption({ index: 1 });
  const boxes = form.getByRole('group', { name: 'Variables' }).getByRole('textbox');
  const rows = ['0.01\t0\t0', '0\t0.01\t0', '0\t0\t0.01'].join('\n');
  for (const [place, text] of ['-3, -2, 0', '0.01 -0.02 1', rows].entries()) {
    await boxes.nth(place).fill(text);
    await boxes.nth(place).blur();
  }
  expect(await headline(page)).not.toBe(before);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(resultPane(page)).not.toContainText('stale');
});

test('a donor is left out by clicking it, and the treated unit can be picked by hand', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'synthetic-control');
  const before = await headline(page);
  const weights = page.getByRole('figure').filter({ hasText: 'Click a unit' }).first();
  await weights.scrollIntoViewIfNeeded();
  const label = weights.locator('svg text[text-anchor=end]').first();
  const donor = (await label.textContent())!;
  await label.click({ force: true });
  await expect(button(page, `Remove ${donor}`)).toBeVisible();
  expect(await headline(page)).not.toBe(before);
  await button(page, 'Put it back').click();
  expect(await headline(page)).toBe(before);

  await choose(page, 'How treatment is given', /Pick units/);
  await pick(page, 'Treated units', donor);
  await field(page, 'Treated from').click();
  await page.getByRole('listbox').getByRole('option').nth(-5).click();
  expect(await headline(page)).not.toBe(before);
  await expect(resultPane(page)).toContainText(`Treatment was assigned to ${donor}`);
});

test('estimated factors are saved as data', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'factor-em');
  const before = await headline(page);
  await button(page, /^Save into the data/).click();
  await button(page, 'Add to this data set').click();
  await expect(page.getByRole('status').last()).toContainText(/Saved \d+ columns/);
  expect(await headline(page)).toBe(before);
  await field(page, 'Value').click();
  await expect(
    page
      .getByRole('listbox')
      .getByRole('option', { name: /factor/i })
      .first(),
  ).toBeVisible();
  await page.keyboard.press('Escape');
  await button(page, 'Save as a new data set').click();
  await expect(page.getByRole('list', { name: 'Data', exact: true }).getByRole('listitem')).toHaveCount(2);
});
