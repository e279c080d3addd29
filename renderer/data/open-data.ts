import type { Granted } from '../../main/service/files';
import { chooseFile } from '../client/files';
import { service } from '../client/service';
import { workspace } from '../shell/workspace.svelte';

/** Every data file that is chosen, dropped or named on the command line comes here. */
export async function openData({ handle }: Granted): Promise<void> {
  workspace.open((await service.data.import({ handle })).id);
}

export async function chooseData(): Promise<void> {
  const file = await chooseFile([{ name: 'Data files', extensions: ['csv'] }]);
  if (file) await openData(file);
}
