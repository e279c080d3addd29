import { fork } from 'node:child_process';
import { join } from 'node:path';
import type { EngineProcess } from './jobs';

/** The engine as a child process, for hosts that run under Node. */
export function forkEngine(script = join(__dirname, 'engine.js')): EngineProcess {
  const child = fork(script, { serialization: 'advanced', execArgv: [] });
  return {
    // A failed send means that the child has died, which `onExit` reports.
    send: (message) => child.send(message as object, () => undefined),
    listen: (receive) => child.on('message', receive),
    onExit: (listener) => child.on('exit', listener).on('error', listener),
    kill: () => child.kill(),
  };
}
