import { dirname, extname, join } from 'node:path';
import { app, type BrowserWindow, dialog, utilityProcess } from 'electron';
import type { EngineProcess } from '../jobs/jobs';
import { defaultFolders } from '../service/folders';
import type { Dialogs, Host } from '../service/host';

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

export const desktopHost = (window: () => BrowserWindow): Host => ({
  ...defaultFolders(),
  startEngine,
  dialogs: nativeDialogs(window),
});
