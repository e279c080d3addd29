import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { _electron, chromium, type ElectronApplication, expect, type Page } from '@playwright/test';
import { projectRoot } from '../../support/shared';
import { findBrowser, findElectron } from './programs';

export type HostName = 'electron' | 'serve';

/** The running app, the same to a story whichever host it is in. */
export interface Running {
  readonly page: Page;
  /** Only under Electron. */
  readonly electron?: ElectronApplication;
  /** Answers the file dialog that `action` opens. */
  choose(path: string, action: () => Promise<unknown>): Promise<void>;
  /** Returns the path of the file that `action` saves. */
  saved(action: () => Promise<unknown>): Promise<string>;
  enginePid(): Promise<number>;
  quit(): Promise<void>;
}

const WINDOW = { width: 1280, height: 720 };
const environment = (home: string) => ({ ...process.env, PANELDESK_HOME: home }) as Record<string, string>;

export const electronCommand = (home: string, file?: string) => ({
  executablePath: findElectron(),
  // PANELDESK_APP names a packaged app.asar to test in place of the checkout.
  args: [
    process.env.PANELDESK_APP ?? projectRoot,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    // Pictures are smaller, and fit any screen, without coloured fringes on the text.
    '--disable-lcd-text',
    ...(file ? [file] : []),
  ],
  env: environment(home),
});

async function launchElectron(home: string, file?: string): Promise<Running> {
  const electron = await _electron.launch(electronCommand(home, file));
  const page = await electron.firstWindow();
  await electron.evaluate(
    ({ BrowserWindow }, { width, height }) => BrowserWindow.getAllWindows()[0].setContentSize(width, height),
    WINDOW,
  );
  return {
    page,
    electron,
    async choose(path, action) {
      await electron.evaluate(({ dialog }, chosen) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [chosen] });
      }, path);
      await action();
    },
    async saved(action) {
      const folder = mkdtempSync(join(home, 'saved-'));
      await electron.evaluate(({ dialog }, into) => {
        dialog.showSaveDialog = async (...given) => {
          const filePath = `${into}/${given.at(-1).defaultPath.split(/[\\/]/).at(-1)}`;
          return { canceled: false, filePath };
        };
      }, folder);
      await action();
      const finished = () => readdirSync(folder).find((name) => !/\.(part|tmp)|-journal$|^\./.test(name));
      await expect.poll(finished, { timeout: 60_000 }).toBeDefined();
      return join(folder, finished()!);
    },
    enginePid: () =>
      electron.evaluate(({ app }) => app.getAppMetrics().find(({ serviceName }) => serviceName?.includes('node'))!.pid),
    quit: () => electron.close(),
  };
}

/** Starts `paneldesk serve`, as a user would. */
export async function startServe(home: string, file?: string) {
  const server = spawn(
    process.execPath,
    [join(projectRoot, 'main/cli/paneldesk.cjs'), 'serve', ...(file ? [file] : [])],
    {
      env: environment(home),
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const exited = once(server, 'exit');
  const [printed] = await Promise.race([once(server.stdout, 'data'), exited]);
  const url = /http:\S+/.exec(String(printed))?.[0];
  if (!url) throw new Error('"paneldesk serve" did not start. Has "npm run build" been run?');
  return { url, pid: server.pid!, stop: () => (server.kill(), exited) };
}

async function launchServe(home: string, file?: string): Promise<Running> {
  const [server, browser] = await Promise.all([
    startServe(home, file),
    chromium.launch({ executablePath: findBrowser() }),
  ]);
  const context = await browser.newContext({ viewport: WINDOW, permissions: ['clipboard-read', 'clipboard-write'] });
  const page = await context.newPage();
  await page.goto(server.url);
  return {
    page,
    async choose(path, action) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), action()]);
      await chooser.setFiles(path);
    },
    async saved(action) {
      const [download] = await Promise.all([page.waitForEvent('download'), action()]);
      const path = join(mkdtempSync(join(home, 'saved-')), basename(download.suggestedFilename()));
      await download.saveAs(path);
      return path;
    },
    enginePid: async () => parseInt(execFileSync('pgrep', ['-P', String(server.pid)], { encoding: 'utf8' })),
    async quit() {
      await browser.close();
      await server.stop();
    },
  };
}

/** Settings and new projects go under `home`. `file` is given on the command line. */
export const launch = (host: HostName, home: string, file?: string) =>
  host === 'electron' ? launchElectron(home, file) : launchServe(home, file);
