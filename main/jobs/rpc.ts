import { type Failure, fromFailure, toFailure } from '../../engine/contract/errors';

/** One end of a channel to another thread or process. */
export interface Port {
  send(message: unknown): void;
  listen(receive: (message: unknown) => void): void;
}

export type Remote<Calls> = {
  readonly [Name in keyof Calls]: Calls[Name] extends (...inputs: infer Inputs) => infer Output
    ? (...inputs: Inputs) => Promise<Awaited<Output>>
    : never;
};

export interface Connection<Calls> {
  readonly remote: Remote<Calls>;
  /** Rejects every call that waits, and every later one, with `reason`. */
  close(reason: Error): void;
}

type Request = { id: number; name: string; inputs: unknown[] };
type Reply = { id: number; output?: unknown; failure?: Failure };

/** Calls in both directions over `port`: the other end may call `local`, and `remote` calls the other end. */
export function connect<Calls>(port: Port, local: object): Connection<Calls> {
  const waiting = new Map<number, { resolve(output: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  let closed: Error | undefined;

  async function answer({ id, name, inputs }: Request): Promise<void> {
    try {
      const output = await (local as Record<string, (...inputs: unknown[]) => unknown>)[name](...inputs);
      if (!closed) port.send({ id, output });
    } catch (error) {
      if (!closed) port.send({ id, failure: toFailure(error) });
    }
  }

  port.listen((received) => {
    if (closed) return;
    const message = received as Request | Reply;
    if ('name' in message) return void answer(message);
    if (message.failure) waiting.get(message.id)?.reject(fromFailure(message.failure));
    else waiting.get(message.id)?.resolve(message.output);
    waiting.delete(message.id);
  });

  const call = (name: string, inputs: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (closed) return reject(closed);
      port.send({ id: ++lastId, name, inputs });
      waiting.set(lastId, { resolve, reject });
    });

  return {
    remote: new Proxy({} as Remote<Calls>, {
      get:
        (_, name: string) =>
        (...inputs: unknown[]) =>
          call(name, inputs),
    }),
    close(reason) {
      closed ??= reason;
      for (const { reject } of waiting.values()) reject(closed);
      waiting.clear();
    },
  };
}
