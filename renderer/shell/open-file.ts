import type { Granted } from '../../main/service/files';
import { chooseFile } from '../client/files';
import { service, ServiceError } from '../client/service';
import { openData } from '../data/open-data';
import { notify } from './notices.svelte';
import { workspace } from './workspace.svelte';

export async function openProject({ handle }: Pick<Granted, 'handle'>): Promise<void> {
  try {
    await service.project.open({ handle });
  } catch (error) {
    if (!(error instanceof ServiceError) || error.code !== 'readOnly') throw error;
    const action = { label: 'Open a copy', run: () => service.project.open({ handle, copy: true }) };
    notify(error.message, { isError: true, action });
  }
}

export async function chooseProject(): Promise<void> {
  const file = await chooseFile([{ name: 'Paneldesk projects', extensions: ['paneldesk'] }]);
  if (file) await openProject(file);
}

/** A dropped or double-clicked file. */
export const openFile = (file: Granted): Promise<void> =>
  file.name.endsWith('.paneldesk') ? openProject(file) : openData(file);

export async function openExample(method: string): Promise<void> {
  const before = workspace.project?.path;
  workspace.open(await service.methods.openExample({ method }));
  const left =
    before &&
    before !== workspace.project?.path &&
    (await service.project.recent()).find(({ path }) => path === before);
  if (left)
    notify(`Examples open in a project of their own; ${left.name} is saved.`, {
      action: { label: 'Go back', run: () => openProject(left) },
    });
}
