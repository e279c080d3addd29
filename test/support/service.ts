import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { forkEngine } from '../../main/jobs/child-engine';
import { dispatch, type Service } from '../../main/service';
import { App } from '../../main/service/app';
import type { Host } from '../../main/service/host';
import { bundle } from './bundle';
import { temporaryFolder } from './temporary';

/** Call at the top of a test file. The function that it returns starts the real service and engine for one test. */
export function useService() {
  let built: Awaited<ReturnType<typeof bundle>>;
  beforeAll(async () => {
    built = await bundle(
      Object.fromEntries(['engine', 'job-thread', 'worker'].map((name) => [name, `main/jobs/${name}.ts`])),
    );
  });
  afterAll(() => built.remove());

  return (host: Partial<Host> = {}, home = temporaryFolder()) => {
    const app = new App({
      settingsFolder: join(home, 'settings'),
      projectsFolder: join(home, 'projects'),
      startEngine: () => forkEngine(built.path('engine')),
      ...host,
    });
    onTestFinished(() => app.dispose());
    const proxy = (member: (name: string) => unknown) => new Proxy({}, { get: (_, name: string) => member(name) });
    const asJson = (value: unknown) => JSON.parse(JSON.stringify({ value })).value;
    const service = proxy((area) =>
      proxy((name) => async (input: unknown) => asJson(await dispatch(app, `${area}.${name}`, asJson(input)))),
    ) as Service;
    return { app, service, home };
  };
}
