import { InputError } from '../../engine/contract/errors';
import { forkEngine } from '../jobs/child-engine';
import { App } from '../service/app';
import { defaultFolders } from '../service/folders';
import { readAsset } from './assets';
import { startServer } from './server';

/** Serves the app until the process is told to stop. */
export async function serve(project: string | undefined, { port }: { readonly port?: number }): Promise<void> {
  if (!(await readAsset(''))) throw new InputError('The app is not built. Run "npm run build" first.');
  const app = new App({ ...defaultFolders(), startEngine: forkEngine });
  if (project !== undefined) app.openProject(project);
  const server = await startServer(app, port).catch((error: Error) => {
    app.dispose();
    throw new InputError(`Cannot serve on port ${port} (${error.message}). Choose another with --port.`);
  });
  app.jobs.start();
  console.log(`Paneldesk is at ${server.url}`);
  console.log('Open that address in a browser on this computer. Ctrl+C stops it.');
  const stop = (): void => {
    server.close();
    app.dispose();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
}
