import { z } from 'zod';
import { version } from '../../../package.json';
import { jsonSchema } from '../../../projects/store/schemas';
import { call } from '../call';

export const session = {
  /** Everything the renderer needs to start, or to catch up after a reload. */
  state: call(z.void(), (_, app) => ({
    release: version,
    project: app.state,
    missed: app.takeWaiting(),
    jobs: app.jobs.list(),
    preferences: app.settings.values.preferences,
    can: { chooseFiles: app.host.dialogs !== undefined },
  })),

  setPreference: call(z.object({ name: z.string().max(100), value: jsonSchema }), ({ name, value }, app) => {
    app.settings.update(({ preferences }) => ({ preferences: { ...preferences, [name]: value } }));
    app.emit('preference', { name, value });
  }),

  cancelJob: call(z.object({ id: z.number() }), ({ id }, app) => app.jobs.cancel(id)),

  cancelItemJobs: call(z.object({ item: z.string() }), ({ item }, app) => app.jobs.cancelAll(item)),
};
