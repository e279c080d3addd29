import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../engine/contract/errors';
import { quoted } from '../../../engine/contract/wording';
import { outcomeOf } from '../../../engine/studies/grid/run';
import { resultSchema } from '../../../projects/store/schemas';
import { defineJob } from '../job';
import type { FinishedCell } from './grids';
import type { JobArray } from '../../../projects/export/job-array';

export const jobArray = defineJob(
  async ({ path, array, table }: { path: string; array: JobArray; table?: string }, job) => {
    const [{ jobArrayFiles }, { writeExport }] = await Promise.all([
      import('../../../projects/export/job-array'),
      import('../../../projects/export/files'),
    ]);
    await writeExport(
      path,
      await jobArrayFiles(array, table === undefined ? undefined : await job.table(table), __dirname),
    );
  },
);

const whole = z.number().int().nonnegative();
const heading = z.object({ job: z.string(), shard: z.object({ number: whole, count: whole.max(1e5) }) });

/** One shard's file, refused unless it is whole and belongs to job `id`. */
export async function readShard<Content>(
  path: string,
  id: string,
  content: z.ZodType<Content>,
): Promise<z.output<typeof heading> & Content> {
  const json: unknown = await readFile(path, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  const [head, rest] = [heading.safeParse(json).data, content.safeParse(json).data];
  if (!head || !rest)
    throw new InputError(
      `${quoted(basename(path))} is not a finished shard. Choose the .json files in the job's "shards" folder.`,
    );
  if (head.job === id) return { ...head, ...rest };
  throw new InputError(
    `${quoted(basename(path))} belongs to another job: the choices, the data or a method's version differ from those exported. Export and run it again.`,
  );
}

const gridShardSchema = z.object({
  runs: z.array(z.object({ index: whole, result: resultSchema.optional(), error: z.string().optional() })),
});

export const gridShard = defineJob(async ({ path, id }: { path: string; id: string }) => {
  const { shard, runs } = await readShard(path, id, gridShardSchema);
  return { shard, cells: runs.map((run): FinishedCell => [run.index, outcomeOf(run)]) };
});
