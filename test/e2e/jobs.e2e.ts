import type { Page } from '@playwright/test';
import {
  button,
  choose,
  expect,
  field,
  headline,
  menu,
  openExample,
  pick,
  resultPane,
  test,
  treeItem,
  type,
} from './harness';

const runningJobs = (page: Page) => page.getByRole('list', { name: 'Running jobs' }).getByRole('listitem');
const title = (page: Page) => page.getByRole('heading', { level: 1 });

async function startLongRun(page: Page) {
  await choose(page, 'Standard errors', /Weighted/);
  // Otherwise the progress seen below could be that of this short run.
  await headline(page);
  await type(page, 'Bootstrap draws', '300000');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(runningJobs(page)).toHaveCount(1);
  await expect(runningJobs(page).getByRole('progressbar')).toHaveAttribute('aria-valuenow', /\d/, {
    timeout: 60_000,
  });
}

test('a long run shows progress, holds up no quick one, and can be cancelled', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'drdid');
  const name = (await title(page).textContent())!;
  await button(page, 'Duplicate').click();
  await expect(title(page)).toHaveText(`${name} 2`);
  await startLongRun(page);

  await treeItem(page, name).click();
  const before = await headline(page);
  await choose(page, 'Estimator', /regression/i);
  expect(await headline(page)).not.toBe(before);
  await expect(runningJobs(page)).toHaveCount(1);

  await treeItem(page, `${name} 2 stale`).click();
  await button(runningJobs(page), 'Cancel').click();
  await expect(runningJobs(page)).toHaveCount(0);
  await expect(resultPane(page)).toContainText('This result is stale');
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('a refusal stays when the run that it replaced ends after it', async ({ start, host }) => {
  test.skip(host === 'electron', 'Only under serve can an event be sent again.');
  const { page } = await start();
  await page.addInitScript(() => {
    window.EventSource = class extends EventSource {
      constructor(url) {
        super(url);
        this.addEventListener('message', ({ data }) => {
          if (JSON.parse(data).name === 'result') window.repeatResult = () => this.onmessage({ data });
        });
      }
    };
  });
  await page.reload();
  await openExample(page, 'csdid');
  await pick(page, 'Treatment', 'subsidy');
  await expect(page.getByRole('alert')).toContainText('holds only 0 and 1');

  const looked = page.waitForResponse((response) => /analyses\.stored/.test(response.request().postData() ?? ''));
  await page.evaluate(() => window.repeatResult());
  await looked;
  // Answers come in order, so by this one the page has the stored result.
  await menu(page, 'More actions', 'Star');
  await button(page, 'More actions').click();
  await expect(page.getByRole('menuitem', { name: 'Remove the star' })).toBeVisible();
  await expect(page.getByRole('alert')).toContainText('holds only 0 and 1');
});

test('an engine crash is reported and survived', async ({ start }) => {
  const app = await start();
  const { page } = app;
  await openExample(page, 'drdid');
  await startLongRun(page);

  process.kill(await app.enginePid(), 'SIGKILL');
  await expect(page.getByRole('alert')).toContainText('The engine stopped unexpectedly');
  await expect(field(page, 'Bootstrap draws')).toHaveValue('300000');

  await type(page, 'Bootstrap draws', '50');
  await page.keyboard.press('ControlOrMeta+Enter');
  await headline(page);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(resultPane(page)).toContainText(/weighted bootstrap/i);
  await expect(resultPane(page)).not.toContainText(/stale/i);
});
