import { randomUUID } from 'node:crypto';
import { dirname, extname, join } from 'node:path';
import { app, BrowserWindow, dialog, session, utilityProcess } from 'electron';
import type { EngineProcess } from '../jobs/jobs';
import { defaultFolders } from '../service/folders';
import type { Dialogs, Host } from '../service/host';
import { seal } from './security';

function startEngine(): EngineProcess {
  const child = utilityProcess.fork(join(__dirname, 'engine.js'), [], { serviceName: 'Paneldesk engine' });
  return {
    send: (message) => child.postMessage(message),
    listen: (receive) => child.on('message', receive),
    onExit: (listener) => child.on('exit', listener),
    kill: () => child.kill(),
  };
}

/** Each dialog starts in the folder where the last one ended. */
function nativeDialogs(window: () => BrowserWindow): Dialogs {
  let folder = app.getPath('documents');
  const remember = (path: string | undefined): string | undefined => {
    if (path) folder = dirname(path);
    return path || undefined;
  };
  return {
    async open(given) {
      const filters = given.map(({ name, extensions }) => ({ name, extensions: [...extensions] }));
      const chosen = await dialog.showOpenDialog(window(), { defaultPath: folder, filters, properties: ['openFile'] });
      return remember(chosen.filePaths[0]);
    },
    async save(name) {
      const extension = extname(name).slice(1);
      const chosen = await dialog.showSaveDialog(window(), {
        defaultPath: join(folder, name),
        filters: extension ? [{ name: `.${extension} file`, extensions: [extension] }] : [],
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      return remember(chosen.filePath);
    },
    async folder() {
      const chosen = await dialog.showOpenDialog(window(), {
        defaultPath: folder,
        properties: ['openDirectory', 'createDirectory'],
      });
      return remember(chosen.filePaths[0]);
    },
  };
}

/** In a hidden window of its own session, which runs no script and can load nothing but the page itself. */
async function printToPdf(html: string): Promise<Uint8Array> {
  const address = 'paneldesk://print/';
  const printing = session.fromPartition(randomUUID());
  seal(printing, address);
  printing.protocol.handle(
    'paneldesk',
    () => new Response(html, { headers: { 'Content-Type': 'text/html; charset=utf-8' } }),
  );
  const page = new BrowserWindow({
    show: false,
    webPreferences: { session: printing, sandbox: true, javascript: false },
  });
  try {
    await page.loadURL(address);
    return await page.webContents.printToPDF({ printBackground: true, preferCSSPageSize: true });
  } finally {
    page.destroy();
  }
}

export const desktopHost = (window: () => BrowserWindow): Host => ({
  ...defaultFolders(),
  startEngine,
  dialogs: nativeDialogs(window),
  printToPdf,
});
