export const channels = {
  request: 'paneldesk:request',
  grant: 'paneldesk:grant',
  message: 'paneldesk:message',
} as const;

/** All that the preload script gives the page, as `window.paneldesk`. Requests, replies and events are JSON. */
export interface Bridge<DroppedFile> {
  send(request: string): Promise<void>;
  /** A handle for a file that the user dropped; undefined when it is not a file on disk. */
  grant(file: DroppedFile): Promise<{ handle: string; name: string } | undefined>;
  listen(listener: (message: string) => void): void;
}
