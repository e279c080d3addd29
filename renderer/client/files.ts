import type { Granted, Saved } from '../../main/service/files';
import type { FileFilter } from '../../main/service/host';
import { notify } from '../shell/notices.svelte';
import { service } from './service';
import { bridge, upload } from './transport';

/** A handle for a dropped or pasted file. */
export async function grantFile(file: File): Promise<Granted> {
  if (!bridge) return upload(file);
  return (await bridge.grant(file)) ?? service.files.fromText({ name: file.name, text: await file.text() });
}

/** Undefined when the user cancels. */
export async function chooseFile(filters: readonly FileFilter[]): Promise<Granted | undefined> {
  if (bridge) return service.files.choose({ filters });
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  const extensions = filters[0]?.extensions ?? [];
  input.accept = extensions.map((extension) => `.${extension}`).join(',');
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve;
    input.click();
  });
  const file = input.files?.[0];
  return file && upload(file);
}

/** Finishes any call that saves a file: starts the browser's download if there is one, and tells the user. */
export async function deliver(saving: Promise<Saved | undefined>): Promise<void> {
  const saved = await saving;
  if (!saved) return;
  if (saved.download) {
    Object.assign(document.createElement('a'), { href: `download/${saved.download}`, download: saved.name }).click();
  }
  notify(`Saved ${saved.name}.`);
}

/** With `html`, Word pastes a real table. `what` completes "Copied ...". */
export async function copy(what: string, text: string, html?: string): Promise<void> {
  const blob = (type: string, content: string): Record<string, Blob> => ({ [type]: new Blob([content], { type }) });
  await navigator.clipboard.write([
    new ClipboardItem({ ...blob('text/plain', text), ...(html && blob('text/html', html)) }),
  ]);
  notify(`Copied ${what}.`);
}
