import { type PanelRequest, runPanel } from '../../../engine';
import type { Panel } from '../../../engine/contract/dashboard';
import { defineJob, type Job } from '../job';

export const sensitivityPanel = defineJob(
  async ({ table, ...request }: PanelRequest & { table?: string }, job: Job<Panel>) => {
    const { executor, onProgress } = job;
    const data = table === undefined ? undefined : await job.table(table);
    return runPanel(request, data, { executor, onProgress, onPart: (panel) => job.emit(panel) });
  },
);
