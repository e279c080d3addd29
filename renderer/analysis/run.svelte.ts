import { untrack } from 'svelte';
import { inFormWords } from '../../engine/contract/form-words';
import type { Outcome } from '../../main/service/results';
import { isCancelled, on, service } from '../client/service';
import { notify } from '../shell/notices.svelte';
import { workspace } from '../shell/workspace.svelte';

interface Subject {
  readonly id: string;
  readonly name: string;
  /** Changes whenever the specification or the data does. */
  readonly signature: string;
  /** False while a needed column is still to be chosen. */
  readonly isComplete: boolean;
  readonly isSlow: boolean;
  readonly isExample: boolean;
}

/** After a run longer than this, changes wait for Run. */
const LIVE_SECONDS = 3;

/** Keeps an analysis's result in step with its form. Make it while the screen is being set up. */
export class AnalysisRun {
  outcome = $state.raw<Outcome>();
  failure = $state.raw<Error>();
  /** True until the first look at the stored result. */
  opening = $state(true);
  private pending = $state(false);
  /** Counts requests, so that only the latest one's answer is shown. */
  private turn = 0;
  private isClosed = false;

  constructor(private readonly subject: () => Subject) {
    const signature = $derived(subject().signature);
    $effect(() => {
      void signature;
      untrack(() => void this.follow());
    });
    // A run that began elsewhere, or before this screen opened, has ended.
    $effect(() => on('result', ({ item }) => item === subject().id && !this.pending && void this.load()));
    $effect(() => () => (this.isClosed = true));
  }

  get job(): (typeof workspace.jobs)[number] | undefined {
    return workspace.jobs.findLast(({ item }) => item === this.subject().id);
  }

  get isRunning(): boolean {
    return this.pending || this.job !== undefined;
  }

  /** Changes wait for Run. */
  get isManual(): boolean {
    return this.subject().isSlow || (this.outcome?.run.seconds ?? 0) > LIVE_SECONDS;
  }

  async run(): Promise<void> {
    const { id, name } = this.subject();
    const spec = workspace.item('analysis', id)?.body.spec;
    const worded = (message: string): string => (spec ? inFormWords(message, spec, workspace.methods) : message);
    const turn = ++this.turn;
    this.pending = true;
    try {
      const outcome = await service.analyses.run({ id });
      if (turn === this.turn) [this.outcome, this.failure] = [outcome, undefined];
    } catch (error) {
      if (turn !== this.turn) return;
      this.failure = isCancelled(error) ? undefined : (error as Error);
      const action = { label: 'Show', run: () => workspace.open(id) };
      if (this.isClosed && this.failure)
        notify(`${name} could not run: ${worded(this.failure.message)}`, { isError: true, action });
    } finally {
      if (turn === this.turn) this.pending = false;
    }
  }

  private async load(): Promise<boolean> {
    const turn = ++this.turn;
    const outcome = await service.analyses.stored({ id: this.subject().id });
    if (turn !== this.turn) return false;
    [this.outcome, this.pending, this.opening] = [outcome, false, false];
    // A replaced run may end after its successor failed, and that failure still holds.
    if (outcome?.stale === false) this.failure = undefined;
    return true;
  }

  private async follow(): Promise<void> {
    const { isComplete, isExample } = this.subject();
    const { opening } = this;
    if (this.outcome) this.outcome = { ...this.outcome, stale: true };
    if (!opening && isComplete && !this.isManual) return this.run();
    this.failure = undefined;
    if (!(await this.load()) || !opening || !isComplete || this.job || this.outcome?.stale === false) return;
    if (!this.isManual || (isExample && !this.outcome)) await this.run();
  }
}
