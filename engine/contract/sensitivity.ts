import type { Condition } from './options';
import type { OptionChoice } from './spec';

/** The same analysis with some options changed. A variant that is refused is listed with its reason. */
export interface Variant {
  readonly label: string;
  readonly options: OptionChoice;
}

/** One choice varied while the rest stay fixed: the number of factors, a bandwidth, a penalty, the start. */
export interface Sweep {
  readonly title: string;
  readonly axis: string;
  readonly variants: readonly Variant[];
  /** What to follow: every row of a table (`field` is `estimate` with its interval by default), or scalars. */
  readonly track: { readonly table: string; readonly field?: string } | { readonly scalars: readonly string[] };
  readonly when?: Condition;
}

/** Which panels of the sensitivity dashboard apply to a method. */
export interface Sensitivity {
  /** Parallel trends: the options under which the result's `eventStudy` has a single reference period. */
  readonly trends?: OptionChoice;
  /** Every inference procedure for the headline estimate. Calibration tests these too. */
  readonly inference?: readonly Variant[];
  readonly influence?: readonly ('cluster' | 'cohort' | 'period' | 'donor')[];
  /** The method reports `effect/ATT` and joins the estimators shown side by side, under each of these variants. */
  readonly estimators?: readonly Variant[];
  readonly placebos?: readonly ('time' | 'space')[];
  readonly calibration?: boolean;
  /** Options that make a run cheap when only its point estimate is read. */
  readonly pointOnly?: OptionChoice;
  readonly sweeps?: readonly Sweep[];
}
