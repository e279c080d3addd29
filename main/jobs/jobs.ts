import type { Progress } from '../../engine/contract/context';
import type { TableStore } from '../../projects/store/tables';
import type { JobKind } from './job';
import type * as kinds from './kinds';
import type { EngineCalls, HostCalls } from './protocol';
import { connect, type Connection, type Port } from './rpc';

/** The engine's process, as a host starts it. */
export interface EngineProcess extends Port {
  onExit(listener: () => void): void;
  kill(): void;
}

/** A running job, as the job bar shows it. */
export interface JobStatus extends Partial<Progress> {
  readonly id: number;
  readonly title: string;
  /** The item that it works for. */
  readonly item?: string;
}

export interface JobSettings<Part> {
  /** Lists the job in the job bar, with progress and Cancel. */
  readonly title?: string;
  readonly item?: string;
  /** A later job in the same slot cancels this one. */
  readonly slot?: string;
  /** If this throws, the job is cancelled and fails with that error. */
  readonly onPart?: (part: Part) => void;
}

export class Cancelled extends Error {
  readonly code = 'cancelled';
  override readonly message = 'Cancelled.';
}

type Kinds = typeof kinds;
type Parts<Name extends keyof Kinds> =
  Kinds[Name] extends JobKind<infer Input, infer Output, infer Part> ? [Input, Output, Part] : never;

interface Running extends JobSettings<never> {
  progress?: Progress;
  /** Nobody waits for it any more, so it is not listed. */
  isReplaced?: boolean;
  readonly reject: (error: unknown) => void;
}

/** A job that is replaced gets this long to end by itself, which keeps its thread warm. */
const GRACE_MS = 400;
const CRASHED = 'The engine stopped unexpectedly, perhaps for lack of memory. Your project is safe; run it again.';

/** Runs jobs in the engine process, and starts another process when that one dies. */
export class Jobs {
  private engine?: Connection<EngineCalls> & { process: EngineProcess };
  private readonly running = new Map<number, Running>();
  private lastId = 0;

  constructor(
    private readonly startProcess: () => EngineProcess,
    private readonly tables: () => TableStore,
    private readonly onChange: (jobs: JobStatus[]) => void,
  ) {}

  list(): JobStatus[] {
    return [...this.running].flatMap(([id, { title, item, progress, isReplaced }]) =>
      title && !isReplaced ? [{ id, title, item, ...progress }] : [],
    );
  }

  /** Rejects with `Cancelled` when the job is cancelled. */
  async run<Name extends keyof Kinds>(
    kind: Name,
    input: Parts<Name>[0],
    settings: JobSettings<Parts<Name>[2]> = {},
  ): Promise<Parts<Name>[1]> {
    if (settings.slot) this.replace(settings.slot);
    const id = ++this.lastId;
    try {
      return await new Promise((resolve, reject) => {
        this.running.set(id, { ...settings, reject });
        (this.start().remote.run(id, kind, input) as Promise<Parts<Name>[1]>).then(resolve, reject);
        if (settings.title) this.onChange(this.list());
      });
    } finally {
      this.running.delete(id);
      if (settings.title) this.onChange(this.list());
    }
  }

  cancel(id: number, reason: unknown = new Cancelled()): void {
    if (!this.running.has(id)) return;
    this.running.get(id)!.reject(reason);
    this.engine?.remote.cancel(id).catch(() => undefined);
  }

  /** Takes the job in `slot` off the list, and cancels it unless it ends very soon by itself. */
  vacate(slot: string): void {
    if (this.replace(slot)) this.onChange(this.list());
  }

  /** Cancels every job, or those of one item. */
  cancelAll(item?: string): void {
    for (const [id, job] of this.running) if (item === undefined || job.item === item) this.cancel(id);
  }

  /** Starts the process ahead of its first job. */
  start(): Connection<EngineCalls> {
    if (this.engine) return this.engine;
    const process = this.startProcess();
    const engine = (this.engine = { ...connect<EngineCalls>(process, this.calls()), process });
    process.onExit(() => {
      engine.close(new Error(CRASHED));
      if (this.engine === engine) this.engine = undefined;
    });
    return engine;
  }

  stop(): void {
    this.engine?.close(new Cancelled());
    this.engine?.process.kill();
    this.engine = undefined;
  }

  /** True if that took a job off the list. Tells nobody, so that a successor can take its place with no gap. */
  private replace(slot: string): boolean {
    for (const [id, job] of this.running) {
      if (job.slot !== slot || job.isReplaced) continue;
      job.isReplaced = true;
      setTimeout(() => this.cancel(id), GRACE_MS).unref();
      return job.title !== undefined;
    }
    return false;
  }

  private calls(): HostCalls {
    return {
      progress: (id, progress) => {
        const job = this.running.get(id);
        if (!job?.title || job.isReplaced) return;
        job.progress = progress;
        this.onChange(this.list());
      },
      part: (id, part) => {
        try {
          this.running.get(id)?.onPart?.(part as never);
        } catch (error) {
          this.cancel(id, error);
        }
      },
      info: (id) => this.tables().info(id),
      header: (id) => this.tables().header(id),
      chunk: (id, place, length) => this.tables().chunk(id, place, length),
      hasColumn: (id) => this.tables().hasColumn(id),
      putChunk: (id, place, bytes) => this.tables().putChunk(id, place, bytes),
      putColumn: (id, header) => this.tables().putColumn(id, header),
      putTable: (info) => this.tables().putTable(info),
    };
  }
}
