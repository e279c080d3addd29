import { z } from 'zod';
import { slug } from '../../../projects/present/words';
import { call } from '../call';
import { mergeShards, writeJobArray } from '../job-arrays';

export const jobArrays = {
  save: call(z.object({ id: z.string(), shards: z.number().int().min(1).max(1000) }), ({ id, shards }, app) =>
    app.files.saveWith(`${slug(app.project.items.get(id).name)}-job.zip`, (path) =>
      writeJobArray(app, id, shards, path),
    ),
  ),

  merge: call(z.object({ id: z.string(), handles: z.array(z.string()).min(1) }), ({ id, handles }, app) =>
    mergeShards(
      app,
      id,
      handles.map((handle) => app.files.path(handle)),
    ),
  ),
};
