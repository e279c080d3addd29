import { z } from 'zod';
import { mergeCalibration } from '../../../engine';
import type { NumberedLaw, PanelRequest } from '../../../engine/studies/sensitivity';
import { lawsSchema } from '../../../projects/store/grid-schemas';
import { defineJob } from '../job';
import { readShard } from './job-arrays';

interface Merging extends Omit<PanelRequest, 'panel'> {
  readonly table?: string;
  readonly id: string;
  readonly paths: readonly string[];
  /** Those merged before. */
  readonly laws: readonly NumberedLaw[];
}

export const calibrationShards = defineJob(async ({ table, id, paths, laws: earlier, ...request }: Merging, job) => {
  const shards = await Promise.all(paths.map((path) => readShard(path, id, z.object({ laws: lawsSchema }))));
  const laws = [
    ...new Map([...earlier, ...shards.flatMap((shard) => shard.laws)].map((law) => [law.index, law])).values(),
  ];
  const panel = await mergeCalibration(request, table === undefined ? undefined : await job.table(table), laws, job);
  return { laws, panel, count: shards[0].shard.count };
});
