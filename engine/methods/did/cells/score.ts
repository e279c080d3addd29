import { InputError } from '../../../contract/errors';
import { combineColumns, gramOfColumns } from '../../../numerics/products';
import { addScaledInPlace, dot, extent, sum } from '../../../numerics/vector';
import { type CellSample, crossWith, normalEquations } from './sample';

/** A fitted propensity score. */
export interface Score {
  readonly coefficients: Float64Array;
  /** The log odds of treatment. */
  readonly index: Float64Array;
}

export const logistic = (index: number): number => 1 / (1 + Math.exp(-index));

/** A convex loss in the log odds. `derive` fills in each row's negative gradient and curvature. */
interface Loss {
  value(sample: CellSample, index: Float64Array): number;
  derive(sample: CellSample, index: Float64Array, residual: Float64Array, curvature: Float64Array): void;
}

const logitLoss: Loss = {
  value({ treated, weights }, index) {
    let loss = 0;
    for (let i = 0; i < index.length; i++) {
      const margin = treated[i] ? -index[i] : index[i];
      loss += weights[i] * (Math.max(margin, 0) + Math.log1p(Math.exp(-Math.abs(margin))));
    }
    return loss;
  },
  derive({ treated, weights }, index, residual, curvature) {
    for (let i = 0; i < index.length; i++) {
      const p = 1 / (1 + Math.exp(-index[i]));
      residual[i] = weights[i] * (treated[i] - p);
      curvature[i] = weights[i] * p * (1 - p);
    }
  },
};

/** Inverse probability tilting: Sant'Anna and Zhao (2020), section 4. */
const tiltLoss: Loss = {
  value({ treated, weights }, index) {
    let loss = 0;
    for (let i = 0; i < index.length; i++) {
      if (weights[i]) loss += weights[i] * (treated[i] ? -index[i] : Math.exp(index[i]));
    }
    return loss;
  },
  derive({ treated, weights }, index, residual, curvature) {
    for (let i = 0; i < index.length; i++) {
      curvature[i] = treated[i] || !weights[i] ? 0 : weights[i] * Math.exp(index[i]);
      residual[i] = treated[i] ? weights[i] : -curvature[i];
    }
  },
};

const MAX_STEPS = 100;
/** A direction in which scores have run to 0 or 1 has no curvature left; Newton then leaves it alone. */
const FLAT_DIRECTION = 1e-13;
/** Both losses are self-concordant, so a step that moves no index by more than this is sure to lower them. */
const SAFE_MOVE = 1.5;

/** The longest of the halved steps that lowers the loss. */
function stepLength(loss: Loss, sample: CellSample, index: Float64Array, move: Float64Array): number {
  const [least, greatest] = extent(move);
  const largest = Math.max(-least, greatest);
  if (!(largest > SAFE_MOVE && largest < Infinity)) return 1;
  const current = loss.value(sample, index);
  let length = 1;
  while (length * largest > SAFE_MOVE && !(loss.value(sample, combineColumns([index, move], [1, length])) < current)) {
    length /= 2;
  }
  return length;
}

/** Damped Newton. `settled` sees the gradient and the fall in deviance that the last step promised. */
function minimise(
  loss: Loss,
  sample: CellSample,
  start: Float64Array,
  settled: (gradient: number[], fall: number) => boolean,
): Score | undefined {
  const coefficients = start.slice();
  const index = combineColumns(sample.x, coefficients);
  const residual = new Float64Array(index.length);
  const curvature = new Float64Array(index.length);
  for (let step = 0; step < MAX_STEPS; step++) {
    loss.derive(sample, index, residual, curvature);
    const gradient = crossWith(sample.x, residual);
    const direction = normalEquations(gramOfColumns(sample.x, curvature), FLAT_DIRECTION).solve(gradient);
    if (!direction.every(Number.isFinite)) break;
    const move = combineColumns(sample.x, direction);
    const length = stepLength(loss, sample, index, move);
    addScaledInPlace(coefficients, length, direction);
    addScaledInPlace(index, length, move);
    if (settled(gradient, dot(gradient, direction))) return { coefficients, index };
  }
  return undefined;
}

const treatedShare = ({ treated, weights }: CellSample): number => dot(treated, weights) / sum(weights);

/** The loss of the model with a constant alone. */
function nullLoss(sample: CellSample): number {
  const share = treatedShare(sample);
  return -sum(sample.weights) * (share * Math.log(share) + (1 - share) * Math.log1p(-share));
}

/** Stops on the deviance, not the coefficients: scores may rightly run to 0 where nobody is treated. */
export function fitLogit(sample: CellSample, start?: Float64Array): Score {
  if (!start) {
    const share = treatedShare(sample);
    start = new Float64Array(sample.x.length);
    start[0] = Math.log(share / (1 - share));
  }
  const negligible = 1e-12 * nullLoss(sample);
  const score = minimise(logitLoss, sample, start, (_, fall) => fall < negligible);
  if (score) return score;
  throw new InputError(
    `The propensity score did not converge in ${MAX_STEPS} steps. Remove or coarsen some covariates.`,
  );
}

export const separatesGroups = (sample: CellSample, { index }: Score): boolean =>
  logitLoss.value(sample, index) < 1e-6 * nullLoss(sample);

/** The score whose odds give the comparison group exactly the treated group's covariate means. */
export function fitTilt(sample: CellSample, start: Float64Array): Score {
  const negligible = 1e-10 * dot(sample.treated, sample.weights);
  const score = minimise(tiltLoss, sample, start, (gradient) =>
    gradient.every((slope) => Math.abs(slope) < negligible),
  );
  if (score) return score;
  throw new InputError(
    'The improved estimator has no tilting solution: no weighting of the comparison group matches the covariate means ' +
      'of the treated. Use the traditional doubly robust estimator ("dr"), or remove covariates.',
    [{ label: 'Use the traditional doubly robust estimator', patch: { options: { estimator: 'dr' } } }],
  );
}

/** The highest score among the rows that count. */
export function highestScore({ index }: Score, weights: Float64Array): number {
  let highest = -Infinity;
  for (let i = 0; i < index.length; i++) if (weights[i] > 0 && index[i] > highest) highest = index[i];
  return logistic(highest);
}

export const SCORE_CAP = 1 - 1e-6;
const INDEX_CAP = Math.log(SCORE_CAP / (1 - SCORE_CAP));

/** w (1 - D) p / (1 - p), and 0 where the score is at or above `trim`. */
export function oddsWeights({ treated, weights }: CellSample, { index }: Score, trim = 1): Float64Array {
  const cut = trim > SCORE_CAP ? Infinity : Math.log(trim / (1 - trim));
  const odds = new Float64Array(index.length);
  for (let i = 0; i < index.length; i++) {
    if (!treated[i] && index[i] < cut) odds[i] = weights[i] * Math.exp(Math.min(index[i], INDEX_CAP));
  }
  return odds;
}

/** Given the contributions that are proportional to the odds, returns those of having estimated the logit. */
export function logitEffect(sample: CellSample, { index }: Score): (throughOdds: Float64Array) => Float64Array {
  const residual = new Float64Array(index.length);
  const curvature = new Float64Array(index.length);
  logitLoss.derive(sample, index, residual, curvature);
  const information = normalEquations(gramOfColumns(sample.x, curvature));
  return (throughOdds) => {
    const effect = combineColumns(sample.x, information.solve(crossWith(sample.x, throughOdds)));
    for (let i = 0; i < effect.length; i++) effect[i] *= residual[i];
    return effect;
  };
}
