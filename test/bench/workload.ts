import type { Spec, Table } from '../../engine';

export interface Peer {
  /** The R packages it needs, the peer itself first. Without them the peer is reported as missing. */
  readonly packages: readonly string[];
  /** R code that is not timed. The data are in the data frame `d`, and the file's name in `path`. */
  readonly setup?: string;
  /** The timed R code. */
  readonly run: string;
  /** R expressions, evaluated afterwards, by the key (`effect/ATT/estimate`) of the number of ours they should equal. */
  readonly compare: Readonly<Record<string, string>>;
  /** Relative to the larger of the two values; 1e-6 by default. */
  readonly tolerance?: number;
}

interface Common {
  readonly id: string;
  readonly description: string;
  /** A file of the shared folder, such as `data/mpdta.csv`, or a seeded table. */
  readonly data?: string | (() => Table);
  readonly peer?: Peer;
  /** The ratio of the peer's time to ours that we aim for. */
  readonly reach?: number;
  /** With no peer: the most seconds that we aim to take. */
  readonly limit?: number;
}

/** Timed as `paneldesk run --threads 1 --timing` reports it, each specification in a fresh process; times add up. */
export interface SpecWorkload extends Common {
  readonly specs: readonly Spec[];
}

/** For what one `run` cannot show. It is bundled as the product is, and runs in a fresh process. */
export interface CustomWorkload extends Common {
  /** Does the set-up, and returns the step to time, which returns the numbers to compare by the peer's keys. */
  prepare(path: string): Step | Promise<Step>;
}

type Step = () => Record<string, number> | Promise<Record<string, number>>;

/** Each file in workloads/ has a list of these as its default export. */
export type Workload = SpecWorkload | CustomWorkload;
