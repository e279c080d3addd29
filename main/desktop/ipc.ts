import { type BrowserWindow, ipcMain } from 'electron';
import { openChannel } from '../service';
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
  const channel = openChannel(app, (message) => {
    if (!webContents.isDestroyed()) webContents.send(channels.message, message);
  });
  handle(channels.request, channel.receive);
  handle(channels.grant, (path) => app.files.grant(path));
}
