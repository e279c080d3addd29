import { z } from 'zod';
import { type Failure, InputError, toFailure } from '../../engine/contract/errors';
import type { App } from './app';
import * as areas from './areas';
import type { Call } from './call';

type Areas = typeof areas;

/** The service as its client sees it: `service.items.rename({ ... })`. */
export type Service = {
  readonly [Area in keyof Areas]: {
    readonly [Name in keyof Areas[Area]]: Areas[Area][Name] extends Call<infer Schema, infer Output>
      ? (input: z.input<Schema>) => Promise<Awaited<Output>>
      : never;
  };
};

/** `code` names a fault that the client treats specially: "cancelled", or a project file's. */
export type ServiceFailure = Failure & { readonly code?: string };
export type Reply = { readonly id: string; readonly output?: unknown; readonly failure?: ServiceFailure };

const calls = new Map<string, Call>(
  Object.entries(areas).flatMap(([area, members]) =>
    Object.entries(members).map(([name, call]) => [`${area}.${name}`, call as Call] as const),
  ),
);

const requestSchema = z.object({ id: z.string(), name: z.string(), input: z.unknown().optional() });

/** The one door into the service, for every host. */
export async function dispatch(app: App, name: string, input?: unknown): Promise<unknown> {
  const call = calls.get(name);
  if (!call) throw new InputError(`The service has no call "${name}".`);
  const checked = call.input.safeParse(input);
  if (!checked.success) throw new InputError(`Bad input to ${name}: ${z.prettifyError(checked.error)}`);
  return call.handle(checked.data, app);
}

async function answer(app: App, request: string): Promise<string> {
  let id = '';
  try {
    const parsed = requestSchema.parse(JSON.parse(request));
    id = parsed.id;
    return JSON.stringify({ id, output: await dispatch(app, parsed.name, parsed.input) } satisfies Reply);
  } catch (error) {
    const { code } = Object(error) as { code?: unknown };
    const failure = { ...toFailure(error), code: typeof code === 'string' ? code : undefined };
    return JSON.stringify({ id, failure } satisfies Reply);
  }
}

export interface Channel {
  receive(request: string): void;
  close(): void;
}

/** One renderer's line to the service, in JSON. Replies and events share it, so a call's events arrive before its reply. */
export const openChannel = (app: App, send: (message: string) => void): Channel => ({
  receive: (request) => void answer(app, request).then(send),
  close: app.subscribe((event) => send(JSON.stringify(event))),
});
