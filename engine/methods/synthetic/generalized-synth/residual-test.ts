import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { EstimateRow } from '../../../inference/rows';
import { SizeCorrectedTest } from '../../../inference/size-corrected';
import { entry } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import { ones, range, sum, tabulate } from '../../../numerics/vector';
import { controlRows, treatedRows } from './checks';
import type { Options } from './options';
import type { Estimated } from './resampling';

const FEWEST_CONTROLS = 5;

/** A unit's weighted mean gap from a period on, with its weight, its treated share and its inverse size. */
function windowOf({ design, gaps }: Estimated, unit: number, first: number) {
  const periods = range(gaps.cols).filter((t) => t >= first && !Number.isNaN(entry(gaps, unit, t)));
  const weight = sum(periods.map((t) => entry(design.weights, unit, t)));
  const share = (t: number): number => entry(design.weights, unit, t) / weight;
  return {
    weight,
    residual: sum(periods.map((t) => share(t) * entry(gaps, unit, t))),
    slope: sum(periods.map((t) => (t >= design.starts[unit] ? share(t) : 0))),
    noisiness: sum(periods.map((t) => share(t) ** 2 / (design.sizes ? entry(design.sizes, unit, t) : 1))),
  };
}

/** Ferman and Pinto (2019, section 3.2 of the draft): the error is mostly the treated units' own later shocks. */
export function residualTest(fit: Estimated, term: string, options: Options, context: RunContext): EstimateRow {
  const { design, statistics } = fit;
  const treated = treatedRows(design).filter((unit) => windowOf(fit, unit, design.starts[unit]).weight > 0);
  const starts = [...new Set(treated.map((unit) => design.starts[unit]))];
  const controls = controlRows(design).filter((unit) => starts.every((start) => windowOf(fit, unit, start).weight > 0));
  if (controls.length < FEWEST_CONTROLS) {
    throw new InputError(
      `Inference "fermanPinto" needs ${FEWEST_CONTROLS} never-treated units seen after each adoption; there are ${controls.length}.`,
    );
  }
  const units = [...treated, ...controls];
  const total = sum(treated.map((unit) => windowOf(fit, unit, design.starts[unit]).weight));
  const cohorts = starts.map((start) => {
    // A treated unit that has left by this adoption lends its own window.
    const windows = units.map((unit) =>
      windowOf(fit, unit, windowOf(fit, unit, start).weight > 0 ? start : design.starts[unit]),
    );
    return {
      loadings: tabulate(units.length, (j) => (design.starts[units[j]] === start ? windows[j].weight / total : 0)),
      residuals: tabulate(units.length, (j) => windows[j].residual),
      slopes: tabulate(units.length, (j) => windows[j].slope),
      noisiness: tabulate(units.length, (j) => windows[j].noisiness),
    };
  });
  const groups = { cohorts, weights: ones(units.length) };
  const streams = Random.streams(context.random('residuals').bits(), 'residuals');
  const test = new SizeCorrectedTest(groups, statistics[0], options.replications, streams);
  const interval = test.interval(options.level);
  if (interval.lower === undefined || interval.upper === undefined) {
    context.notes.warn('The interval is unbounded: there are too few controls to reject large effects at this level.');
  }
  context.notes.warn(
    "Inference from the controls' residuals covers only the average effect, and ignores error in the factors and loadings. " +
      'It rejects too often unless there are many controls and many more periods before treatment than after.',
  );
  return { term, estimate: statistics[0], se: test.se(0) || undefined, p: test.p(0), ...interval };
}
