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

const analyses = (page: Page) => page.getByRole('list', { name: 'Analyses' }).getByRole('listitem');

async function answer(page: Page, entry: string, text: string) {
  await menu(page, 'More actions', entry);
  await page.getByRole('dialog').getByRole('combobox').fill(text);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
}

test('analyses are named, filed, tagged, starred, annotated, found, deleted and brought back', async ({ start }) => {
  const app = await start();
  const { page } = app;
  await openExample(page, 'csdid');
  await answer(page, 'Rename', 'Main');
  await button(page, 'Duplicate').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Main 2');
  await answer(page, 'Move to a folder', 'Appendix');
  await answer(page, 'Tags', 'referee, round two');
  await menu(page, 'More actions', 'Star');
  await menu(page, 'More actions', 'Add a note');
  await type(page, 'Note', 'Asked for by the editor');
  await expect(analyses(page)).toHaveText(['Main', /Appendix/, 'Main 2']);

  const search = page.getByRole('searchbox', { name: /^Search names/ });
  for (const words of ['referee', 'editor', 'starred', 'appendix log_pop']) {
    await search.fill(words);
    await expect(analyses(page)).toHaveText([/Appendix/, 'Main 2']);
  }
  await search.clear();

  await treeItem(page, /^Main 2/).press('Delete');
  await expect(analyses(page)).toHaveText(['Main']);
  await button(page.getByRole('status'), 'Undo').click();
  await treeItem(page, /^Main 2/).click();
  await button(page, 'Dark theme').click();
  await app.quit();

  const reopened = (await start()).page;
  await reopened.getByRole('button', { name: /^Worked examples/ }).click();
  await expect(field(reopened, 'Note')).toHaveValue('Asked for by the editor');
  await expect(reopened.getByText('round two')).toBeVisible();
  await expect(reopened.locator('html')).toHaveAttribute('data-theme', 'dark');
});

test('an earlier run can be restored, and one action refreshes what a change of the data made stale', async ({
  start,
}) => {
  const { page } = await start();
  await openExample(page, 'csdid');
  const first = await headline(page);
  await choose(page, 'Control group', /Not yet/);
  expect(await headline(page)).not.toBe(first);
  await menu(page, 'More actions', 'Earlier runs');
  await button(page.getByRole('listitem').filter({ hasText: 'Control group: Never treated' }), 'Restore').click();
  expect(await headline(page)).toBe(first);

  await page.getByRole('list', { name: 'Data', exact: true }).getByRole('button').click();
  await pick(page, 'Treatment indicator', 'subsidy');
  await expect(analyses(page)).toContainText('stale');
  await button(page, 'Refresh 1 stale').click();
  await expect(analyses(page)).not.toContainText('stale');
  await analyses(page).getByRole('button').click();
  await expect(field(page, 'Treatment')).toContainText('subsidy');
  await expect(resultPane(page)).toContainText(first);
});

test('dragging an item puts it before another, and Undo puts it back', async ({ start }) => {
  const { page } = await start();
  await openExample(page, 'csdid');
  await button(page, 'Duplicate').click();
  const entries = analyses(page).getByRole('button');
  const names = ["Callaway-Sant'Anna", "Callaway-Sant'Anna 2"];
  await expect(entries).toHaveText(names);
  await entries.last().dragTo(entries.first());
  await expect(entries).toHaveText([...names].reverse());
  await button(page, /^Undo/).click();
  await expect(entries).toHaveText(names);
});
