import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BrowserWindow, app as electron } from 'electron';
import { toFailure } from '../../engine/contract/errors';
import { PROJECT_EXTENSION } from '../../projects/store/project';
import { App } from '../service/app';
import { defaultFolders } from '../service/folders';
import { desktopHost } from './host';
import { connectWindow } from './ipc';
import { showMenu } from './menu';
import { secureApp } from './security';
import { openWindow, setTheme } from './window';

/** The file named on a command line. Started from source, the first word is the app's own folder. */
function fileIn(argv: readonly string[], folder: string): string | undefined {
  const words = argv.slice(1).filter((word) => !word.startsWith('-'));
  return words
    .slice(process.defaultApp ? 1 : 0)
    .map((word) => resolve(folder, word))
    .find((path) => path.endsWith(PROJECT_EXTENSION) || existsSync(path));
}

function openPath(app: App, path: string): void {
  try {
    if (path.endsWith(PROJECT_EXTENSION)) app.openProject(path);
    else app.deliver('openFile', app.files.grant(path));
  } catch (error) {
    app.deliver('problem', toFailure(error).message);
  }
}

async function start(): Promise<App> {
  await electron.whenReady();
  const app: App = new App(desktopHost(() => window));
  const window: BrowserWindow = openWindow(app.settings);
  const refreshMenu = (): void => showMenu(app, (path) => openPath(app, path));
  electron.setAboutPanelOptions({
    applicationName: 'Paneldesk',
    applicationVersion: electron.getVersion(),
    copyright:
      'Free software under the MIT licence. THIRD-PARTY-NOTICES.md, installed with it, credits what it is built on.',
  });
  connectWindow(window, app);
  refreshMenu();
  app.subscribe(({ name, detail }) => {
    if (name === 'preference' && detail.name === 'theme') setTheme(detail.value);
    if (name !== 'project') return;
    refreshMenu();
    if (detail) electron.addRecentDocument(detail.path);
  });
  window.webContents.once('did-finish-load', () => app.jobs.start());
  window.on('closed', () => electron.quit());
  electron.on('second-instance', () => (window.isMinimized() ? window.restore() : window.focus()));
  electron.on('will-quit', () => app.dispose());
  return app;
}

electron.setPath('userData', join(defaultFolders().settingsFolder, 'window'));
const given = fileIn(process.argv, process.cwd());
if (electron.requestSingleInstanceLock({ given })) {
  secureApp();
  const started = start();
  const open = (path: string | undefined): void => void started.then((app) => path && openPath(app, path));
  open(given);
  electron.on('second-instance', (_event, _argv, _folder, data) => open((data as { given?: string }).given));
  electron.on('open-file', (event, path) => {
    event.preventDefault();
    open(path);
  });
} else electron.quit();
