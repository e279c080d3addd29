import { counted } from '../../engine/contract/wording';
import { version } from '../../package.json';
import { Replication } from '../../projects/export/replicate';
import { oneLine } from '../../projects/present/words';
import { createPool } from '../jobs/pool';
import { progressBar } from './progress';

const MOST_SHOWN = 5;

/** Exits with 1 when a number differs. */
export async function replicate(folder: string, { threads }: { threads?: number }): Promise<void> {
  const replication = new Replication(folder);
  const { release, analyses, studies } = await replication.manifest();
  if (release !== version) console.log(`Recorded with Paneldesk ${oneLine(release)}; this is ${version}.`);
  const pool = createPool(threads);
  let [total, failed] = [0, 0];
  try {
    for (const listed of [...analyses, ...studies]) {
      const { onProgress, clear } = progressBar();
      const { name, note, numbers, differences } = await replication
        .check(listed, { executor: pool.executor, onProgress })
        .finally(clear);
      const verdict = differences.length
        ? counted(differences.length, 'difference')
        : `${counted(numbers, 'number')} agree`;
      console.log(
        `${differences.length ? 'DIFFERS' : 'ok     '} ${oneLine(name)}: ${verdict}${note ? ` (${note})` : ''}`,
      );
      for (const difference of differences.slice(0, MOST_SHOWN)) console.log(`          ${oneLine(difference)}`);
      total += numbers;
      failed += Number(differences.length > 0);
    }
  } finally {
    await pool.close();
  }
  const all = counted(analyses.length + studies.length, 'result');
  console.log(failed ? `${failed} of ${all} did not replicate.` : `All ${counted(total, 'number')} of ${all} agree.`);
  if (failed) process.exitCode = 1;
}
