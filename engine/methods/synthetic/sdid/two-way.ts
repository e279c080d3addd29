import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { choleskySolve, COLLINEARITY_TOLERANCE, orderedCholesky } from '../../../numerics/cholesky';
import { matrix, type Matrix } from '../../../numerics/matrix';
import { type Columns, crossOfColumns, crossVector, gramOfColumns, multiplyVector } from '../../../numerics/products';
import { dot, mean, sum, tabulate } from '../../../numerics/vector';
import { type Block, uniform, type Weights } from './problems';

/** Cell weights that are a row's weight times a column's, each set adding to one. */
export interface CellWeights {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  /** Synthetic control has period effects only. */
  readonly unitEffects: boolean;
}

function joined(first: Float64Array, second: Float64Array, scale = 1): Float64Array {
  return tabulate(
    first.length + second.length,
    (i) => scale * (i < first.length ? first[i] : second[i - first.length]),
  );
}

/** The controls above the treated units. */
export const stacked = ({ controls, treated }: Block): Matrix =>
  matrix(controls.rows + treated.rows, controls.cols, joined(controls.data, treated.data));

/** The weights of the regression that gives the estimate. */
export function regressionWeights({ treated, start }: Block, { unit, time }: Weights): CellWeights {
  const unitEffects = sum(time) > 0;
  return {
    rows: joined(unit, uniform(treated.rows), 0.5),
    columns: unitEffects ? joined(time, uniform(treated.cols - start), 0.5) : uniform(treated.cols),
    unitEffects,
  };
}

export const weightOfCells = ({ rows, columns }: CellWeights): Float64Array =>
  tabulate(rows.length * columns.length, (at) => rows[Math.floor(at / columns.length)] * columns[at % columns.length]);

/** The treatment indicator of `stacked(block)`. */
export function treatmentOf({ controls, treated: { rows, cols }, start }: Block): Matrix {
  const indicator = matrix(controls.rows + rows, cols);
  for (let i = controls.rows; i < indicator.rows; i++) indicator.data.fill(1, i * cols + start, (i + 1) * cols);
  return indicator;
}

/** With product weights, one sweep removes the fixed effects exactly. */
export function withoutEffects(values: Matrix, { rows, columns, unitEffects }: CellWeights): Float64Array {
  const byPeriod = crossVector(values, rows);
  const overall = dot(byPeriod, columns);
  const byUnit = multiplyVector(values, columns);
  const swept = new Float64Array(values.data.length);
  for (let i = 0, at = 0; i < values.rows; i++) {
    const level = unitEffects ? byUnit[i] - overall : 0;
    for (let t = 0; t < values.cols; t++, at++) swept[at] = values.data[at] - byPeriod[t] - level;
  }
  return swept;
}

export interface SweptRegression {
  readonly outcome: Float64Array;
  /** With the fixed effects removed, and as they were before. */
  readonly swept: Columns;
  readonly raw: Columns;
  readonly names: readonly string[];
  readonly weights?: Float64Array;
}

/** Least-squares slopes; refuses regressors that the fixed effects absorb. */
export function slopesOf({ outcome, swept, raw, names, weights }: SweptRegression): Float64Array {
  const total = weights ? sum(weights) : outcome.length;
  const sizes = raw.map((values) => {
    const centre = mean(values);
    let squares = 0;
    for (let at = 0; at < values.length; at++) squares += (weights ? weights[at] : 1) * (values[at] - centre) ** 2;
    return squares + 1e-12 * total * centre ** 2;
  });
  const factor = orderedCholesky(gramOfColumns(swept, weights), COLLINEARITY_TOLERANCE, sizes);
  if (factor.dropped.length) {
    throw new InputError(
      `The covariate ${listed(factor.dropped.map((k) => quoted(names[k])))} is absorbed by the unit and period effects, ` +
        'or collinear with other covariates, on the cells that estimate its slope. Remove it: covariates must vary ' +
        'over time within units, and do not steer the weights. To match on fixed traits, use classic-synth.',
    );
  }
  return choleskySolve(factor, crossOfColumns(swept, [outcome], weights).data);
}
