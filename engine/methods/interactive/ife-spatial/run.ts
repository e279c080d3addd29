import type { RunContext } from '../../../contract/context';
import type { Fit, Row } from '../../../contract/result';
import { counted, percent, rounded } from '../../../contract/wording';
import { entry, type Matrix } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import type { Factor } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel, requireBalanced } from '../../../panel/panel-index';
import { effectNames } from '../effects';
import {
  chosenBy,
  countFactors,
  countTables,
  defaultMostFactors,
  type FactorCount,
  requireRank,
} from '../factor-count';
import { addSlopes } from '../grid';
import { nuclearSlopes } from '../nuclear';
import { balancedLeastSquares, principalFit } from '../principal-fit';
import { sumsOfSquares } from '../projection';
import { coefficientRows } from '../scores';
import { ordinarySlopes } from '../slopes';
import { normalised } from '../structure';
import { requireNoise, requireResiduals, sweeperOf } from '../sweep';
import { factorTables } from '../tables';
import { hypothesesOf, testRows } from '../tests';
import { warnIfUneven } from '../wording';
import { project, shiftsFor, unitVariance, variancesFor } from './correction';
import { correlationsOf, physicalDistance } from './distances';
import type { SpatialOptions } from './options';
import { present } from './present';
import { kernelWeighting, partialWeighting } from './weighting';

async function chooseRank(
  y: Matrix,
  x: readonly Matrix[],
  { factors, maxFactors }: SpatialOptions,
  context: RunContext,
): Promise<[number, FactorCount?]> {
  if (typeof factors === 'number' && (maxFactors === undefined || context.brief)) return [factors];
  const most = maxFactors ?? Math.max(1, defaultMostFactors(y.data.length, y.rows, y.cols));
  requireRank(most, y.rows, y.cols, 'maxFactors');
  const { slopes } = balancedLeastSquares({ y, x, rank: most }, nuclearSlopes(y, x).slopes, { tolerance: 1e-6 });
  const count = await countFactors(addSlopes(y, x, slopes, -1), y.data.length, most, factors, context);
  const chosen = typeof factors === 'number' ? factors : chosenBy(factors, count, context);
  if (chosen === 0)
    context.notes.warn(
      'The rule finds no factor, and one was fitted, as this method needs it. Compare an ordinary regression.',
    );
  return [Math.max(chosen, 1), count];
}

/** The ten pairs of units whose residuals are most correlated. */
function closestPairs(residuals: Matrix, unit: Factor): Row[] {
  const correlations = correlationsOf(residuals);
  let top: { i: number; k: number; size: number }[] = [];
  for (let i = 0; i < unit.count; i++) {
    for (let k = i + 1; k < unit.count; k++) {
      const size = Math.abs(entry(correlations, i, k));
      if (size > (top[9]?.size ?? 0)) top = [...top, { i, k, size }].sort((a, b) => b.size - a.size).slice(0, 10);
    }
  }
  return top.map(({ i, k }) => ({
    term: `${unit.labels[i]}:${unit.labels[k]}`,
    label: `${unit.display(i)} and ${unit.display(k)}`,
    correlation: entry(correlations, i, k),
  }));
}

const MOST_UNITS_COMPARED = 4000;

export async function run(given: Frame, options: SpatialOptions, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { level, serialBandwidth, method, vcov } = options;
  const data = given.dropMissing(notes, ['outcome', 'unit', 'time', 'covariates']);
  const panel = indexPanel(data);
  const { unit, time } = panel;
  requireBalanced(panel, 'Drop those units, or use interactive fixed effects (ife), which allows holes.');
  requireRank(typeof options.factors === 'number' ? options.factors : 1, unit.count, time.count, 'factors');
  if (options.unitTrend > 0 || serialBandwidth > 0) warnIfUneven(time, notes);
  const physical = method === 'shac' ? physicalDistance(data, unit, options.distance) : undefined;
  if (data.has('coordinates') && (!physical || typeof options.distance !== 'string')) {
    notes.warn('The coordinates are not used. Choose a straight-line or great-circle distance to use them.');
  }
  const regressors = data.regressors('covariates');
  const { names } = regressors;
  const hypotheses = hypothesesOf(names, options);
  const sweeper = sweeperOf(panel, range(time.count), options);
  const y = sweeper.outcome(data.name('outcome'), data.numbers('outcome'));
  const x = sweeper.regressors(regressors);
  requireNoise(data.name('outcome'), y, x);

  const [rank, count] = await chooseRank(y, x, options, context);
  const problem = { y, x, rank };
  const fit = balancedLeastSquares(problem, ordinarySlopes(y, x));
  requireResiduals(y, fit.ssr, rank);
  if (!fit.converged)
    notes.warn('Least squares did not converge, so the estimates may not be a minimum. Use fewer factors.');
  const kept = (1 - rank / unit.count) * (1 - rank / time.count);
  if (kept < 0.7) {
    notes.warn(
      `${counted(rank, 'factor')} leave the residuals only ${percent(kept)} of their variance, and nothing corrects for that. Read the standard errors as too small.`,
    );
  }
  const design = { names, x, sizes: sumsOfSquares(x), serialBandwidth };
  const first = project(design, fit);
  const weighting =
    method === 'partial'
      ? partialWeighting(fit, options)
      : await kernelWeighting({ design, fit, hypothesis: hypotheses[0], unit, physical }, options, context);

  let [projected, slopes] = [first, fit.slopes];
  for (let pass = 0; options.biasCorrection && pass < options.iterations; pass++) {
    if (pass > 0) projected = project(design, principalFit(problem, slopes, fit.components));
    slopes = shiftsFor(design, projected, weighting.chosen)[0].map((shift, k) => fit.slopes[k] + shift);
  }
  const [{ covariance, clipped }] = variancesFor(design, projected, weighting.chosen);
  if (clipped) {
    notes.warn(
      `The spatial sum had ${counted(clipped, 'negative eigenvalue')}, set to zero, so some standard errors may be too small or absent. Try a smaller variance bandwidth or the Parzen kernel.`,
    );
  }
  const coefficients = coefficientRows(names, slopes, covariance, level);
  const uncorrected = coefficientRows(names, fit.slopes, unitVariance(first).covariance, level);
  const lowRank = normalised(fit);
  return {
    tables: {
      coefficients,
      uncorrected,
      tests: testRows(hypotheses, slopes, covariance, notes),
      bandwidthSearch: weighting.trials.map(({ bias, variance, rejection }) => ({
        term: `${bias}:${variance}`,
        label: `${rounded(bias)} and ${rounded(variance)}`,
        rejection,
      })),
      pairs: context.brief || unit.count > MOST_UNITS_COMPARED ? [] : closestPairs(fit.residuals, unit),
      ...countTables(count),
      ...factorTables(panel, lowRank),
    },
    scalars: {
      observations: data.rows,
      units: unit.count,
      periods: time.count,
      factors: rank,
      ssr: fit.ssr,
      ...weighting.scalars,
      clippedEigenvalues: clipped,
    },
    inference:
      vcov === 'hr'
        ? 'heteroskedasticity-robust standard errors'
        : method === 'partial'
          ? 'partial-sample standard errors'
          : 'spatial HAC standard errors',
    fixedEffects: effectNames(options.effects, panel),
    present: () => present({ panel, design, first, weighting, coefficients, uncorrected, count, lowRank, level }),
  };
}
