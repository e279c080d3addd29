import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../engine/contract/errors';
import { counted, quoted } from '../../engine/contract/wording';
import type { Table } from '../../engine/panel/table';
import { csvToData, dataLayout, dataToCsv } from './data-csv';
import type { Content, Folder } from './files';
import { layoutSchema } from './replicate';

/** Work to be cut into shards. `command` is the `paneldesk` command that reads `input`. */
export interface JobArray {
  /** Names the work, its data and the versions of its methods. A shard repeats it, so that it merges nowhere else. */
  readonly id: string;
  readonly command: 'grid' | 'calibration-laws';
  readonly input: unknown;
  readonly shards: number;
}

const jobSchema = z.object({
  id: z.string(),
  digest: z.string().optional(),
  layout: layoutSchema.optional(),
});

const NOTICES = 'THIRD-PARTY-NOTICES.md';

const checksum = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

function script({ command, shards }: JobArray, hasData: boolean): string {
  return `#!/bin/bash
#SBATCH --job-name=paneldesk
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --output=shards/%a.log
set -euo pipefail
cd "\${SLURM_SUBMIT_DIR:-.}"
shard="shards/\${SLURM_ARRAY_TASK_ID}.json"
if [ -e "$shard" ]; then exit 0; fi
"\${NODE:-node}" program/cli.js ${command} input.json ${hasData ? '--data data.csv ' : ''}--job job.json --json \\
  --shard "\${SLURM_ARRAY_TASK_ID}/${shards}" --threads "\${SLURM_CPUS_PER_TASK:-1}" > "$shard.part"
mv "$shard.part" "$shard"
`;
}

const readme = ({
  shards,
}: JobArray): string => `This folder holds ${counted(shards, 'task')} for a Slurm cluster, with the data and the program.
It needs Node 20 or later, and no network. In this folder, run:

    sbatch run.sbatch

Edit the #SBATCH lines of run.sbatch for your partition and time limit. If Node is not on the
path, load its module there, or set NODE to it. Submitting again runs only the unfinished tasks.

Each task writes shards/N.json. Bring those files back and choose "Merge shards" in Paneldesk.
`;

/** `programFolder` holds the built command line, which travels along so that the cluster computes the same numbers. */
export async function jobArrayFiles(job: JobArray, table: Table | undefined, programFolder: string): Promise<Folder> {
  const files = new Map<string, Content>([
    ['README.txt', readme(job)],
    ['run.sbatch', script(job, table !== undefined)],
    ['input.json', `${JSON.stringify(job.input, null, 2)}\n`],
    ['shards/.keep', ''],
    ['program/package.json', '{ "type": "commonjs" }\n'],
  ]);
  const csv = table && dataToCsv(table);
  if (csv) files.set('data.csv', csv);
  files.set(
    'job.json',
    JSON.stringify({ id: job.id, digest: csv && checksum(csv), layout: table && dataLayout(table) }),
  );
  for (const name of await readdir(programFolder)) {
    if (name.endsWith('.js')) files.set(`program/${name}`, await readFile(join(programFolder, name)));
  }
  // At the root of the npm package, and beside the desktop app's archive.
  const notices = ['../..', '../../..'].map((up) => join(programFolder, up, NOTICES)).find(existsSync);
  if (notices) files.set(`program/${NOTICES}`, await readFile(notices));
  return files;
}

/** Reads a job folder's data back exactly, and refuses data that were changed on the way. */
export async function openJob(
  description: unknown,
  dataPath: string | undefined,
): Promise<{ id: string; table?: Table }> {
  const job = jobSchema.safeParse(description).data;
  if (!job) throw new InputError('--job must name the job.json of an exported job folder.');
  if (!job.layout || dataPath === undefined) return { id: job.id };
  const bytes = await readFile(dataPath).catch(() => undefined);
  if (!bytes || checksum(bytes) !== job.digest) {
    throw new InputError(
      `${quoted(dataPath)} is missing, or is not the file that was exported. Copy the folder again, in binary mode.`,
    );
  }
  return { id: job.id, table: csvToData(bytes, job.layout, dataPath) };
}
