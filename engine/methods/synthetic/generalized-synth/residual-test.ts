import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { counted } from '../../../contract/wording';
import type { EstimateRow } from '../../../inference/rows';
import { type CohortResiduals, SizeCorrectedTest } from '../../../inference/size-corrected';
import { cholesky, choleskySolve, COLLINEARITY_TOLERANCE } from '../../../numerics/cholesky';
import { entry, type Matrix, rowOf, tabulateMatrix } from '../../../numerics/matrix';
import { crossVector, gram, multiplyVector } from '../../../numerics/products';
import { Random } from '../../../numerics/random';
import { addScaledInPlace, dot, ones, range, sum, tabulate } from '../../../numerics/vector';
import { controlRows, treatedRows } from './checks';
import { gapsOf, takeUnits } from './model';
import type { Options } from './options';
import { heldOutResiduals, placeboError, type Window } from './placebo-errors';
import type { Estimated } from './resampling';

// Ferman and Pinto (2019, section 3.2 of the draft) resample the controls' fitted residuals, which takes factors and
// loadings as known; with 20 periods before treatment that interval can miss half the time. To first order the effect's
// error is the treated units' placebo errors less a blend of the controls' with the same loadings. That has the form of
// their difference-in-differences test, and is that test when there are no factors.

const FEWEST_CONTROLS = 5;

/** What each period counts for in a unit's effect. */
const weightsOf = ({ design, gaps }: Estimated, unit: number): Float64Array =>
  rowOf(gaps, unit).map((gap, t) =>
    t < design.starts[unit] || Number.isNaN(gap) ? 0 : entry(design.weights, unit, t),
  );

function pooledWindow(fit: Estimated, treated: readonly number[], start: number): Window {
  const weights = new Float64Array(fit.gaps.cols);
  for (const unit of treated) if (fit.design.starts[unit] === start) addScaledInPlace(weights, 1, weightsOf(fit, unit));
  return { start, weights };
}

/** What a period's outcomes are regressed on to give its factors and time effect. */
function exposures({ design, learned, model }: Estimated, units: readonly number[]): Matrix {
  const { coefficients } = gapsOf(takeUnits(design, units), learned);
  const width = model.rank + Number(model.effects !== 'unit');
  return tabulateMatrix(units.length, width, (j, k) => (k < model.rank ? entry(coefficients, j, k) : 1));
}

function requireControls({ model }: Estimated, count: number): void {
  const needed = Math.max(FEWEST_CONTROLS, model.rank + 3);
  if (count >= needed) return;
  throw new InputError(
    `Inference "fermanPinto" needs ${needed} never-treated units that can be predicted after each adoption from their ` +
      `periods before it; there ${count === 1 ? 'is' : 'are'} ${count}. Add controls, or use another inference.`,
  );
}

export async function residualTest(
  fit: Estimated,
  options: Options,
  context: RunContext,
): Promise<Omit<EstimateRow, 'term'>> {
  const { design, learned, statistics } = fit;
  const { notes } = context;
  const treated = treatedRows(design).filter((unit) => sum(weightsOf(fit, unit)) > 0);
  const windows = [...new Set(treated.map((unit) => design.starts[unit]))].map((start) =>
    pooledWindow(fit, treated, start),
  );
  const seen = controlRows(design).filter((unit) => windows.every((one) => placeboError(fit, learned, unit, one)));
  requireControls(fit, seen.length);
  const heldOut = await heldOutResiduals({ fit, controls: seen, windows }, context);
  const kept = range(seen.length).filter((j) => !heldOut[j].includes(undefined));
  requireControls(fit, kept.length);
  if (kept.length < seen.length) {
    notes.warn(`Inference leaves out ${counted(seen.length - kept.length, 'control')} without which the fit fails.`);
  }
  const units = [...treated, ...kept.map((j) => seen[j])];
  const z = exposures(fit, units);
  const isControl = tabulate(units.length, (j) => Number(j >= treated.length));
  const factor = cholesky(gram(z, isControl), COLLINEARITY_TOLERANCE);
  if (!factor) {
    throw new InputError(
      'Inference "fermanPinto" needs never-treated units that differ in their loadings on every factor. Use fewer factors.',
    );
  }
  // A placebo error also holds the error of the others' factors, which the blend already counts.
  const deflation = tabulate(units.length, (j) => {
    const leverage = dot(rowOf(z, j), choleskySolve(factor, rowOf(z, j)));
    return Math.sqrt(isControl[j] ? Math.max(0, 1 - leverage) : 1 / (1 + leverage));
  });
  const total = sum(windows.map(({ weights }) => sum(weights)));
  const cohorts = windows.map((window, k): CohortResiduals => {
    const isMember = (unit: number): boolean => design.starts[unit] === window.start;
    const errors = units.map((unit) => {
      const error = isMember(unit) ? undefined : placeboError(fit, learned, unit, window);
      // A treated unit that cannot be predicted in this window lends its own.
      return error ?? placeboError(fit, learned, unit, { start: design.starts[unit], weights: weightsOf(fit, unit) });
    });
    if (errors.includes(undefined)) {
      throw new InputError(
        'Inference "fermanPinto" needs every treated unit\'s loadings to be fixed by its earlier periods. Use fewer factors.',
      );
    }
    const shares = tabulate(units.length, (j) => (isMember(units[j]) ? sum(weightsOf(fit, units[j])) / total : 0));
    const blend = multiplyVector(z, choleskySolve(factor, crossVector(z, shares)));
    return {
      loadings: shares.map((share, j) => share - isControl[j] * blend[j]),
      residuals: deflation.map(
        (times, j) => times * (isControl[j] ? heldOut[kept[j - treated.length]][k]! : errors[j]!.residual),
      ),
      slopes: deflation.map((times, j) => times * errors[j]!.slope),
      noisiness: tabulate(units.length, (j) => errors[j]!.noisiness),
    };
  });
  const groups = { cohorts, weights: ones(units.length) };
  const streams = Random.streams(context.random('residuals').bits(), 'residuals');
  const test = new SizeCorrectedTest(groups, statistics[0], options.replications, streams);
  const interval = test.interval(options.level);
  if (interval.lower === undefined || interval.upper === undefined) {
    notes.warn('The interval is unbounded: there are too few controls to reject large effects at this level.');
  }
  notes.convention(
    'Ferman-Pinto inference covers only the average effect, and takes treated units to be as noisy as controls of their ' +
      "size. It resamples errors in predicting each control from the others; the paper's fitted residuals would ignore " +
      'error in the factors and loadings.',
  );
  return { estimate: statistics[0], se: test.se(0) || undefined, p: test.p(0), ...interval };
}
