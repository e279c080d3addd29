import { untrack } from 'svelte';
import type { Panel, PanelId } from '../../engine/contract/dashboard';
import { isCancelled, on, service } from '../client/service';

export interface PanelSource {
  readonly id: string;
  /** Changes whenever the panel would come out differently; undefined while the panel does not apply. */
  readonly signature: string | undefined;
  /** The user is looking at it, so it does not wait its turn. */
  readonly isOpen: boolean;
}

/** Panels that start by themselves go one at a time, since each uses every core. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take(work: () => Promise<unknown>): void {
    this.last = this.last.then(work);
  }
}

/** One panel of the open dashboard. Make it while a component is being set up. */
export class PanelRun {
  panel = $state.raw<Panel>();
  error = $state<string>();
  status = $state<'loading' | 'queued' | 'running' | 'idle'>('loading');
  /** `panel` belongs to earlier settings, and stays on show only until the next arrives. */
  isOutdated = $state(false);
  private key?: string;
  /** Counts changes of the source, so that late answers are ignored. */
  private round = 0;
  private loading?: Promise<void>;

  constructor(
    readonly id: PanelId,
    private readonly source: () => PanelSource,
    private readonly turns: Turns,
  ) {
    const signature = $derived(source().signature);
    $effect(() => {
      if (signature !== undefined) this.loading = untrack(() => this.load());
      return () => this.round++;
    });
    $effect(() => {
      if (source().isOpen && this.status === 'queued') untrack(() => this.compute());
    });
    $effect(() => on('panel', ({ key, panel }) => key === this.key && this.status === 'running' && this.show(panel)));
  }

  get isBusy(): boolean {
    return this.status !== 'idle';
  }

  /** With the settings as they stand, even if they changed a moment ago. */
  async run(): Promise<void> {
    await this.loading;
    await this.compute();
  }

  queue(): void {
    const { round } = this;
    this.status = 'queued';
    this.turns.take(async () => round === this.round && this.status === 'queued' && this.compute());
  }

  async stop(): Promise<void> {
    if (this.status === 'queued') this.settle();
    else await service.sensitivity.stop(this.address);
  }

  private get address(): { id: string; panel: PanelId } {
    return { id: this.source().id, panel: this.id };
  }

  private show(panel: Panel | undefined): void {
    [this.panel, this.isOutdated] = [panel, false];
  }

  private settle(error?: Error): void {
    if (error || this.isOutdated) this.show(undefined);
    [this.status, this.error] = ['idle', error?.message];
  }

  /** Shows what the project has stored, and starts a quick panel that has nothing. */
  async load(): Promise<void> {
    const { round } = this;
    [this.status, this.isOutdated, this.error, this.key] = ['loading', true, undefined, undefined];
    try {
      const { key, panel, shouldRun } = await service.sensitivity.stored(this.address);
      if (round !== this.round) return;
      this.key = key;
      if (panel) this.show(panel);
      if (shouldRun) this.queue();
      else this.settle();
    } catch (error) {
      if (round === this.round) this.settle(error as Error);
    }
  }

  private async compute(): Promise<void> {
    const { round } = this;
    [this.status, this.error] = ['running', undefined];
    try {
      const panel = await service.sensitivity.run(this.address);
      if (round !== this.round) return;
      this.show(panel);
      this.settle();
    } catch (error) {
      if (round === this.round) this.settle(isCancelled(error) ? undefined : (error as Error));
    }
  }
}
