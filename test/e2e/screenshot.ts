// npm run screenshot -- METHOD... [--dark] [--unfold] [--window] [--out FOLDER]
// Writes a picture of each method's worked example. "welcome" is the welcome screen.

import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { launch } from './harness/hosts';
import { button, fullScreenshot, menu, openExample } from './harness/steps';

const { values: flags, positionals: methods } = parseArgs({
  allowPositionals: true,
  options: {
    dark: { type: 'boolean' },
    unfold: { type: 'boolean' },
    window: { type: 'boolean' },
    out: { type: 'string', default: 'screenshots' },
  },
});

async function main() {
  const home = mkdtempSync(join(tmpdir(), 'paneldesk-'));
  const { page, quit } = await launch('serve', home);
  page.on('pageerror', (error) => console.error(error));
  page.on('console', (message) => message.type() === 'error' && console.error(message.text()));
  try {
    mkdirSync(flags.out, { recursive: true });
    await page.emulateMedia({ colorScheme: flags.dark ? 'dark' : 'light' });
    await page.getByRole('heading', { name: 'Worked examples' }).waitFor();
    for (const method of methods) {
      if (await button(page, 'Project menu').isVisible()) await menu(page, 'Project menu', 'Close Project');
      if (method !== 'welcome') await openExample(page, method);
      const folded = page.locator('main section > button[aria-expanded=false]');
      while (flags.unfold && (await folded.count())) await folded.first().click();
      await page.mouse.move(0, 0);
      const path = resolve(flags.out, `${method}${flags.dark ? '-dark' : ''}.png`);
      if (flags.window) await page.screenshot({ path });
      console.log(flags.window ? path : (await fullScreenshot(page, path)).join(' '));
    }
  } finally {
    await quit();
    rmSync(home, { recursive: true, force: true });
  }
}

void main();
