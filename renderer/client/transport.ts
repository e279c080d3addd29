import type { Bridge } from '../../main/desktop/channels';
import type { Granted } from '../../main/service/files';

export const bridge = (window as { paneldesk?: Bridge<File> }).paneldesk;

/** Tells this page's requests from those of another tab, or of the page before a reload. */
export const pageId = crypto.getRandomValues(new Uint32Array(2)).join('');

const LOST = 'Paneldesk cannot be reached. Check that "paneldesk serve" is still running.';

async function post(path: string, body: BodyInit): Promise<Response> {
  const response = await fetch(path, { method: 'POST', body }).catch(() => undefined);
  if (!response?.ok) throw new Error(response?.status === 500 ? await response.text() : LOST);
  return response;
}

export const upload = async (file: File): Promise<Granted> =>
  (await post(`upload?name=${encodeURIComponent(file.name)}`, file)).json();

/** Connects to the service, by Electron's bridge or over HTTP, and returns the function that sends a request. */
export function openTransport(
  receive: (message: string) => void,
  onLost: (error: Error) => void,
): (request: string) => Promise<unknown> {
  if (bridge) {
    bridge.listen(receive);
    return bridge.send;
  }
  const stream = new EventSource(`messages?page=${pageId}`);
  let last: Promise<unknown> = new Promise((resolve) => (stream.onopen = resolve));
  stream.onmessage = ({ data }) => receive(data);
  stream.onerror = () => {
    onLost(new Error(LOST));
    // Events were missed in between, so start afresh.
    stream.onopen = () => location.reload();
  };
  // One at a time, so that edits arrive in the order they were made.
  return (request) => (last = last.catch(() => undefined).then(() => post(`request?page=${pageId}`, request)));
}
