// npm run bench:app [-- --serve] [--rows 10000000]
// Times the running app as its user feels it. With --rows, it imports, reopens and analyses a panel of that size instead.

import { createWriteStream, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import type { Page } from '@playwright/test';
import { findMethod, runSpec } from '../../engine';
import { Random } from '../../engine/numerics/random';
import { Project } from '../../projects/store/project';
import { openPanel } from '../e2e/harness/data';
import startDisplay from '../e2e/harness/display';
import { launch, type Running } from '../e2e/harness/hosts';
import { button, choose, headline, newAnalysis, openExample, pick, treeItem, type } from '../e2e/harness/steps';
import { hasShared, sharedPath } from '../support/shared';

const { values: flags } = parseArgs({ options: { serve: { type: 'boolean' }, rows: { type: 'string' } } });
const host = flags.serve ? 'serve' : 'electron';
const home = mkdtempSync(join(tmpdir(), 'paneldesk-bench-'));
const csdid = findMethod('csdid');

const show = (what: string, ms: number) => console.log(`${what.padEnd(52)} ${ms.toFixed(0).padStart(6)} ms`);
const median = (values: number[]) => [...values].sort((a, b) => a - b)[values.length >> 1];

async function timed<T>(what: string, step: () => Promise<T>) {
  const started = performance.now();
  const outcome = await step();
  show(what, performance.now() - started);
  return outcome;
}

/** In the page: from the change of the confidence level to the frame that shows its result. */
const changeLevel = (page: Page, level: number) =>
  page.evaluate(`new Promise((resolve) => {
    const label = [...document.querySelectorAll('label')].find((one) => one.textContent === 'Confidence level');
    const heading = document.querySelector('[aria-label=Result] h2');
    new MutationObserver((_, observer) => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
    }).observe(heading, { characterData: true, childList: true, subtree: true });
    const started = performance.now();
    label.control.value = '${level}';
    for (const name of ['input', 'commit']) label.control.dispatchEvent(new Event(name));
  })`) as Promise<number>;

/** In the page: from a move of the dashboard's slider to the frame that shows it. */
const moveSlider = (page: Page, step: number) =>
  page.evaluate(`new Promise((resolve) => {
    const slider = document.querySelector('input[type=range]');
    const started = performance.now();
    slider.value = '${step}';
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
  })`) as Promise<number>;

async function slider(page: Page) {
  await button(page.getByRole('main'), 'Sensitivity').click();
  await page
    .getByRole('region', { name: 'Placebos' })
    .getByText(/of 500 placebo laws/)
    .waitFor({ timeout: 300_000 });
  await page.getByRole('tab', { name: 'Parallel trends' }).click();
  await page
    .getByRole('img', { name: /trends allowed/ })
    .locator('svg')
    .waitFor();
  const times = [];
  for (let step = 20; step < 41; step++) times.push(await moveSlider(page, step));
  show('Slider moved to new charts, median of 21', median(times));
  await button(page, 'Analysis').click();
}

async function startStudy(app: Running, path: string, cohort: string, outcome: string) {
  await openPanel(app, path, { unit: 'county', time: 'year', cohort });
  await newAnalysis(app.page, csdid.title);
  await pick(app.page, 'Outcome', outcome);
  await headline(app.page);
}

async function everyday() {
  const app = await timed('Launch to usable window', async () => {
    const launched = await launch(host, home);
    await button(launched.page, 'Open data…').waitFor();
    return launched;
  });
  const { page } = app;
  if (hasShared) await startStudy(app, sharedPath('data/mpdta.csv'), 'first_treat', 'lemp');
  else await openExample(page, 'csdid');
  await slider(page);
  await button(page, /^More options/).click();
  const times = [];
  for (let level = 80; level < 95; level++) {
    await page.waitForTimeout(400);
    times.push(await changeLevel(page, level / 100));
  }
  show('Option changed to new result, median of 15', median(times));
  await type(page, 'Bootstrap draws', '1000000');
  await choose(page, 'Control group', /Not yet/);
  await page.waitForTimeout(1000);
  await timed('Cancel', async () => {
    await button(page, 'Cancel').click();
    await button(page, 'Cancel').waitFor({ state: 'detached' });
  });
  await app.quit();
}

async function manyResults() {
  const spec = { method: 'csdid', ...csdid.example.spec };
  const value = await runSpec(spec, csdid.exampleData(), { brief: true });
  const project = Project.open(join(home, 'many.paneldesk'), { create: true });
  const run = {
    finished: new Date().toISOString(),
    spec,
    data: '',
    seed: 1,
    methodVersion: 1,
    release: '',
    seconds: 0,
  };
  const analyses = project.items.edit('', (edit) =>
    Array.from({ length: 500 }, (_, place) =>
      edit.add({ kind: 'analysis', name: `Analysis ${place}`, body: { spec } }),
    ),
  );
  for (const { id } of analyses) {
    project.results.put(
      id,
      Array.from({ length: 20 }, (_, place) => ({ run: { ...run, key: `${id}${place}` }, value })),
    );
  }
  project.close();
  const app = await launch(host, home);
  await button(app.page, 'Open project…').waitFor();
  await timed('Open 500 analyses with 10,000 results', async () => {
    await app.choose(project.path, () => button(app.page, 'Open project…').click());
    await app.page.getByText('Analysis 499').waitFor();
  });
  await app.quit();
}

function* panelRows(rows: number) {
  const random = Random.seeded(1);
  yield 'county,year,first,y,a,b,c,d,e,f\n';
  for (let county = 0; county < rows / 10; county++) {
    const first = [0, 2004, 2006, 2008][county % 4];
    const cells = () => Array.from({ length: 7 }, () => random.normal().toFixed(3));
    yield Array.from({ length: 10 }, (_, t) => `${county},${2001 + t},${first},${cells()}\n`).join('');
  }
}

/** Linux only. */
async function peakMemory({ enginePid }: Running) {
  const status = (pid: number | string) => readFileSync(`/proc/${pid}/status`, 'utf8');
  const engine = status(await enginePid());
  const megabytes = (text: string) => Math.round(Number(/VmHWM:\s*(\d+)/.exec(text)![1]) / 1024);
  console.log(
    `  peak memory: engine ${megabytes(engine)} MB, host ${megabytes(status(/PPid:\s*(\d+)/.exec(engine)![1]))} MB`,
  );
}

async function largePanel(rows: number) {
  const path = join(home, 'large.csv');
  await pipeline(panelRows(rows), createWriteStream(path));
  let app = await launch(host, home);
  app.page.setDefaultTimeout(600_000);
  await timed(`${rows} rows x 10: import, declare and csdid`, () => startStudy(app, path, 'first', 'y'));
  await peakMemory(app);
  await app.quit();
  const project = join(home, 'projects', 'large.paneldesk');
  console.log(`  project file: ${Math.round(statSync(project).size / 2 ** 20)} MB`);
  app = await launch(host, home, project);
  await timed('  reopen and run another specification', async () => {
    await treeItem(app.page, csdid.title).click();
    await headline(app.page);
    await choose(app.page, 'Control group', /Not yet/);
    await app.page.keyboard.press('ControlOrMeta+Enter');
    await headline(app.page);
  });
  await peakMemory(app);
  await app.quit();
}

async function main() {
  const stopDisplay = await startDisplay();
  try {
    if (flags.rows) return await largePanel(Number(flags.rows));
    await everyday();
    await manyResults();
  } finally {
    stopDisplay();
    rmSync(home, { recursive: true, force: true });
  }
}

void main();
