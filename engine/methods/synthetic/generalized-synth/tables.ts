import type { Row, Tables } from '../../../contract/result';
import { entry, leadingColumns, type Matrix, scaleColumns, toColumns } from '../../../numerics/matrix';
import { range, signOfLargest, sum } from '../../../numerics/vector';
import type { Average } from './averages';
import type { Inference } from './inference';
import { isTreated, type Learned } from './model';
import type { Estimated } from './resampling';
import type { Sample } from './sample';

export interface LowRank {
  /** With unit variance, and the largest value of each positive. */
  readonly factors: Matrix;
  readonly loadings: Matrix;
}

export function normalized({ basis, singularValues, periods }: Learned, coefficients: Matrix): LowRank {
  const factors = leadingColumns(basis, singularValues.length);
  const stretch = toColumns(factors).map((path) => signOfLargest(path) * Math.sqrt(periods.length));
  const shrink = stretch.map((value) => 1 / value);
  return {
    factors: scaleColumns(factors, stretch),
    loadings: scaleColumns(leadingColumns(coefficients, stretch.length), shrink),
  };
}

export function effectTables({ unit, time, covariateNames }: Sample, fit: Estimated, inference: Inference): Tables {
  const { slots } = fit.averages;
  const rows = (table: Average, termOf: (key: number) => string): Row[] =>
    range(slots.length)
      .filter((place) => slots[place].table === table && Number.isFinite(fit.statistics[place]))
      .sort((a, b) => slots[a].key - slots[b].key)
      .map((place) => ({ ...inference.row(termOf(slots[place].key), place), observations: slots[place].observations }));
  return {
    event: rows('event', String),
    cohort: rows('cohort', (t) => time.labels[t]),
    calendar: rows('calendar', (t) => time.labels[t]),
    byUnit: rows('byUnit', (row) => unit.labels[fit.design.codes[row]]),
    coefficients: covariateNames.map((name, k): Row => inference.row(name, slots.length + k)),
  };
}

/** Weighted means over those of `rows` that are seen in a period; undefined when none is. */
export function meanPath(
  { design, gaps }: Estimated,
  rows: readonly number[],
  t: number,
): { observed: number; counterfactual: number; gap: number } | undefined {
  const seen = rows.filter((i) => !Number.isNaN(entry(gaps, i, t)));
  const weights = seen.map((i) => (rows.length > 1 ? entry(design.weights, i, t) : 1));
  const total = sum(weights);
  if (!(total > 0)) return undefined;
  const [observed, gap] = [design.y, gaps].map(
    (values) => sum(seen.map((i, k) => weights[k] * entry(values, i, t))) / total,
  );
  return { observed, counterfactual: observed - gap, gap };
}

export const everTreated = ({ design }: Estimated): number[] =>
  range(design.y.rows).filter((i) => isTreated(design, i));

export function pathTables(
  { unit, time }: Sample,
  fit: Estimated,
  { factors, loadings }: LowRank,
  brief: boolean,
): Tables {
  const nameOf = (row: number): string => unit.labels[fit.design.codes[row]];
  const pathOf = (rows: number[], prefix = ''): Row[] =>
    time.labels.flatMap((label, t) => {
      const point = meanPath(fit, rows, t);
      return point ? { term: prefix + label, ...point } : [];
    });
  const path = pathOf(everTreated(fit));
  if (brief) return { path };
  return {
    path,
    unitPaths: everTreated(fit).flatMap((row) => pathOf([row], `${nameOf(row)}:`)),
    factors: range(factors.cols).flatMap((k) =>
      fit.learned.periods.map((t) => ({ term: `${time.labels[t]}:${k + 1}`, estimate: entry(factors, t, k) })),
    ),
    loadings: range(loadings.cols).flatMap((k) =>
      range(loadings.rows).map((row) => ({ term: `${nameOf(row)}:${k + 1}`, estimate: entry(loadings, row, k) })),
    ),
  };
}
