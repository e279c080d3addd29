import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { type Matrix, matrix } from '../../../numerics/matrix';
import type { ShrinkOptions } from '../../../numerics/nuclear-norm';
import { crossVector, multiplyVector } from '../../../numerics/products';
import { type Cells, fitMeasures, type FitMeasures, fitPeriod, penaltyUnit, windowOf } from './cells';
import { directionsOf, projection } from './extraction';
import { lossesOf } from './loss';
import type { Options } from './options';
import type { Sample } from './prepare';
import { type Thin, thinOf } from './thin';
import { crossValidate, solveAt } from './tuning';

/** Windows are solved in runs, each starting from the one before, so the threads never change a result. */
const RUN_LENGTH = 12;

interface Windows extends ShrinkOptions {
  readonly cells: Cells;
  readonly first: number;
  readonly penalty: number;
  /** Without pricing errors, the number of factors that carry the mean. */
  readonly pricedBy?: number;
}

function withRow({ rows, cols, data }: Matrix, row: Float64Array): Matrix {
  const longer = matrix(rows + 1, cols);
  longer.data.set(data);
  longer.data.set(row, data.length);
  return longer;
}

const predictRun = defineTask<Windows, { fits: Float64Array; converged: boolean }>(
  'conditional-factors/windows',
  (input) => {
    const { cells, first, penalty, pricedBy } = input;
    const lossUpTo = lossesOf(cells);
    const fits = new Float64Array(cells.y.length);
    return (run) => {
      const from = first + run * RUN_LENGTH;
      const to = Math.min(cells.periods, from + RUN_LENGTH);
      let start: Matrix | undefined;
      let near: Thin | undefined;
      let converged = true;
      for (let t = from; t < to; t++) {
        const fit = solveAt(lossUpTo(t), penalty * penaltyUnit(windowOf(cells, t)), { ...input, start }, near);
        const { paths, axes } = thinOf(fit.components);
        const means = crossVector(paths, new Float64Array(t).fill(1 / t));
        const centre = multiplyVector(axes, means);
        const expected =
          pricedBy === undefined ? centre : projection(directionsOf(fit.components, false), pricedBy, centre);
        fitPeriod(cells, t, expected, 0, fits);
        [start, near] = [fit.g && withRow(fit.g, centre), { paths: withRow(paths, means), axes }];
        converged &&= fit.converged;
      }
      return { fits: fits.slice(cells.starts[from], cells.starts[to]), converged };
    };
  },
);

export function firstPredicted({ time }: Sample, { forecastFrom }: Options): number | undefined {
  if (forecastFrom === undefined) return undefined;
  const first = time.values.indexOf(time.resolve(forecastFrom, 'forecastFrom'));
  if (first >= 3) return first;
  const problem = first < 0 ? 'is not a period of the data' : 'has fewer than 3 periods before it';
  const allowed = time.count > 3 ? `Choose one from ${time.labels[3]} to ${time.labels.at(-1)}.` : 'Leave it out.';
  throw new InputError(`${forecastFrom} in "forecastFrom" ${problem}. ${allowed}`);
}

export interface Forecast {
  readonly penalty: number;
  /** For each cell; NaN before the first period predicted. */
  readonly fits: Float64Array;
  readonly measures: FitMeasures;
}

/** Equations (35) to (37): each period is predicted from the mean coefficients of the periods before it. */
export async function forecast(
  { cells, foldOf }: Sample,
  { first, pricedBy }: Pick<Windows, 'first' | 'pricedBy'>,
  options: Options,
  context: RunContext,
): Promise<Forecast> {
  const { tolerance, maxIterations } = options;
  const penalty =
    options.penalty === 'cv'
      ? (await crossValidate(windowOf(cells, first), foldOf, options, context)).penalty
      : options.penalty;
  const windows = { cells, first, penalty, pricedBy, tolerance, maxIterations };
  const count = Math.ceil((cells.periods - first) / RUN_LENGTH);
  const runs = await context.map(predictRun, windows, count, { label: 'Predicting out of sample' });
  if (runs.some(({ converged }) => !converged)) {
    context.notes.warn('Some of the fits behind the predictions did not converge. Raise "maxIterations".');
  }
  const fits = new Float64Array(cells.y.length).fill(NaN);
  runs.forEach((run, k) => fits.set(run.fits, cells.starts[first + k * RUN_LENGTH]));
  return { penalty, fits, measures: fitMeasures(cells, fits, first) };
}
