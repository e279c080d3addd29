import { app, protocol, type Session, session } from 'electron';
import { readAsset } from '../serve/assets';

const SCHEME = 'paneldesk';
export const APP_URL = `${SCHEME}://app/`;

/** A session that grants no permission but writing to the clipboard, and loads nothing from outside `own`. */
function seal(sealed: Session, own: string): void {
  const allowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  sealed.setPermissionRequestHandler((_, permission, decide) => decide(allowed(permission)));
  sealed.setPermissionCheckHandler((_, permission) => allowed(permission));
  sealed.setDevicePermissionHandler(() => false);
  // The spell checker would download its dictionaries.
  sealed.setSpellCheckerEnabled(false);
  sealed.setSpellCheckerLanguages([]);
  sealed.webRequest.onBeforeRequest(({ url }, decide) =>
    decide({ cancel: ![own, 'data:', 'blob:', 'devtools:'].some((start) => url.startsWith(start)) }),
  );
  sealed.on('will-download', (event) => event.preventDefault());
}

/** Call before the app is ready. */
export function secureApp(): void {
  // Chromium itself then looks for no proxy and resolves no name, whatever asks it to.
  app.commandLine.appendSwitch('no-proxy-server');
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
  void app.whenReady().then(() => {
    seal(session.defaultSession, APP_URL);
    protocol.handle(SCHEME, async ({ url }) => {
      const asset = url.startsWith(APP_URL) ? await readAsset(new URL(url).pathname.slice(1)) : undefined;
      return asset
        ? new Response(new Uint8Array(asset.body), { headers: asset.headers })
        : new Response('', { status: 404 });
    });
  });
}
