/** One simulated figure beside the figure it should match. */
export interface Check {
  readonly name: string;
  readonly got: number;
  readonly want: number;
  readonly tolerance: number;
  /** Why a miss is no fault of the estimator. A miss without one fails the run. */
  readonly explanation?: string;
}

/** The default export of each file in methods/. Every draw comes from `Random.streams` or `Random.seeded`. */
export interface Simulation {
  /** The design, the number of draws and where the targets come from. */
  readonly note: string;
  /** Files of the shared folder that it reads; it is skipped without them. */
  readonly needs?: readonly string[];
  run(): Check[] | Promise<Check[]>;
}
