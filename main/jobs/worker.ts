import { parentPort } from 'node:worker_threads';
import '../../engine';
import { toFailure } from '../../engine/contract/errors';
import { openBatch } from '../../engine/contract/task';
import type { Share, ShareReport } from './pool';

const REPORT_EVERY_MS = 50;

const report = (message: ShareReport): void => parentPort?.postMessage(message);

/** Reports only on indexes it has claimed, so nothing arrives after its batch has ended. */
async function work({ batch, next }: Share): Promise<void> {
  const outputs: [number, unknown][] = [];
  let step: ReturnType<typeof openBatch> | undefined;
  let reported = performance.now();
  try {
    for (let index; (index = Atomics.add(next, 0, 1)) < batch.count;) {
      step ??= openBatch(batch);
      outputs.push([index, await step(index)]);
      if (performance.now() - reported < REPORT_EVERY_MS) continue;
      report({ outputs: outputs.splice(0) });
      reported = performance.now();
    }
    if (outputs.length) report({ outputs });
  } catch (error) {
    report({ outputs: [], failure: toFailure(error) });
  }
}

parentPort?.on('message', (share: Share) => void work(share));
