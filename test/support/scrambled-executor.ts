import { type Executor, openBatch } from '../../engine/contract/task';

/** Acts as three threads would, without starting any: copied inputs and outputs, indexes out of order. */
export const scrambledExecutor: Executor = async (batch, deliver) => {
  const threads = Array.from({ length: Math.min(3, batch.count) }, () => openBatch(structuredClone(batch)));
  for (let index = batch.count - 1; index >= 0; index--) {
    deliver(index, structuredClone(await threads[index % threads.length](index)));
  }
};
