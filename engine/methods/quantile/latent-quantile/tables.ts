import type { Row, Tables } from '../../../contract/result';
import { type Matrix, scale } from '../../../numerics/matrix';
import { leadingTriplets, recompose } from '../../../numerics/svd';
import { dot, sum } from '../../../numerics/vector';
import { normalize } from '../../factors/components';
import { entryRows } from '../../factors/rows';
import type { QuantileReport } from '../quantiles';
import type { Sample } from './prepare';
import { fittedValues } from './problem';
import type { Point, Tuned } from './tuning';

export interface Study extends Tuned {
  /** The fit reported: the best, unless a multiple of its penalties was asked for. */
  readonly fit: Point;
  /** Orthonormal. */
  readonly factors: Matrix;
  readonly loadings: Matrix;
  readonly shares: Float64Array;
}

/** Remark 1. */
export function studyOf(tuned: Tuned, fit: Point): Study {
  const latent = leadingTriplets(fit.solution.latent, fit.rank);
  const { factors, loadings } = normalize(latent);
  const root = Math.sqrt(factors.rows);
  const shares = latent.values.map((value) => value ** 2 / dot(latent.values, latent.values));
  return { ...tuned, fit, factors: scale(factors, 1 / root), loadings: scale(loadings, root), shares };
}

export const coefficientsOf = ({ solution }: Point, { lengths }: Sample): Float64Array =>
  solution.theta.map((value, j) => value / lengths[j]);

export const wasSearched = ({ nu1, nu2 }: Tuned): boolean => nu1.length * nu2.length > 1;

function cellTables({ solution }: Point, { problem, unit, time }: Sample): Tables {
  const latent = recompose(solution.latent).data;
  const estimates = fittedValues(problem, solution);
  const [fitted, imputed]: Row[][] = [[], []];
  for (let cell = 0; cell < latent.length; cell++) {
    const term = `${unit.labels[Math.floor(cell / time.count)]}:${time.labels[cell % time.count]}`;
    if (problem.cells[fitted.length] === cell)
      fitted.push({ term, estimate: estimates[fitted.length], latent: latent[cell] });
    else imputed.push({ term, latent: latent[cell] });
  }
  return { fitted, imputed };
}

export function report(study: Study, sample: Sample, listsCells: boolean): QuantileReport {
  const { tau, fit, points, factors, loadings, shares } = study;
  const { problem, names, unit, time } = sample;
  const n = problem.y.length;
  const summary = ({ setting, solution, bic, nonzero, rank }: Point) => ({
    nu1: problem.weights.some(Boolean) ? setting.nu1 : undefined,
    nu2: problem.lowRank ? setting.nu2 : undefined,
    nonzero,
    rank,
    bic,
    objective: solution.objective / n,
  });
  const { loss, latent, gap, iterations } = fit.solution;
  const tuning = [...points]
    .sort((p, r) => p.b - r.b || p.a - r.a)
    .map((point) => ({ term: `${point.a + 1}:${point.b + 1}`, ...summary(point) }));
  return {
    tau,
    tables: {
      coefficients: Array.from(coefficientsOf(fit, sample), (estimate, j) => ({ term: names[j], estimate })),
      singularValues: Array.from(shares, (share, k) => ({ term: String(k + 1), estimate: latent.values[k], share })),
      tuning: wasSearched(study) ? tuning : undefined,
      factors: entryRows(time.labels, factors),
      loadings: entryRows(unit.labels, loadings),
      ...(listsCells && cellTables(fit, sample)),
    },
    scalars: { ...summary(fit), loss: loss / n, nuclearNorm: sum(latent.values), gap, iterations },
  };
}
