import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { button, expect, field, headline, openExample, test, treeItem } from './harness';

async function expectNoSeriousFinding(page: Page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html.slice(0, 160)).slice(0, 3)}`)).toEqual(
    [],
  );
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ start, host }) => {
    test.skip(host === 'electron', 'The page is the same under serve.');
    const { page } = await start();
    await page.emulateMedia({ colorScheme });
    await expect(button(page, 'Open data…')).toBeVisible();
    await expectNoSeriousFinding(page);
    await openExample(page, 'csdid');
    await button(page, 'More options').click();
    await field(page, 'Covariates').click();
    await expectNoSeriousFinding(page);
    await page.keyboard.press('Escape');
    await button(page, 'Grid').click();
    await page.getByRole('checkbox', { name: 'Control group', exact: true }).check();
    await button(page, 'Run 1 specification').click();
    await field(page, 'Specification curve').hover();
    await expectNoSeriousFinding(page);
    await button(page, 'Run on a cluster…').click();
    await expectNoSeriousFinding(page);
    await page.keyboard.press('Escape');
    await treeItem(page, "Callaway-Sant'Anna").click();
    for (const opener of ['Compare', 'New table', 'New report', 'New analysis', 'Help']) {
      await button(page, opener).click();
      await expect(page.getByRole('heading', { level: 1 })).not.toHaveText("Callaway-Sant'Anna");
      await expectNoSeriousFinding(page);
    }
  });
}

test('an analysis can be made, changed and undone by keyboard alone', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'csdid');
  await page.keyboard.press('ControlOrMeta+K');
  await page.keyboard.type("callaway-sant'anna");
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText("Callaway-Sant'Anna 2");
  const plain = await headline(page);

  const covariates = field(page, 'Covariates');
  for (let tabs = 0; tabs < 60 && !(await covariates.evaluate((box) => box === document.activeElement)); tabs++) {
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('Enter');
  await page.keyboard.type('population');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Escape');
  await expect(covariates).toBeFocused();
  const adjusted = await headline(page);
  expect(adjusted).not.toBe(plain);

  await page.keyboard.press('ControlOrMeta+Z');
  await expect(button(page, 'Remove log_pop')).toBeHidden();
  expect(await headline(page)).toBe(plain);
  await page.keyboard.press('ControlOrMeta+Shift+Z');
  await expect(button(page, 'Remove log_pop')).toBeVisible();
  expect(await headline(page)).toBe(adjusted);
});
