import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { call } from '../call';

const filters = z.array(z.object({ name: z.string(), extensions: z.array(z.string()).readonly() })).readonly();

export const files = {
  choose: call(z.object({ filters }), async ({ filters }, app) => {
    const path = await app.host.dialogs?.open(filters);
    return path === undefined ? undefined : app.files.grant(path);
  }),

  /** A browser cannot choose a folder of the server, so there it is one beside the project file. */
  chooseFolder: call(z.void(), async (_, app) => {
    if (app.host.dialogs) {
      const chosen = await app.host.dialogs.folder();
      return chosen === undefined ? undefined : app.files.grant(chosen);
    }
    const beside = join(dirname(app.project.path), `${app.project.name} exports`);
    mkdirSync(beside, { recursive: true });
    return app.files.grant(beside);
  }),

  /** Pasted text, as a file. */
  fromText: call(z.object({ name: z.string(), text: z.string() }), ({ name, text }, app) =>
    app.files.receive(name, [text]),
  ),
};
