import type { Notes } from '../../../contract/notes';
import { gather, tabulate } from '../../../numerics/vector';
import { NEVER } from '../../../panel/adoption';
import { rowsWhere } from '../../../panel/table';
import type { CohortCell } from '../cells/averages';
import { type CellSample, designAt } from '../cells/sample';
import { baselines, transformed } from './baselines';
import type { Options } from './options';
import type { RollingPanel } from './prepare';

/** Cells of one cohort that hold the same units, and so share their score, factorisation and matches. */
export interface Comparison {
  readonly units: Int32Array;
  readonly sample: CellSample;
  readonly cells: number[];
  /** The transformed outcome of each of those cells. */
  readonly outcomes: Float64Array[];
}

export interface Cells {
  /** A cell before its cohort's start is a placebo. */
  readonly cells: readonly CohortCell[];
  readonly comparisons: readonly Comparison[];
}

interface Wanted extends CohortCell {
  readonly now: number;
  /** How many of the first periods make the baseline. */
  readonly window: number;
}

function wantedCells(
  { cohorts, time }: RollingPanel,
  { anticipation, transform, inference }: Options,
  notes: Notes,
): Wanted[] {
  const shortest = transform === 'detrend' ? 2 : 1;
  return [...cohorts].flatMap((start, cohort) => {
    if (start === NEVER) return [];
    const clean = time.values.filter((period) => period < start - anticipation).length;
    if (clean < shortest) {
      notes.warn(
        `Cohort ${time.calendar.label(start)} has too few periods before treatment to fit its baseline, and gets no estimate.`,
      );
      return [];
    }
    const placeboWindow = inference === 'collapsed' ? clean : Math.max(shortest, Math.ceil(clean / 2));
    return [...time.values].flatMap((period, now) => {
      if (period >= start) return [{ cohort, start, period, now, window: clean }];
      return now >= placeboWindow && now < clean ? [{ cohort, start, period, now, window: placeboWindow }] : [];
    });
  });
}

function sameUnits(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Lee and Wooldridge (2023), (4.12) and (4.13). Controls are transformed over the treated cohort's window. */
export function buildCells(panel: RollingPanel, options: Options, notes: Notes): Cells {
  const { y, time, cohorts, cohortOfUnit, covariates } = panel;
  const wanted = wantedCells(panel, options, notes);
  const windows = [...new Set(wanted.map(({ window }) => window))];
  const baselineOf = baselines(y, time.values, windows, options.transform === 'detrend');
  const neverOnly = options.control === 'never' || options.inference === 'collapsed';
  const cells: CohortCell[] = [];
  const comparisons: Comparison[] = [];
  for (const { now, window, ...cell } of wanted) {
    const untreatedUntil = Math.max(cell.period, cell.start) + options.anticipation;
    const firstControl = cohorts.findIndex((start) => (neverOnly ? start === NEVER : start > untreatedUntil));
    if (firstControl < 0) continue;
    const baseline = baselineOf.get(window)!;
    const units = rowsWhere(y.rows, (unit) => {
      const entitled = cohortOfUnit[unit] === cell.cohort || cohortOfUnit[unit] >= firstControl;
      return entitled && !Number.isNaN(y.data[unit * y.cols + now] + baseline.level[unit]);
    });
    if (units.every((unit) => cohortOfUnit[unit] === cell.cohort)) continue;
    if (cells.at(-1)?.cohort !== cell.cohort || !sameUnits(comparisons.at(-1)!.units, units)) {
      const sample = {
        x: designAt(covariates.columns, units),
        names: covariates.names,
        treated: tabulate(units.length, (i) => Number(cohortOfUnit[units[i]] === cell.cohort)),
        weights: gather(panel.weights, units),
      };
      comparisons.push({ units, sample, cells: [], outcomes: [] });
    }
    comparisons.at(-1)!.cells.push(cells.push(cell) - 1);
    comparisons.at(-1)!.outcomes.push(transformed(y, time.values, baseline, now, units));
  }
  return { cells, comparisons };
}
