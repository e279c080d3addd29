import { readTable } from '../../../projects/import';
import { defineJob } from '../job';

export const importFile = defineJob(async ({ path }: { path: string }, job) => job.keep(await readTable(path)));
