import { join } from 'node:path';
import { app, BrowserWindow, Menu, nativeTheme, type Rectangle, screen } from 'electron';
import type { Settings } from '../service/settings';
import { APP_URL } from './security';

/** False when the screen that it was on has been unplugged. */
function isOnScreen(bounds: Rectangle): boolean {
  const area = screen.getDisplayMatching(bounds).workArea;
  const overlaps = (start: number, size: number, from: number, span: number): boolean =>
    start + size > from + 100 && start < from + span - 100;
  return overlaps(bounds.x, bounds.width, area.x, area.width) && overlaps(bounds.y, bounds.height, area.y, area.height);
}

/** For the window's frame, menus and dialogs. */
export function setTheme(theme: unknown): void {
  nativeTheme.themeSource = theme === 'light' || theme === 'dark' ? theme : 'system';
}

/** The app's one window, as it was left. */
export function openWindow(settings: Settings): BrowserWindow {
  const { window: last, preferences } = settings.values;
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  setTheme(preferences.theme);
  const window = new BrowserWindow({
    ...(last && isOnScreen(last.bounds)
      ? last.bounds
      : { width: Math.min(1440, width), height: Math.min(900, height) }),
    minWidth: 900,
    minHeight: 560,
    title: 'Paneldesk',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1b1e23' : '#ffffff',
    webPreferences: {
      preload: join(__dirname, '../preload/preload.js'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  const { webContents } = window;
  if (last?.maximized) window.maximize();
  webContents.once('did-finish-load', () => webContents.setZoomLevel(last?.zoom ?? 0));
  // The page holds nothing that the project file does not.
  webContents.on('render-process-gone', (_, { reason }) =>
    reason === 'crashed' || reason === 'oom' ? webContents.reload() : undefined,
  );
  webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
  window.on('close', () => {
    const state = {
      bounds: window.getNormalBounds(),
      maximized: window.isMaximized(),
      zoom: webContents.getZoomLevel(),
    };
    settings.update(() => ({ window: state }));
  });
  void window.loadURL(APP_URL);
  return window;
}
