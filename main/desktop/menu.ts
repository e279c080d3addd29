import { basename } from 'node:path';
import { app as electron, Menu, type MenuItemConstructorOptions as Entry } from 'electron';
import { type CommandName, commands } from '../../projects/present/commands';
import { PROJECT_EXTENSION } from '../../projects/store/project';
import type { App } from '../service/app';

const line: Entry = { type: 'separator' };
const isMac = process.platform === 'darwin';

/** Call again when the project changes. */
export function showMenu(app: App, openPath: (path: string) => void): void {
  const hasProject = app.state !== null;
  const entries = (...names: CommandName[]): Entry[] =>
    names.map((name) => ({
      id: name,
      label: commands[name].label,
      accelerator: commands[name].shortcut,
      enabled: hasProject || !commands[name].needsProject,
      click: () => app.emit('command', name),
    }));
  const recent = app.settings.values.recent.map(({ path }) => ({
    label: basename(path, PROJECT_EXTENSION).replaceAll('&', '&&'),
    click: () => openPath(path),
  }));
  const template: Entry[] = [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        ...entries('newProject', 'openProject'),
        { id: 'recent', label: 'Open Recent', enabled: recent.length > 0, submenu: recent },
        ...entries('openData'),
        line,
        ...entries('renameProject', 'saveAs', 'saveCopy'),
        line,
        ...entries('linkedFolder', 'replication'),
        line,
        ...entries('closeProject'),
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        ...entries('undo', 'redo'),
        line,
        ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
        line,
        ...entries('search'),
      ],
    },
    { label: '&Analysis', submenu: entries('newAnalysis', 'run', 'duplicate', 'refreshAll') },
    {
      label: '&View',
      submenu: [
        ...entries('toggleSidebar'),
        line,
        ...entries('systemTheme', 'lightTheme', 'darkTheme'),
        line,
        { role: 'zoomIn', accelerator: 'CmdOrCtrl+=' },
        ...(['zoomOut', 'resetZoom', 'togglefullscreen'] as const).map((role) => ({ role })),
        ...(electron.isPackaged ? [] : [line, { role: 'toggleDevTools' } as const]),
      ],
    },
    ...(isMac ? [{ role: 'windowMenu' } as const] : []),
    { role: 'help', submenu: [...entries('help', 'examples'), ...(isMac ? [] : [line, { role: 'about' } as const])] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
