import type { Condition } from './options';
import type { OptionChoice } from './spec';

/** The same analysis with some options changed. A variant that is refused is listed with its reason. */
export interface Variant {
  readonly label: string;
  readonly options: OptionChoice;
  /** Another random start. */
  readonly seed?: number;
  /** It is offered only while the analysis's own options meet this. */
  readonly when?: Condition;
}

/** A way to test the headline estimate. Those with equal options share one run. */
export interface Procedure extends Variant {
  /** Where its test is reported, when not in the headline row. Without `term`, the table's first row. */
  readonly row?: { readonly table: string; readonly term?: string };
  /**
   * What it needs to keep its size: `independence` of all rows; `manyClusters`, many of them treated; `severalTreated`
   * clusters (small-sample corrections); `alikeClusters` (permutations, which allow one treated cluster);
   * `modelledVariance` (Ferman-Pinto); or `manyPeriods` of stable series.
   */
  readonly needs?:
    'independence' | 'manyClusters' | 'severalTreated' | 'alikeClusters' | 'modelledVariance' | 'manyPeriods';
  /** Other difference-in-differences methods show it beside their own, marked when it tests another estimate. */
  readonly lent?: boolean;
}

/** Its label stands beside those of other methods, so it names the method too. */
export interface Estimator extends Variant {
  /** What it averages under staggered adoption, to complete "It estimates ...". By default, the mean effect over treated units and periods. */
  readonly estimand?: string;
}

/** One choice varied while the rest stay fixed: the number of factors, a bandwidth, a penalty, the start. */
export interface Sweep {
  readonly title: string;
  readonly axis: string;
  readonly variants: readonly Variant[];
  /**
   * What to follow: every row of a table (`field` is `estimate` with its interval by default), scalars, or the
   * agreement with the analysis of the groups that `field` gives the rows of the table `groups`.
   */
  readonly track:
    | { readonly table: string; readonly field?: string }
    | { readonly scalars: readonly string[] }
    | { readonly groups: string; readonly field: string };
  readonly when?: Condition;
}

/** Which panels of the sensitivity dashboard apply to a method. */
export interface Sensitivity {
  /** Parallel trends: the options under which the result's `eventStudy` has a single reference period. */
  readonly trends?: OptionChoice;
  /** For a method with no such event study: the method whose event study stands in. */
  readonly trendsFrom?: { readonly method: string; readonly options?: OptionChoice };
  /** Every inference procedure for the headline estimate. Calibration tests these too. */
  readonly inference?: readonly Procedure[];
  /** `donor` leaves out each unit that has weight in the table `unitWeights`, or else each untreated unit. */
  readonly influence?: readonly ('cluster' | 'cohort' | 'period' | 'donor')[];
  /** The method reports `effect/ATT` and joins the estimators shown side by side, under each of these variants. */
  readonly estimators?: readonly Estimator[];
  /** The leads and lags in `event` are gaps from one counterfactual, so they can be measured from any base period. */
  readonly eventGaps?: boolean;
  /** With staggered adoption, its headline and main figure explain why the estimators differ. */
  readonly explainsEstimators?: boolean;
  readonly placebos?: readonly ('time' | 'space')[];
  readonly calibration?: boolean;
  /** Options that make a run cheap when only its point estimate is read. */
  readonly pointOnly?: OptionChoice;
  /** Options for cheap runs that still give the headline's test and the effects by event time: fewer draws, no side tables. */
  readonly quick?: OptionChoice;
  readonly sweeps?: readonly Sweep[];
}
