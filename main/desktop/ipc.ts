import { type BrowserWindow, ipcMain } from 'electron';
import { answer } from '../service';
import type { App } from '../service/app';
import { channels } from './channels';
import { APP_URL } from './security';

/** Puts the service behind IPC. This is the only use of `ipcMain`. */
export function connectWindow({ webContents }: BrowserWindow, app: App): void {
  function handle(channel: string, respond: (message: string) => unknown): void {
    ipcMain.handle(channel, ({ sender, senderFrame }, message: unknown) => {
      const isOwnPage = sender === webContents && senderFrame?.parent === null && senderFrame.url.startsWith(APP_URL);
      if (!isOwnPage || typeof message !== 'string') throw new Error('Refused.');
      return respond(message);
    });
  }
  handle(channels.call, (request) => answer(app, request));
  handle(channels.grant, (path) => app.files.grant(path));
  app.subscribe((event) => {
    if (!webContents.isDestroyed()) webContents.send(channels.event, JSON.stringify(event));
  });
}
