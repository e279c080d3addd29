import type { Row, Tables } from '../../../contract/result';
import { entry, type Matrix, toColumns } from '../../../numerics/matrix';
import { mean, range, standardDeviation } from '../../../numerics/vector';
import type { FitMeasures } from './cells';
import { blockCorrelations, type Extracted } from './extraction';
import type { Forecast } from './forecast';
import type { Sample } from './prepare';
import type { Tuning } from './tuning';

export interface Study extends Sample, Extracted {
  readonly alpha: boolean;
  readonly g?: Matrix;
  readonly eigenvalues: Float64Array;
  readonly threshold: number;
  readonly fitByRank: FitMeasures[];
  readonly tuning?: Tuning;
  readonly forecast?: Forecast;
}

/** The coefficient of a unit on a term of x, in that term's own units: the pricing error for k = 0, else loading k. */
export function coefficient({ cells, a, b }: Study, unit: number, term: number, k: number): number {
  const { own, units, model } = cells;
  const place = (term < own ? unit : units - 1) * own + term;
  const value = k === 0 ? a[place] : entry(b, place, k - 1);
  return model === 'semiparametric' && term >= own ? value / Math.sqrt(units) : value;
}

function coefficientRows(study: Study): Row[] {
  const { cells, terms, unit, b } = study;
  const row = (term: string, i: number, j: number): Row => ({
    term,
    alpha: study.alpha ? coefficient(study, i, j, 0) : 0,
    ...Object.fromEntries(range(b.cols).map((k) => [`beta${k + 1}`, coefficient(study, i, j, k + 1)])),
  });
  const shared = terms.flatMap((term, j) => (j < cells.own ? [] : row(term, 0, j)));
  const own = unit.labels.flatMap((label, i) => range(cells.own).map((j) => row(`${label}:${terms[j]}`, i, j)));
  return [...shared, ...own];
}

function blockRows({ cells, g, alpha, factors }: Study): Row[] {
  if (!g || cells.model !== 'semiparametric' || cells.x.cols === 1) return [];
  const [intercepts, slopes] = [range(cells.units), range(g.cols).slice(cells.units)].map((columns) =>
    blockCorrelations(g, columns, alpha, factors),
  );
  return intercepts.map((value, k) => ({ term: String(k + 1), intercepts: value, slopes: slopes[k] }));
}

export function resultTables(study: Study, maxFactors: number, brief: boolean): Tables {
  const { time, tuning, forecast } = study;
  const paths = toColumns(study.factors);
  return {
    coefficients: coefficientRows(study),
    factorSummary: paths.map((path, k) => ({ term: String(k + 1), mean: mean(path), sd: standardDeviation(path) })),
    outOfSample: forecast && Object.entries(forecast.measures).map(([term, r2]) => ({ term, r2 })),
    fit: study.fitByRank.slice(0, maxFactors + 1).map((measures, k) => ({ term: String(k), ...measures })),
    blocks: brief ? undefined : blockRows(study),
    eigenvalues: Array.from(study.eigenvalues, (value, k) => ({ term: String(k + 1), value })),
    crossValidation: tuning?.grid.map((penalty, j) => ({ term: String(j + 1), penalty, mse: tuning.errors[j] })),
    factors: paths.flatMap((path, k) =>
      time.labels.map((label, t) => ({ term: `${label}:${k + 1}`, estimate: path[t] })),
    ),
  };
}
