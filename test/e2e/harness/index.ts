import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { type HostName, launch, type Running } from './hosts';
import { findBrowser, findElectron, needsDisplay } from './programs';

export * from './data';
export * from './steps';
export { expect, type Running };

interface Fixtures {
  host: HostName;
  /** A folder of this test's own; the app keeps its settings and projects there. */
  home: string;
  /** Starts the app, perhaps with a file. Call it again, after `quit`, to reopen. */
  start: (file?: string) => Promise<Running>;
}

/** Each story runs once under Electron and once under `serve`. An error in the page fails it. */
export const test = base.extend<Fixtures>({
  host: ['serve', { option: true }],

  async home({ host }, use) {
    const home = mkdtempSync(join(tmpdir(), `paneldesk-${host}-`));
    await use(home);
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  },

  async start({ host, home }, use, info) {
    base.skip(host === 'electron' && (!findElectron() || needsDisplay()), 'Electron, or a display for it, is missing.');
    if (host === 'serve' && !findBrowser())
      throw new Error('No Chromium was found. Install one, or set PANELDESK_BROWSER.');
    const started: Running[] = [];
    const errors: string[] = [];
    await use(async (file) => {
      const running = await launch(host, home, file);
      running.page.on('pageerror', (error) => errors.push(error.message));
      running.page.setDefaultTimeout(30_000);
      started.push(running);
      return running;
    });
    const last = started.at(-1)?.page;
    if (info.errors.length && last && !last.isClosed()) await last.screenshot({ path: info.outputPath('failure.png') });
    for (const running of started) if (!running.page.isClosed()) await running.quit();
    expect(errors).toEqual([]);
  },
});
