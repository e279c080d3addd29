import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type Bridge, channels } from './channels';

/** Only a real File has a path: the page cannot make one up. Before Electron 29, the path was a property. */
function pathOf(file: unknown): string | undefined {
  if (!(file instanceof File)) return undefined;
  return webUtils ? webUtils.getPathForFile(file) : (file as { path?: string }).path;
}

const bridge: Bridge<unknown> = {
  send: (request) => ipcRenderer.invoke(channels.request, request),
  async grant(file) {
    const path = pathOf(file);
    return path ? ipcRenderer.invoke(channels.grant, path) : undefined;
  },
  listen: (listener) => void ipcRenderer.on(channels.message, (_, message: string) => listener(message)),
};

contextBridge.exposeInMainWorld('paneldesk', bridge);
