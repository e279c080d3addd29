import type { Row } from '../../../contract/result';
import { criticalValue } from '../../../numerics/distributions';
import { columnOf, fromColumns, type Matrix, toColumns } from '../../../numerics/matrix';
import { multiplyTransposed } from '../../../numerics/products';
import { leastSquares } from '../../../numerics/qr';
import { truncatedSvd } from '../../../numerics/svd';
import { dot, ones, variance } from '../../../numerics/vector';
import type { FactorModel } from '../../factors/components';
import { entryRows } from '../../factors/rows';
import type { QuantileReport } from '../quantiles';
import type { Options } from './options';
import type { SeriesPanel } from './prepare';
import { criterionValues, type Selected } from './selection';
import type { Smoothed } from './smooth';

export interface Study extends Selected {
  readonly smoothed?: Smoothed;
  /** The one reported: smoothed, if that was asked for. */
  readonly model: FactorModel;
  /** Of each factor on the principal components; absent for a constant one. */
  readonly r2?: readonly (number | undefined)[];
}

/** The function that gives each factor's R² on the leading principal components of `x`. */
export function componentComparison(x: Matrix, wanted: number): (factors: Matrix) => Study['r2'] {
  const { values, v } = truncatedSvd(x, Math.min(wanted, x.rows - 1, x.cols - 1));
  const components = toColumns(v).filter((_, k) => values[k] > 1e-12 * values[0]);
  const design = fromColumns([ones(x.cols), ...components]);
  return (factors) =>
    toColumns(factors).map((factor) => {
      const { residuals } = leastSquares(design, factor);
      const spread = variance(factor, 0);
      return spread > 1e-20 ? 1 - dot(residuals, residuals) / (x.cols * spread) : undefined;
    });
}

/** Half the width of each interval; NaN where there is no standard error. */
export const marginsOf = (errors: Matrix, factor: number, level: number): Float64Array => {
  const critical = criticalValue(level);
  return columnOf(errors, factor).map((se) => critical * se);
};

function estimateRows(labels: readonly string[], estimates: Matrix, errors: Matrix | undefined, level: number): Row[] {
  const critical = criticalValue(level);
  return entryRows(labels, estimates).map((row, place) => {
    const se = errors?.data[place] ?? NaN;
    return Number.isNaN(se)
      ? row
      : { ...row, se, lower: row.estimate - critical * se, upper: row.estimate + critical * se };
  });
}

function selectionRows({ trials, threshold }: Study, rule: Options['factors']): Row[] | undefined {
  if (threshold === undefined) return undefined;
  if (rule === 'rank') return Array.from(trials[0].eigenvalues, (sigma, k) => ({ term: String(k + 1), sigma }));
  return criterionValues(trials, threshold).map((ic, k) => ({
    term: String(k + 1),
    objective: trials[k].objective,
    ic,
  }));
}

function commonRows({ unit, time }: SeriesPanel, { factors, loadings }: FactorModel): Row[] {
  const { data } = multiplyTransposed(loadings, factors);
  return unit.labels.flatMap((series, i) =>
    time.labels.map((period, t) => ({ term: `${series}:${period}`, estimate: data[i * time.count + t] })),
  );
}

export function report(study: Study, panel: SeriesPanel, options: Options, listsCells: boolean): QuantileReport {
  const { tau, fit, model, smoothed, threshold, r2 } = study;
  return {
    tau,
    tables: {
      strength: Array.from(model.eigenvalues, (estimate, k) => ({ term: String(k + 1), estimate, r2: r2?.[k] })),
      selection: selectionRows(study, options.factors),
      factors: estimateRows(panel.time.labels, model.factors, smoothed?.errors.factors, options.level),
      loadings: estimateRows(panel.unit.labels, model.loadings, smoothed?.errors.loadings, options.level),
      common: listsCells ? commonRows(panel, model) : undefined,
    },
    scalars: {
      factors: model.eigenvalues.length,
      objective: fit.objective,
      threshold,
      iterations: fit.iterations,
      smoothObjective: smoothed?.objective,
      bandwidth: smoothed?.bandwidth,
      varianceBandwidth: smoothed?.varianceBandwidth,
    },
  };
}
