import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findElectron, needsDisplay, onPath } from './programs';

/** Gives Electron a virtual screen where there is no real one. Returns the function that ends it. */
export default async function startDisplay() {
  if (!needsDisplay() || !findElectron() || !onPath('Xvfb')) return () => undefined;
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(server.stdout, 'data');
  process.env.DISPLAY = `:${String(number).trim()}`;
  return () => void server.kill();
}
