import { isMainThread, threadId } from 'node:worker_threads';
import { InputError } from '../../../engine/contract/errors';
import { defineTask } from '../../../engine/contract/task';

/** No thread goes on until a second one has arrived, so a test needs no timing to know that both took part. */
export const meet = defineTask(
  'test.meet',
  ({ arrived, refuseOnWorker }: { arrived: Int32Array; refuseOnWorker: boolean }) => {
    let waited = false;
    return (_, random) => {
      if (!waited && Atomics.add(arrived, 0, 1) === 0) Atomics.wait(arrived, 0, 1);
      else Atomics.notify(arrived, 0);
      waited = true;
      if (refuseOnWorker && !isMainThread) throw new InputError('Refused on a worker.');
      return { thread: threadId, draw: random.uniform() };
    };
  },
);
