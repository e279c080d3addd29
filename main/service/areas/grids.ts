import { z } from 'zod';
import { call } from '../call';
import { completeGrid, gridView, runJointTest } from '../grids';

const id = z.string();

export const grids = {
  /** `streaming` spares the search for stored cells, when only new ones can have arrived. */
  view: call(z.object({ id, streaming: z.boolean().optional() }), (input, app) =>
    gridView(app, input.id, !input.streaming),
  ),

  run: call(z.object({ id }), (input, app) => completeGrid(app, input.id)),

  jointTest: call(z.object({ id, draws: z.number().int().min(19).max(9999) }), (input, app) =>
    runJointTest(app, input.id, input.draws),
  ),
};
