import type { Remedy } from '../../engine/contract/errors';
import type { Reply, Service, ServiceFailure } from '../../main/service';
import type { Events, ServiceEvent } from '../../main/service/events';
import { openTransport, pageId } from './transport';

/** A refusal (`kind` is "input") or a fault, as the service reported it. */
export class ServiceError extends Error {
  readonly kind: ServiceFailure['kind'];
  readonly code?: string;
  readonly remedies: readonly Remedy[];

  constructor({ message, kind, code, remedies }: ServiceFailure) {
    super(message);
    [this.kind, this.code, this.remedies] = [kind, code, remedies];
  }
}

export const isCancelled = (error: unknown): boolean => error instanceof ServiceError && error.code === 'cancelled';

const waiting = new Map<string, { resolve(output: unknown): void; reject(error: Error): void }>();
const listeners = new Set<(event: ServiceEvent) => void>();
let requests = 0;

export function announce(event: ServiceEvent): void {
  for (const listener of [...listeners]) listener(event);
}

function receive(text: string): void {
  const message = JSON.parse(text) as Reply | ServiceEvent;
  if (!('id' in message)) return announce(message);
  if (message.failure) waiting.get(message.id)?.reject(new ServiceError(message.failure));
  else waiting.get(message.id)?.resolve(message.output);
  waiting.delete(message.id);
}

const send = openTransport(receive, (error) => {
  for (const { reject } of waiting.values()) reject(error);
  waiting.clear();
  announce({ name: 'problem', detail: error.message });
});

const request = (name: string, input: unknown): Promise<unknown> =>
  new Promise((resolve, reject) => {
    const id = `${pageId}:${++requests}`;
    waiting.set(id, { resolve, reject });
    send(JSON.stringify({ id, name, input })).catch(reject);
  });

const proxy = <T>(member: (name: string) => unknown): T =>
  new Proxy({}, { get: (_, name: string) => member(name) }) as T;

/** The typed client: `await service.analyses.run({ id })`. Calls reach the service in the order they are made. */
export const service = proxy<Service>((area) => proxy((name) => (input: unknown) => request(`${area}.${name}`, input)));

/** Returns the function that unsubscribes, so `$effect(() => on(...))` cleans up after itself. */
export function on<Name extends keyof Events>(name: Name, listener: (detail: Events[Name]) => void): () => void {
  const filtered = (event: ServiceEvent): void => {
    if (event.name === name) listener(event.detail as Events[Name]);
  };
  listeners.add(filtered);
  return () => void listeners.delete(filtered);
}
