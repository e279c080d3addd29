export const channels = { call: 'paneldesk:call', grant: 'paneldesk:grant', event: 'paneldesk:event' } as const;

/** All that the preload script gives the page, as `window.paneldesk`. Requests, replies and events are JSON. */
export interface Bridge<DroppedFile> {
  call(request: string): Promise<string>;
  /** A handle for a file that the user dropped; undefined when it is not a file on disk. */
  grant(file: DroppedFile): Promise<{ handle: string; name: string } | undefined>;
  listen(listener: (event: string) => void): void;
}
