import type { Design } from './method';
import { counted } from './wording';

/** The usual things that a method asks of a panel. */
export interface Needs {
  /** One row for each unit and period. */
  readonly panel?: boolean;
  readonly balanced?: boolean;
  readonly minUnits?: number;
  readonly minPeriods?: number;
  /** A treatment that some units adopt during the sample and keep. */
  readonly adoption?: {
    readonly oneDate?: boolean;
    readonly oneUnit?: boolean;
    readonly minNeverTreated?: number;
    readonly minPrePeriods?: number;
  };
}

function adoptionMisfit({ treatment }: Design, needed: NonNullable<Needs['adoption']>): string | undefined {
  if (!treatment) return 'Needs a treatment: declare a first treated period or a treatment indicator.';
  const { switchesOff, cohorts, treatedUnits, neverTreated, prePeriods } = treatment;
  const { oneDate, oneUnit, minNeverTreated = 0, minPrePeriods = 1 } = needed;
  if (switchesOff) return 'Needs units to stay treated; here the treatment switches off.';
  if (cohorts === 0) return 'Needs units that start treatment during the sample.';
  if (oneUnit && treatedUnits > 1) return `Needs one treated unit; there are ${treatedUnits}.`;
  if (oneDate && cohorts > 1) return `Needs one adoption date; there are ${cohorts}.`;
  if (neverTreated < minNeverTreated) {
    return `Needs at least ${counted(minNeverTreated, 'never-treated unit')}; the data have ${neverTreated}.`;
  }
  if (prePeriods < minPrePeriods) {
    return `Needs at least ${counted(minPrePeriods, 'period')} before the first adoption; the data have ${prePeriods}.`;
  }
  return undefined;
}

/** A method's `misfit`, from its needs. */
export const needs =
  ({ panel, balanced, minUnits = 0, minPeriods = 0, adoption }: Needs) =>
  (design: Design): string | undefined => {
    if ((panel || balanced || minUnits > 0) && design.units === 0) return 'Needs a unit column.';
    if ((panel || balanced) && design.repeatedRows) return 'Needs one row for each unit and period; some are repeated.';
    if (balanced && !design.balanced) return 'Needs a balanced panel; some units miss periods.';
    if (design.units < minUnits) return `Needs at least ${minUnits} units; the data have ${design.units}.`;
    if (design.periods < minPeriods) return `Needs at least ${minPeriods} periods; the data have ${design.periods}.`;
    return adoption && adoptionMisfit(design, adoption);
  };
