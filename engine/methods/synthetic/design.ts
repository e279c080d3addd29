import { InputError, type Remedy } from '../../contract/errors';
import type { Design } from '../../contract/method';
import { needs, type Needs } from '../../contract/needs';
import type { Notes } from '../../contract/notes';
import type { Scalars } from '../../contract/result';
import type { Period } from '../../contract/spec';
import { counted, listed, quoted } from '../../contract/wording';
import type { Matrix } from '../../numerics/matrix';
import { ascendingSet, range } from '../../numerics/vector';
import { unitCohorts } from '../../panel/adoption';
import type { Factor } from '../../panel/factor';
import type { Frame } from '../../panel/frame';
import { wide } from '../../panel/panel-index';
import type { TimeAxis } from '../../panel/time-axis';
import { completeUnits } from './holes';
import type { DesignOptions } from './options';
import { selectPool } from './pool';

/** A complete panel, split into treated units and never-treated donors. Periods count by position. */
export interface DonorPanel {
  readonly data: Frame;
  readonly unit: Factor;
  readonly time: TimeAxis;
  readonly outcomeName: string;
  /** For plots. */
  readonly outcomeLabel: string;
  /** Units by periods. */
  readonly outcome: Matrix;
  /** Unit codes. */
  readonly donors: readonly number[];
  readonly treated: readonly number[];
  /** Each unit's number of untreated periods; all of them for a donor. */
  readonly starts: readonly number[];
  /** The remedy that also leaves these units out. */
  excluding(codes: readonly number[]): Remedy;
}

export interface Minimums {
  readonly donors: number;
  readonly prePeriods: number;
  /** Covariates may have empty cells. */
  readonly sparseCovariates?: boolean;
}

function requireMinimums({ data, unit, time, donors, treated, starts, excluding }: DonorPanel, least: Minimums): void {
  if (treated.length === 0) {
    const column = quoted(data.name(data.has('cohort') ? 'cohort' : 'treatment'));
    throw new InputError(
      `There is no treated unit in ${column} between ${time.labels[0]} and ${time.labels.at(-1)}. ` +
        'Check the treatment, the window and the excluded units.',
    );
  }
  if (donors.length < least.donors) {
    throw new InputError(
      `This method needs at least ${counted(least.donors, 'never-treated unit')} as donors (controls); there ` +
        `${donors.length === 1 ? 'is 1' : `are ${donors.length}`}. Widen the donor pool, or end the window before the last units adopt.`,
    );
  }
  const early = treated.filter((code) => starts[code] < least.prePeriods);
  if (early.length === 0) return;
  const cases = early.map(
    (code) => `${quoted(unit.display(code))} (treated from ${time.labels[starts[code]]}) has ${starts[code]}`,
  );
  throw new InputError(
    `This method needs at least ${least.prePeriods} pre-treatment periods, but ${listed(cases, 3)}. ` +
      `Start the window earlier${early.length < treated.length ? ', or exclude those units' : ''}.`,
    early.length < treated.length ? [excluding(early)] : [],
  );
}

/** Applies the window and the donor pool, and refuses a design that the method cannot fit. */
export function readDonorPanel(given: Frame, options: DesignOptions, least: Minimums, notes: Notes): DonorPanel {
  const roles = ['outcome', 'treatment', 'cluster', ...(least.sparseCovariates ? [] : ['covariates'])];
  const pool = selectPool(given, options, notes);
  pool.numbers('outcome');
  const data = completeUnits(pool, roles, { incomplete: options.incomplete, leastBefore: least.prePeriods }, notes);
  const [unit, time] = [data.factor('unit'), data.time()];
  const starts = Array.from(unitCohorts(data), (cohort) => {
    const start = cohort === Infinity ? -1 : time.values.findIndex((value) => value >= cohort);
    return start < 0 ? time.count : start;
  });
  const panel: DonorPanel = {
    data,
    unit,
    time,
    outcomeName: data.name('outcome'),
    outcomeLabel: data.label('outcome'),
    outcome: wide({ unit, time }, data.numbers('outcome')),
    donors: range(unit.count).filter((code) => starts[code] === time.count),
    treated: range(unit.count).filter((code) => starts[code] < time.count),
    starts,
    excluding: (codes) => ({
      label: `Exclude ${codes.length > 2 ? counted(codes.length, 'unit') : listed(codes.map((code) => unit.display(code)))}`,
      patch: { options: { exclude: [...(options.exclude ?? []), ...codes.map((code) => unit.labels[code])] } },
    }),
  };
  requireMinimums(panel, least);
  if (panel.outcome.data.every((value) => value === panel.outcome.data[0])) {
    throw new InputError(`The outcome ${quoted(panel.outcomeName)} is constant. Choose a column that varies.`);
  }
  if (!time.evenlySpaced) notes.convention('The periods are unevenly spaced; they are counted by position.');
  return panel;
}

export const panelCounts = ({ data, unit, time }: DonorPanel): Scalars => ({
  observations: data.rows,
  units: unit.count,
  periods: time.count,
});

/** The position of a period named in an option; refuses one outside the window. */
export function positionOf(time: TimeAxis, period: Period, optionName: string): number {
  const position = time.values.indexOf(time.resolve(period, optionName));
  if (position >= 0) return position;
  throw new InputError(
    `${period} in ${quoted(optionName)} is not among the periods used, ${time.labels[0]} to ${time.labels.at(-1)}.`,
  );
}

/** Positions of pretended starts, in order, each with `before` periods before it and `after` up to the true `start`. */
export function placeboPositions(
  time: TimeAxis,
  periods: readonly Period[] | undefined,
  { start, before, after = 1 }: { start: number; before: number; after?: number },
): number[] {
  const positions = (periods ?? []).map((period) => positionOf(time, period, 'placeboStarts'));
  const wrong = positions.find((position) => position < before || position > start - after);
  if (wrong === undefined) return ascendingSet(positions);
  throw new InputError(
    `The placebo start ${time.labels[wrong]} in "placeboStarts" must leave ${counted(before, 'period')} before it and ` +
      `${after} from it up to the true start, ${time.labels[start]}. ` +
      (before <= start - after
        ? `Choose from ${time.labels[before]} to ${time.labels[start - after]}.`
        : 'The pre-treatment period is too short for any.'),
  );
}

/** Holes have one-click remedies, and with no treatment column the unit and date are picked in the form. */
export const donorMisfit =
  (adoption: NonNullable<Needs['adoption']>) =>
  (design: Design): string | undefined =>
    needs({
      panel: true,
      minUnits: 1 + (adoption.minNeverTreated ?? 1),
      minPeriods: 1 + (adoption.minPrePeriods ?? 1),
      adoption: design.treatment && adoption,
    })(design);

/** Refuses a run of some hours, at about 10^9 operations a second. */
export function requireAffordable(operations: number, what: string, cheaper: string): void {
  if (operations > 5e12) throw new InputError(`${what} would take hours on a panel of this size. ${cheaper}`);
}
