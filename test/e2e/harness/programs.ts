import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';
import { projectRoot } from '../../support/shared';

export const onPath = (name: string) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** PANELDESK_BROWSER, or a Chromium or Chrome that is installed, or the one that Playwright downloads. */
export const findBrowser = () =>
  [
    process.env.PANELDESK_BROWSER,
    ...['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'].map(onPath),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
    'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));

/** Looks without loading the `electron` package, which would try to download a missing binary. */
export function findElectron() {
  const installed = join(projectRoot, 'node_modules/electron');
  const pathFile = join(installed, 'path.txt');
  const name = existsSync(pathFile) ? readFileSync(pathFile, 'utf8').trim() : 'electron';
  const path = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(installed, 'dist'), name);
  return existsSync(path) ? path : undefined;
}

export const needsDisplay = () => process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY;
