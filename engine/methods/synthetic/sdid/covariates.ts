import { InputError } from '../../../contract/errors';
import { matrix, type Matrix, submatrix } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { addScaledInPlace, gather } from '../../../numerics/vector';
import { createAbsorber } from '../../../panel/absorb';
import { FrankWolfe, MOST_STEPS, STOPPING_SHARE } from './frank-wolfe';
import type { Options } from './options';
import { type Block, type Penalties, type Side, sidesOf, uniform, type Weights } from './problems';
import { regressionWeights, slopesOf, stacked, treatmentOf, weightOfCells, withoutEffects } from './two-way';

// In this file `variables` and `blocks` hold the outcome first, then the covariates.

/** The outcome less the covariates times their slopes. */
export function adjusted([outcome, ...covariates]: readonly Matrix[], slopes: ArrayLike<number>): Matrix {
  const data = outcome.data.slice();
  covariates.forEach((covariate, k) => addScaledInPlace(data, -slopes[k], covariate.data));
  return matrix(outcome.rows, outcome.cols, data);
}

/** Slopes of the two-way regression on every period of `units` (Kranz 2022). */
export function projectedSlopes(
  variables: readonly Matrix[],
  names: readonly string[],
  units: readonly number[],
): Float64Array {
  const taken = variables.map((variable) => submatrix(variable, units));
  const equal = { rows: uniform(units.length), columns: uniform(taken[0].cols), unitEffects: true };
  const [outcome, ...swept] = taken.map((values) => withoutEffects(values, equal));
  return slopesOf({ outcome, swept, raw: taken.slice(1).map(({ data }) => data), names });
}

/** The same on the first `lengths[k]` periods of each of `units`. */
export function untreatedSlopes(
  variables: readonly Matrix[],
  names: readonly string[],
  units: readonly number[],
  lengths: readonly number[],
): Float64Array {
  const periods = variables[0].cols;
  const rows = lengths.reduce((total, length) => total + length);
  const [unit, time, cells] = [new Int32Array(rows), new Int32Array(rows), new Int32Array(rows)];
  for (let k = 0, row = 0; k < units.length; k++) {
    for (let t = 0; t < lengths[k]; t++, row++) [unit[row], time[row], cells[row]] = [k, t, units[k] * periods + t];
  }
  const factors = [
    { codes: unit, count: units.length },
    { codes: time, count: periods },
  ];
  const absorber = createAbsorber({ rows, factors });
  const taken = variables.map(({ data }) => gather(data, cells));
  const [outcome, ...swept] = taken.map((values) => absorber.residualize(values));
  return slopesOf({ outcome, swept, raw: taken.slice(1), names });
}

/** Slopes of the weighted regression with the treatment beside the covariates (2.3). */
export function weightedSlopes(blocks: readonly Block[], names: readonly string[], weights: Weights): Float64Array {
  const cells = regressionWeights(blocks[0], weights);
  const regressors = [treatmentOf(blocks[0]), ...blocks.slice(1).map(stacked)];
  return slopesOf({
    outcome: withoutEffects(stacked(blocks[0]), cells),
    swept: regressors.map((values) => withoutEffects(values, cells)),
    raw: regressors.map(({ data }) => data),
    names: ['treatment', ...names],
    weights: weightOfCells(cells),
  }).slice(1);
}

/** Weights that are held fixed act as one candidate, so that a step leaves them alone. */
function iterationFor(blocks: readonly Block[], side: Side, penalty: number): FrankWolfe {
  const matchings = blocks.map((block) => side.matching(block, side.intercept));
  const { fixed } = side;
  if (!fixed) return new FrankWolfe(matchings, uniform(matchings[0].candidates.rows), penalty);
  const merged = matchings.map(({ candidates, target }) => ({
    candidates: matrix(1, target.length, crossVector(candidates, fixed)),
    target,
  }));
  return new FrankWolfe(merged, uniform(1), 0);
}

/** The packages' joint iteration: a gradient step on the slopes, then one Frank-Wolfe step on each set of weights. */
export function optimizedFit(
  blocks: readonly Block[],
  options: Options,
  penalties: Penalties,
  frozen?: Weights,
): { weights: Weights; slopes: Float64Array; stopped: boolean } {
  const sides = sidesOf(blocks[0], options).map((side) => ({ ...side, fixed: frozen?.[side.name] ?? side.fixed }));
  const [unit, time] = sides.map((side) => iterationFor(blocks, side, penalties[side.name]));
  const mixture = new Float64Array(blocks.length);
  const products = new Float64Array(blocks.length);
  mixture[0] = 1;
  const first = time.step(mixture) + unit.step(mixture);
  let value = first;
  let stopped = true;
  for (let step = 1; step <= MOST_STEPS && stopped && Number.isFinite(value); step++) {
    products.fill(0);
    time.addResidualProducts(mixture, products);
    unit.addResidualProducts(mixture, products);
    for (let k = 1; k < mixture.length; k++) mixture[k] -= products[k] / step;
    const fall = value - (value = time.step(mixture) + unit.step(mixture));
    // R, which does not standardise, goes on after a rise; Stata stops.
    stopped = step < 2 || (options.standardize ? fall : Math.abs(fall)) > (STOPPING_SHARE * penalties.noise) ** 2;
  }
  if (!(value <= first * (1 + 1e-9))) {
    throw new InputError(
      'The "optimized" covariate iteration diverged: its objective ended above its start. ' +
        `${options.standardize ? 'Choose' : 'Turn on "standardize", or choose'} the "projected" adjustment.`,
      [{ label: 'Remove the covariates first', patch: { options: { covariateMethod: 'projected' } } }],
    );
  }
  const weights = { unit: sides[0].fixed ?? unit.weights, time: sides[1].fixed ?? time.weights };
  return { weights, slopes: mixture.slice(1).map((factor) => -factor), stopped };
}
