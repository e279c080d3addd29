import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Fit } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';

import { dot, sum, tabulate } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { type Cells, paperThreshold, penaltyUnit, widthOf } from './cells';
import { directionsOf, extract, fitByRank } from './extraction';
import { firstPredicted, forecast } from './forecast';
import { type CellLoss, lossesOf } from './loss';
import type { Options } from './options';
import { prepareSample } from './prepare';
import { present } from './present';
import { resultTables, type Study } from './tables';
import { thinOf } from './thin';
import {
  autoGrid,
  crossValidate,
  followPath,
  isTooRich,
  largestPenalty,
  type Solution,
  solveAt,
  squaredError,
} from './tuning';

const MOST_COEFFICIENTS = 2e7;
/** About an hour of one core, at a hundred steps a fit. */
const MOST_OPERATIONS = 2e11;

/** A thin step costs about this many operations for each entry of x, and cross-validation tries about 8 penalties. */
const THIN_STEP = 25;

/** Whether G is to be held as thin factors. Refuses a run that neither route can finish. */
function chooseThin(cells: Cells, options: Options, windows: number): boolean {
  const [periods, width] = [cells.periods, widthOf(cells)];
  const side = Math.min(periods, width);
  if (typeof options.factors === 'number' && options.factors > side) {
    throw new InputError(
      `"factors" is ${options.factors}, but the coefficient matrix of this model allows at most ${side}.`,
      [{ label: 'Choose by the threshold', patch: { options: { factors: 'threshold' } } }],
    );
  }
  const fits = 1 + windows + (options.penalty === 'cv' ? 20 * options.folds : 0);
  // The rank is often high, and then the whole matrix is quicker.
  if (periods * width <= MOST_COEFFICIENTS && fits * periods * width * side <= MOST_OPERATIONS) return false;
  const tuned = options.penalty === 'cv';
  const penalties = options.penalty === 'cv' ? options.penaltyGrid : [options.penalty];
  const tried = typeof penalties === 'string' ? 8 : Math.min(8, penalties.filter((penalty) => penalty > 0).length);
  const thinFits = 1 + windows + (tuned ? tried * options.folds : 0);
  const thin = cells.own === cells.x.cols && tried > 0 && thinFits * cells.x.data.length * THIN_STEP <= MOST_OPERATIONS;

  if (thin) return true;
  throw new InputError(
    `This model has ${counted(periods * width, 'coefficient')} and needs ${counted(fits, 'fit')}, which would take hours or ` +
      'exhaust memory. Choose the model "homogeneous" or "semiparametric", fix a "penalty" above 0, or raise "minPeriods".',
  );
}

/** A small penalty is slow from zero, so it is approached along a rough path. */
export function fitAt(cells: Cells, loss: CellLoss, penalty: number, options: Options): Solution {
  const unit = penaltyUnit(cells);
  const { tolerance, maxIterations } = options;
  const above = autoGrid(largestPenalty(cells, loss)).filter((step, j) => j % 2 === 0 && j > 0 && step > penalty);
  const lambdas = penalty > 0 ? above.map((step) => step * unit) : [];
  let rough: Solution | undefined;
  for (rough of followPath(loss, lambdas, { tolerance: 1e-3, maxIterations: 20 })) if (isTooRich(loss, rough)) break;
  const near = rough && thinOf(rough.components);
  const fit = solveAt(loss, penalty * unit, { tolerance, maxIterations, start: rough?.g }, near);
  if (!isTooRich(loss, fit)) return fit;
  throw new InputError(
    `At the penalty ${rounded(penalty)} the coefficients have a rank above ${loss.byUnit!.mostRank}, which for a model this ` +
      'large would exhaust memory. Raise "penalty", or choose the model "homogeneous" or "semiparametric".',
  );
}

export async function estimateConditional(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const read = prepareSample(data, options, notes);
  const first = firstPredicted(read, options);
  const windows = read.time.count - (first ?? read.time.count);
  const cells = { ...read.cells, thin: chooseThin(read.cells, options, windows) };
  const sample = { ...read, cells };
  const alpha = options.alpha ?? !(cells.model === 'classical' || cells.model === 'stateVarying');
  const tuning = options.penalty === 'cv' ? await crossValidate(cells, sample.foldOf, options, context) : undefined;
  const penalty = tuning?.penalty ?? Number(options.penalty);

  const loss = lossesOf(cells)();
  const solution = fitAt(cells, loss, penalty, options);
  const { g, components, iterations, converged } = solution;
  if (!converged) {
    notes.warn(`The fit did not converge in ${counted(iterations, 'step')}. Raise "maxIterations" or the penalty.`);
  }
  const ssr = squaredError(cells, solution);
  const mse = ssr / cells.y.length;
  const threshold =
    typeof options.threshold === 'number'
      ? options.threshold
      : paperThreshold(cells) * (options.threshold === 'auto' ? mse / 4 : 1);
  const directions = directionsOf(components, alpha);
  const thresholdFactors = directions.eigenvalues.filter((value) => value >= threshold).length;
  const interpolates = tuning ? mse < 0.05 * Math.min(...tuning.errors) : ssr < 1e-3 * dot(cells.y, cells.y);
  if (options.factors === 'threshold' && options.threshold === 'auto' && interpolates) {
    notes.warn(
      'At this penalty the model fits the data almost exactly, so the scaled threshold is near zero and counts noise as ' +
        'factors. Fix the number of factors from the scree plot, or choose a higher penalty.',
    );
  }
  const wanted = options.factors === 'threshold' ? thresholdFactors : options.factors;
  const factors = Math.min(wanted, directions.eigenvalues.length);
  if (factors < wanted) {
    notes.warn(`The penalty leaves ${counted(factors, 'factor')}, not the ${wanted} asked for. Lower it to get more.`);
  }
  notes.convention('The theory gives rates of convergence but no standard errors or tests, so none are shown.');
  notes.convention(
    'The penalty shrinks every estimate towards zero. Characteristics are used as given: lag them beforehand.',
  );

  const study: Study = {
    ...sample,
    ...extract(cells, directions, factors),
    alpha,
    g,
    eigenvalues: tabulate(
      Math.min(loss.rows, loss.cols, Math.max(directions.eigenvalues.length, options.maxFactors)),
      (k) => directions.eigenvalues[k] ?? 0,
    ),
    threshold,
    tuning,
    fitByRank: fitByRank(cells, directions, Math.max(factors, options.maxFactors)),
    forecast:
      first === undefined
        ? undefined
        : await forecast(sample, { first, pricedBy: alpha ? undefined : factors }, options, context),
  };
  const lambda = penalty * penaltyUnit(cells);
  const nuclearNorm = sum(components.values);
  return {
    tables: resultTables(study, options.maxFactors, context.brief),
    scalars: {
      units: cells.units,
      periods: cells.periods,
      observations: cells.y.length,
      regressors: cells.x.cols,
      factors,
      r2: study.fitByRank[factors].total,
      penalty,
      penaltyMax: largestPenalty(cells, loss),
      forecastPenalty: study.forecast?.penalty,
      lambda,
      objective: ssr / 2 + lambda * nuclearNorm,
      nuclearNorm,
      mse,
      threshold,
      thresholdFactors,
      iterations,
    },
    present: () => present(study, options),
  };
}
