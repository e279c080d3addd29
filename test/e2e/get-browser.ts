// Finds the browser that the stories need, or gets one: from Debian when that is allowed, else from Playwright.
import { spawnSync } from 'node:child_process';
import { findBrowser, onPath } from './harness/programs';

const attempt = (command: string) =>
  spawnSync(command, { shell: true, stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });

if (!findBrowser() && process.getuid?.() === 0 && onPath('apt-get')) {
  attempt('apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium');
}
if (!findBrowser()) attempt('playwright install chromium');
if (!findBrowser()) {
  console.error('No browser could be found or installed. Install Chromium or Chrome, or set PANELDESK_BROWSER to one.');
  process.exitCode = 1;
}
