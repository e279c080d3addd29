import { InputError } from '../../../contract/errors';
import { gather, gatherIntegers, ones, product, tabulate } from '../../../numerics/vector';
import { buildEstimator, groupsOf } from '../cells/estimators';
import type { LinearEstimator } from '../cells/linear-estimator';
import { type CellSample, designAt } from '../cells/sample';
import { fitLogit, highestScore } from '../cells/score';
import type { Options } from './options';
import type { Cell, Comparison } from './plan';
import type { Study } from './study';

const TRIM = 0.995;
const OVERLAP_LIMIT = 0.999;

/** The observations of a comparison, the treated first within each period. */
export interface ComparisonData {
  readonly sample: CellSample;
  /** The unit behind each observation. */
  readonly units: Int32Array;
  readonly weighted: boolean;
  /** `target` may receive it. */
  outcome(cell: Cell, target?: Float64Array): Float64Array;
}

function joined(...parts: Int32Array[]): Int32Array {
  const whole = new Int32Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** The comparison's rows in one period. They are sorted by unit, so each run of cohorts is found by bisection. */
function rowsIn(
  { periodRows, unitOfRow, cohortStarts }: Study,
  { cohort, firstControl }: Comparison,
  period: number,
): Int32Array {
  const rows = periodRows[period];
  const firstOf = (someCohort: number): number => {
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (unitOfRow[rows[middle]] < cohortStarts[someCohort]) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return joined(
    rows.subarray(firstOf(cohort), firstOf(cohort + 1)),
    rows.subarray(firstOf(firstControl), firstOf(cohort)),
    rows.subarray(firstOf(Math.max(firstControl, cohort + 1))),
  );
}

/** Each unit's row in `period`; -1 where it has none. */
function rowOfUnit({ periodRows, unitOfRow, unitRows }: Study, period: number): Int32Array {
  if (periodRows[period].length === unitRows.length) return periodRows[period];
  const rows = new Int32Array(unitRows.length).fill(-1);
  for (const row of periodRows[period]) rows[unitOfRow[row]] = row;
  return rows;
}

function changes(
  outcome: Float64Array,
  now: Int32Array,
  base: Int32Array,
  units: Int32Array,
  values: Float64Array = new Float64Array(units.length),
): Float64Array {
  for (let i = 0; i < units.length; i++) values[i] = outcome[now[units[i]]] - outcome[base[units[i]]];
  return values;
}

export function gatherComparison(study: Study, comparison: Comparison, cells: readonly Cell[]): ComparisonData {
  const { covariatePeriod, weightPeriod, stacked } = comparison;
  const { now, base } = cells[comparison.cells[0]];
  const weightRows = weightPeriod === undefined ? undefined : rowOfUnit(study, weightPeriod);
  const weighable = (rows: Int32Array): Int32Array =>
    weightRows && study.sample !== 'balanced' ? rows.filter((row) => weightRows[study.unitOfRow[row]] >= 0) : rows;
  const later = weighable(rowsIn(study, comparison, now));
  const rows = stacked ? joined(later, weighable(rowsIn(study, comparison, base))) : later;
  const units = gatherIntegers(study.unitOfRow, rows);
  const covariateRows = covariatePeriod === undefined ? rows : gatherIntegers(study.periodRows[covariatePeriod], units);
  return {
    sample: {
      x: designAt(study.covariates, covariateRows),
      names: study.covariateNames,
      treated: tabulate(rows.length, (i) => Number(study.cohortOfUnit[units[i]] === comparison.cohort)),
      weights: study.weights
        ? gather(study.weights, weightRows ? gatherIntegers(weightRows, units) : rows)
        : ones(rows.length),
      post: stacked ? new Float64Array(rows.length).fill(1, 0, later.length) : undefined,
    },
    units,
    weighted: study.weights !== undefined,
    outcome: (cell, target) =>
      stacked
        ? gather(study.outcome, rows)
        : changes(study.outcome, study.periodRows[cell.now], study.periodRows[cell.base], units, target),
  };
}

/** The coefficients of the weighted logit and of the unweighted one that checks overlap. */
export interface Scores {
  readonly weighted?: Float64Array;
  readonly check?: Float64Array;
}

/** Without covariates every estimator is a difference of means. */
export const usesScore = (estimator: Options['estimator'], covariates: readonly string[]): boolean =>
  estimator !== 'reg' && covariates.length > 0;

/** Throws an `InputError` with the cause when the comparison fails. `present` is 0 for deleted observations. */
export function fitComparison(
  { sample: whole, weighted }: ComparisonData,
  estimator: Options['estimator'],
  start: Scores = {},
  present = whole.x[0],
): { estimator: LinearEstimator; scores: Scores } {
  const sample =
    present === whole.x[0] ? whole : { ...whole, weights: weighted ? product(whole.weights, present) : present };
  const groups = groupsOf(sample);
  if (!usesScore(estimator, sample.names)) return { estimator: buildEstimator('reg', sample, groups), scores: {} };
  const check = fitLogit({ ...sample, weights: present }, start.check);
  if (highestScore(check, present) >= OVERLAP_LIMIT) {
    throw new InputError(
      `Overlap fails: the covariates give some units a propensity score of ${OVERLAP_LIMIT} or more.`,
    );
  }
  const score = weighted ? fitLogit(sample, start.weighted ?? check.coefficients) : check;
  return {
    estimator: buildEstimator(estimator, sample, groups, score, TRIM),
    scores: { weighted: score.coefficients, check: check.coefficients },
  };
}
