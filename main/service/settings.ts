import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { jsonSchema } from '../../projects/store/schemas';

const schema = z.object({
  recent: z.array(z.object({ path: z.string(), opened: z.string() })).catch([]),
  /** Handles that outlive the session, with their paths. */
  lasting: z.record(z.string(), z.string()).catch({}),
  /** The renderer's own: theme, pane sizes. */
  preferences: z.record(z.string(), jsonSchema).catch({}),
  window: z
    .object({
      bounds: z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() }),
      maximized: z.boolean(),
      zoom: z.number(),
    })
    .optional()
    .catch(undefined),
});

type Values = z.output<typeof schema>;

/** What this computer remembers. Nothing here is needed to open a project, so a lost file is no fault. */
export class Settings {
  private readonly path: string;
  private current = schema.parse({});

  constructor(private readonly folder: string) {
    this.path = join(folder, 'settings.json');
    this.reload();
  }

  get values(): Values {
    return this.current;
  }

  /** Reads the file again first, since another window may have changed it. */
  update(change: (values: Values) => Partial<Values>): void {
    this.reload();
    this.current = { ...this.current, ...change(this.current) };
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(`${this.path}.${process.pid}`, JSON.stringify(this.current, null, 2));
      renameSync(`${this.path}.${process.pid}`, this.path);
    } catch {
      // The settings still hold for this session.
    }
  }

  private reload(): void {
    try {
      this.current = schema.parse(JSON.parse(readFileSync(this.path, 'utf8')));
    } catch {
      // A missing or damaged file leaves the values as they are.
    }
  }
}
