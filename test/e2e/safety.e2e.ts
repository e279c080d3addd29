import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { countySubsidies } from '../../engine/methods/did/example-data';
import { dataToCsv } from '../../projects/export/data-csv';
import {
  button,
  expect,
  field,
  headline,
  menu,
  newAnalysis,
  openExample,
  openPanel,
  pick,
  resultPane,
  test,
  type,
} from './harness';

const MARKUP = '<img src=x class=planted><b class=planted>x</b>';

test('the app asks for nothing outside itself, and its page cannot', async ({ start }) => {
  let visits = 0;
  const standIn = createServer((_, response) => response.end(String(++visits))).listen(0, '127.0.0.1');
  await once(standIn, 'listening');
  const outside = `http://127.0.0.1:${(standIn.address() as AddressInfo).port}/`;
  const { page, electron } = await start();
  const requested: string[] = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.reload();
  await openExample(page, 'csdid');
  await button(page, 'Help').click();
  await expect(page.getByRole('heading', { name: 'References' })).toBeVisible();
  const own = page.url();
  expect(requested.length).toBeGreaterThan(2);
  expect(requested.filter((url) => !url.startsWith(own))).toEqual([]);

  const outcomes = await page.evaluate(async (url) => {
    const load = (tag: string) =>
      new Promise((resolve) => {
        const events = { onload: () => resolve('loaded'), onerror: () => resolve('refused') };
        document.head.append(Object.assign(document.createElement(tag), { src: url, ...events }));
      });
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    const fetched = await fetch(url, { mode: 'no-cors' }).then(
      () => 'loaded',
      () => 'refused',
    );
    return [fetched, await load('img'), await load('script'), 'ran' in window ? 'loaded' : 'refused'];
  }, outside);
  expect(outcomes).toEqual(['refused', 'refused', 'refused', 'refused']);

  if (electron) {
    expect(await page.evaluate((url) => open(url) === null, outside)).toBe(true);
    await page.evaluate((url) => void (location.href = url), outside);
    expect(
      await electron.evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows().map((window) => window.webContents.getURL()),
      ),
    ).toEqual([own]);
  }
  standIn.close();
  expect(visits).toBe(0);
});

test('markup in a column, a unit, a name, a tag or a note stays text', async ({ start, home }) => {
  const { rows, columns } = countySubsidies();
  const marked = columns.map((column) => {
    if (column.name === 'log_jobs') return { ...column, name: MARKUP };
    if (column.name !== 'state' || column.kind !== 'number') return column;
    const levels = Array.from({ length: 41 }, (_, state) => `${state}${MARKUP}`);
    return { kind: 'text' as const, name: 'state', codes: Int32Array.from(column.values), levels };
  });
  const path = join(home, 'marked.csv');
  writeFileSync(path, dataToCsv({ rows, columns: marked }));
  const app = await start();
  const { page } = app;
  await page.evaluate(() => {
    const look = () => document.querySelector('.planted') && document.body.setAttribute('data-planted', '');
    new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
  });

  await openPanel(app, path, { unit: 'county', time: 'year', cohort: 'first_year' });
  await newAnalysis(page, "Callaway-Sant'Anna");
  await pick(page, 'Outcome', MARKUP);
  await pick(page, 'Cluster', 'state');
  await field(page, 'Standard errors').selectOption({ label: 'Cluster jackknife' });
  await headline(page);
  await expect(page.getByRole('img', { name: 'Event study' })).toContainText('<img');
  const chart = page.getByRole('img', { name: 'Leaving out one cluster' });
  await chart.scrollIntoViewIfNeeded();
  await expect(chart.locator('svg')).toBeVisible();
  const tooltip = chart.locator('> div').last();
  for (const mark of await chart.locator('svg :is(circle, path)').all()) {
    const box = await mark.boundingBox();
    if (box) await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    if (await tooltip.textContent()) break;
  }
  await expect(tooltip).toContainText(MARKUP);

  for (const [entry, label] of [
    ['Rename', 'Name'],
    ['Tags', 'Tags, with commas between'],
  ]) {
    await menu(page, 'More actions', entry);
    await field(page, label).last().fill(MARKUP);
    await page.keyboard.press('Enter');
  }
  await menu(page, 'More actions', 'Add a note');
  await type(page, 'Note', MARKUP);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(MARKUP);
  await pick(page, 'Covariates', 'state');
  await expect(resultPane(page)).toHaveAttribute('aria-busy', 'false');
  await button(page, 'Remove state').click();
  await headline(page);
  const main = page.getByRole('main');
  const reopen = (section: string) =>
    page.getByRole('list', { name: section, exact: true }).getByRole('button').click();
  await button(page, 'Compare').click();
  await expect(page.getByRole('table').first()).toContainText(MARKUP);

  await reopen('Analyses');
  await button(page, 'Grid').click();
  await page.getByRole('checkbox', { name: 'Outcome', exact: true }).check();
  await pick(page, 'Outcome: columns to try', 'income_growth');
  await button(page, /^Run \d/).click();
  await button(page, 'All run').waitFor();
  await expect(button(page.getByRole('region', { name: 'Curve' }), MARKUP)).toBeVisible();
  for (const key of ['Home', 'End']) await field(page, 'Specification curve').press(key);
  await button(page, /^Every specification/).click();
  await expect(page.getByRole('table').last()).toContainText(MARKUP);

  await reopen('Analyses');
  await button(page, 'Sensitivity').click();
  await page.getByRole('tab', { name: 'Influence' }).click();
  await expect(main.locator('[role=img] svg').first()).toContainText('<img', { timeout: 90_000 });
  for (const [opener, title] of [
    ['New table', 'Estimates'],
    ['New report', 'Report'],
  ]) {
    await button(page, opener).click();
    await expect(page.getByRole('heading', { level: 1 }).first()).toHaveText(title);
    await expect(page.getByRole('region', { name: 'Preview' })).toContainText(MARKUP);
  }
  await reopen('Data');
  await page.getByRole('tab', { name: 'Summary' }).click();
  await expect(page.getByRole('region', { name: 'Summary' })).toContainText(MARKUP);
  await expect(page.locator('body')).not.toHaveAttribute('data-planted');
});

test('the window is sandboxed, and a made-up file gets no handle', async ({ start, host, home }) => {
  test.skip(host !== 'electron', 'Only Electron has a bridge.');
  const path = join(home, 'unchosen.csv');
  writeFileSync(path, 'a\n1\n');
  const { page, electron } = await start();
  const preferences = await electron!.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
  });
  await expect(button(page, 'Open data…')).toBeVisible();
  expect(await page.evaluate(() => [typeof require, typeof process, Object.keys(window.paneldesk).sort()])).toEqual([
    'undefined',
    'undefined',
    ['grant', 'listen', 'send'],
  ]);
  const granted = await page.evaluate((wanted) => {
    const forged = Object.defineProperty(new File([''], 'a.csv'), 'path', { value: wanted, enumerable: true });
    return Promise.all([wanted, { path: wanted }, forged].map((file) => window.paneldesk.grant(file)));
  }, path);
  expect(granted).toEqual([undefined, undefined, undefined]);
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');
});
