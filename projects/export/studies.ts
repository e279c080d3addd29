import { z } from 'zod';
import { InputError, runPanel, type Table } from '../../engine';
import { panelIds } from '../../engine/contract/dashboard';
import { parseGrid } from '../../engine/contract/grid';
import type { Host } from '../../engine/contract/task';
import { jointTest } from '../../engine/studies/grid/joint-test';
import { outcomeOf, runGrid } from '../../engine/studies/grid/run';
import { jsonSchema, specSchema } from '../store/schemas';

const grid = z.unknown().transform(parseGrid);

/** What a project computes beyond single analyses, in the form in which a replication folder asks for it again. */
export const studyRequestSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('panel'),
    spec: specSchema,
    panel: z.enum(panelIds),
    options: z.record(z.string(), jsonSchema.optional()).optional(),
  }),
  z.object({ kind: z.literal('grid'), grid }),
  z.object({
    kind: z.literal('jointTest'),
    grid,
    indexes: z.array(z.int().min(0)),
    term: z.string(),
    draws: z.int().min(1),
  }),
]);

export type StudyRequest = z.output<typeof studyRequestSchema>;

export async function runStudy(request: StudyRequest, table: Table | undefined, host: Host): Promise<unknown> {
  if (request.kind === 'panel') return runPanel(request, table, host);
  if (request.kind === 'grid') return (await runGrid(request.grid, table, { ...host, brief: true })).map(outcomeOf);
  if (!table) throw new InputError('The joint test needs a data set.');
  return jointTest({ ...request, table }, host);
}
