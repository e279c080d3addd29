import type { Granted } from '../../main/service/files';
import { chooseFile } from '../client/files';
import { service } from '../client/service';
import { workspace } from '../shell/workspace.svelte';
import { previewThen } from './import/request.svelte';

const EXTENSIONS = 'csv tsv txt tab dat gz zip xlsx xlsm xls ods dta sav zsav rds rdata rda parquet'.split(' ');

export const chooseDataFile = (): Promise<Granted | undefined> =>
  chooseFile([
    { name: 'Data files', extensions: EXTENSIONS },
    { name: 'All files', extensions: ['*'] },
  ]);

/** Adds a data set once the user has accepted its preview, and returns its id. */
export const importData = (file: Granted): Promise<string | undefined> =>
  previewThen(file, {}, async (options) => (await service.data.import({ handle: file.handle, options })).id);

/** Every data file that is chosen, dropped, pasted or named on the command line comes here. */
export async function openData(file: Granted): Promise<void> {
  const id = await importData(file);
  if (id) workspace.open(id);
}

export async function chooseData(): Promise<void> {
  const file = await chooseDataFile();
  if (file) await openData(file);
}
