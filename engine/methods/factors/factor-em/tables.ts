import type { Row, Tables } from '../../../contract/result';
import { criticalValue } from '../../../numerics/distributions';
import { type Matrix, rowOf, tabulateMatrix } from '../../../numerics/matrix';
import { dot, range } from '../../../numerics/vector';
import type { Factor } from '../../../panel/factor';
import { zeroFilled } from '../components';
import { selectorLabels, type Selector } from './options';
import type { SeriesPanel } from './prepare';
import type { Choices, CrossValidation, Spectrum } from './selection';
import { commonVariance, type Fitted, type Variances } from './variance';

export interface Study {
  readonly panel: SeriesPanel;
  readonly fit: Fitted;
  readonly variance: Variances;
  readonly choices: Choices;
  readonly spectrum?: Spectrum;
  readonly validation?: CrossValidation;
  readonly level: number;
}

/** The roots of the diagonals of covariance matrices that are stored one a row. */
export const standardErrors = (blocks: Matrix, rank: number): Matrix =>
  tabulateMatrix(blocks.rows, rank, (row, k) => Math.sqrt(Math.max(0, blocks.data[(row * rank + k) * rank + k])));

const intervalRow = (term: string, estimate: number, se: number, critical: number): Row =>
  se > 0
    ? { term, estimate, se, lower: estimate - critical * se, upper: estimate + critical * se }
    : { term, estimate };

function estimateRows({ labels }: Factor, estimates: Matrix, blocks: Matrix, critical: number): Row[] {
  const rank = estimates.cols;
  const errors = standardErrors(blocks, rank).data;
  return range(rank).flatMap((k) =>
    labels.map((label, i) =>
      intervalRow(`${label}:${k + 1}`, estimates.data[i * rank + k], errors[i * rank + k], critical),
    ),
  );
}

/** The common component of series i in period t, in the series' own units. */
export const fittedValue = ({ panel, fit }: Study, i: number, t: number): number =>
  panel.centres[i] + panel.scales[i] * fit.common.data[i * panel.time.count + t];

export const fittedError = ({ panel, fit, variance }: Study, i: number, t: number): number =>
  panel.scales[i] * Math.sqrt(commonVariance(fit, variance, i, t));

export function imputedRows(study: Study): Row[] {
  const { unit, time, x } = study.panel;
  const critical = criticalValue(study.level);
  const rows: Row[] = [];
  for (let i = 0; i < unit.count; i++) {
    for (let t = 0; t < time.count; t++) {
      if (!Number.isNaN(x.data[i * time.count + t])) continue;
      const term = `${unit.labels[i]}:${time.labels[t]}`;
      rows.push(intervalRow(term, fittedValue(study, i, t), fittedError(study, i, t), critical));
    }
  }
  return rows;
}

export function selectionTables({ choices, spectrum, validation }: Study): Tables {
  const selectors = (Object.keys(selectorLabels) as Selector[]).filter((term) => choices[term] !== undefined);
  return {
    selected: selectors.map((term) => ({ term, factors: choices[term] })),
    criteria: spectrum?.criteria.map(({ bic3: _bic3, ...criteria }, k) => ({
      term: String(k),
      eigenvalue: spectrum.eigenvalues[k - 1],
      cv: validation?.cv.scores[k],
      cvInitial: validation?.cvInitial.scores[k],
      ...criteria,
    })),
    cvVotes:
      validation &&
      Array.from(validation.cv.votes, (cv, k) => ({ term: String(k), cv, cvInitial: validation.cvInitial.votes[k] })),
  };
}

export function modelTables({ panel, fit, variance, level }: Study): Tables {
  const critical = criticalValue(level);
  const observed = zeroFilled(panel.x);
  const squares = (of: Matrix, i: number): number => dot(rowOf(of, i), rowOf(of, i));
  return {
    factors: estimateRows(panel.time, fit.factors, variance.factors, critical),
    loadings: estimateRows(panel.unit, fit.loadings, variance.loadings, critical),
    series: panel.unit.labels.map((term, i) => ({
      term,
      observed: panel.unitCounts[i],
      r2: squares(observed, i) > 0 ? 1 - squares(fit.residuals, i) / squares(observed, i) : undefined,
    })),
  };
}
