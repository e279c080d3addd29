import type { Granted } from '../../main/service/files';
import { deliver } from '../client/files';
import { service } from '../client/service';
import { notify } from '../shell/notices.svelte';
import type { ItemOf } from '../shell/workspace.svelte';
import { previewThen } from './import/request.svelte';
import { chooseDataFile } from './open-data';

type DataItem = ItemOf<'data'>;

function announce(changed: boolean | undefined): void {
  if (changed !== undefined)
    notify(changed ? 'The data are up to date, and the steps were replayed.' : 'The data have not changed.');
}

async function reread({ id, body }: DataItem, file: Granted): Promise<void> {
  announce(
    await previewThen(file, body.source?.options ?? {}, (options) =>
      service.data.refresh({ id, handle: file.handle, options }),
    ),
  );
}

export async function replaceSource(item: DataItem): Promise<void> {
  const file = await chooseDataFile();
  if (file) await reread(item, file);
}

/** An upload is only a copy, so the user is asked for the file again. */
export async function refreshSource(item: DataItem): Promise<void> {
  if (!item.body.source?.lasting) return replaceSource(item);
  await service.data.refresh({ id: item.id }).then(announce, (error: Error) => {
    notify(error.message, { isError: true, action: { label: 'Choose the file', run: () => replaceSource(item) } });
  });
}

export const changeSettings = (item: DataItem): Promise<void> =>
  item.body.source ? reread(item, item.body.source) : replaceSource(item);

export async function exportData({ id }: DataItem, format: 'csv' | 'dta'): Promise<void> {
  const saving = service.data.export({ id, format });
  await deliver(saving);
  for (const warning of (await saving)?.warnings ?? []) notify(warning);
}
