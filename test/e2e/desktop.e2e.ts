import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, expect, headline, menu, openExample, type Running, test } from './harness';
import { electronCommand } from './harness/hosts';

test.skip(({ host }) => host !== 'electron', 'Only the desktop app has these.');

const clickMenu = ({ electron }: Running, id: string) =>
  electron!.evaluate(({ Menu }, wanted) => Menu.getApplicationMenu()!.getMenuItemById(wanted)!.click(), id);

test('native menus act, Save As moves the file, and the window comes back as it was left', async ({ start, home }) => {
  const app = await start();
  await openExample(app.page, 'csdid');
  await clickMenu(app, 'duplicate');
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText(/ 2$/);
  const moved = await app.saved(() => clickMenu(app, 'saveAs'));
  await expect(app.page.getByRole('contentinfo')).toContainText(moved);
  expect(readdirSync(join(home, 'projects'))).toEqual([]);
  await app.electron!.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.setZoomLevel(-1));
  await app.page.getByRole('separator', { name: 'Resize the form' }).press('ArrowRight');
  await clickMenu(app, 'toggleSidebar');
  await expect(app.page.getByRole('navigation')).toBeHidden();
  await app.quit();

  const { page, electron } = await start(moved);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(/ 2$/);
  await expect(page.getByRole('navigation')).toBeHidden();
  await expect(page.getByRole('separator', { name: 'Resize the form' })).toHaveAttribute('aria-valuenow', '328');
  expect(
    await electron!.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.getZoomLevel()),
  ).toBe(-1);
});

test('a file on the command line that is no project is refused by name, and a dropped one opens', async ({
  start,
  home,
}) => {
  const [wrong, data] = [join(home, 'notes.paneldesk'), join(home, 'dropped.csv')];
  writeFileSync(wrong, 'These are not the pages of a database.'.repeat(20));
  writeFileSync(data, 'firm,year,sales\n1,2001,3.5\n1,2002,4.5\n2,2001,1.5\n2,2002,2.5\n');
  const { page } = await start(wrong);
  await expect(page.getByRole('alert')).toContainText('"notes.paneldesk" is not a Paneldesk project');

  const input = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await input.send('Input.dispatchDragEvent', {
      type,
      x: 400,
      y: 300,
      data: { items: [], files: [data], dragOperationsMask: 1 },
    });
  }
  await button(page.getByRole('dialog'), 'Import').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('dropped');
});

test('a table reaches the clipboard', async ({ start }) => {
  const app = await start();
  await openExample(app.page, 'csdid');
  await headline(app.page);
  await menu(app.page, /^Export Average effect/, /^Copy as LaTeX/);
  await expect.poll(() => app.electron!.evaluate(({ clipboard }) => clipboard.readText())).toContain('\\toprule');
});

test('a closed project comes back from Open Recent, and from a second start with its file', async ({ start, home }) => {
  const app = await start();
  const title = app.page.getByRole('heading', { level: 1 });
  await openExample(app.page, 'csdid');
  const { executablePath, args, env } = electronCommand(home, join(home, 'projects', 'Worked examples.paneldesk'));
  const openRecent = () =>
    app.electron!.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()!.getMenuItemById('recent')!.submenu!.items[0].click(),
    );
  const doubleClick = () => execFileSync(executablePath!, args, { env, stdio: 'ignore' });
  for (const reopen of [openRecent, doubleClick]) {
    await clickMenu(app, 'closeProject');
    await expect(title).toHaveText('Paneldesk');
    await reopen();
    await expect(title).toHaveText("Callaway-Sant'Anna");
  }
});
