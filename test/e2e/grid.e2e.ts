import { join } from 'node:path';
import { button, expect, field, headline, openExample, pick, test, treeItem } from './harness';

test('from an analysis to a grid, its curve and one opened specification', async ({ start, home }) => {
  const first = await start();
  let { page } = first;
  await openExample(page, 'csdid');
  await button(page, 'Grid').click();
  for (const name of ['Covariates', 'Control group', 'Estimator', 'Overall effect']) {
    await page.getByRole('checkbox', { name, exact: true }).check();
  }
  await pick(page, 'With and without each of', 'income_growth');
  // The analysis itself is one of the 96, and is not run again.
  await button(page, 'Run 95 specifications').click();
  const heading = () => page.getByRole('region', { name: 'Curve' }).getByRole('heading', { level: 2 });
  await expect(heading()).toContainText('Across 96 specifications, the median estimate is 0.0');

  await button(page, 'Not yet treated').click();
  await expect(heading()).toContainText('Across 48 specifications');
  await button(page, 'Show all').click();
  const box = (await field(page, 'Specification curve').boundingBox())!;
  await page.mouse.move(box.x + 1, box.y + 50);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 4 - 2, box.y + 50);
  await page.mouse.up();
  await expect(heading()).toContainText('Across 24 specifications');
  await first.quit();

  ({ page } = await start(join(home, 'projects', 'Worked examples.paneldesk')));
  await treeItem(page, /grid$/).click();
  await expect(button(page, 'All run')).toBeDisabled();
  const curve = field(page, 'Specification curve');
  await curve.press('End');
  const [highest] = (await curve.getAttribute('aria-valuetext'))!.split(' ');
  await curve.click({ position: { x: (await curve.boundingBox())!.width - 2, y: 50 } });
  expect(await headline(page)).toContain(`is ${highest} `);
});
