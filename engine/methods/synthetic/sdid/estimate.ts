import { type Matrix, submatrix } from '../../../numerics/matrix';
import { gather, mean } from '../../../numerics/vector';
import { adjusted, optimizedFit, projectedSlopes, untreatedSlopes, weightedSlopes } from './covariates';
import { normalised } from './draft-weights';
import type { Options } from './options';
import { type Block, effectPath, type Penalties, penaltiesOf, type Weights } from './problems';
import { fitWeights } from './weights';

export interface Model {
  /** The outcome, then the covariates; each units by periods. */
  readonly variables: readonly Matrix[];
  readonly covariateNames: readonly string[];
  readonly options: Options;
}

/** Rows of the model; a bootstrap draw repeats some. `starts` go with `treated`. */
export interface Sample {
  readonly controls: readonly number[];
  readonly treated: readonly number[];
  readonly starts: readonly number[];
}

export interface CohortFit {
  readonly start: number;
  readonly treated: readonly number[];
  /** The outcome, less any covariates. */
  readonly block: Block;
  readonly weights: Weights;
  readonly penalties: Penalties;
  readonly slopes?: Float64Array;
  readonly effects: Float64Array;
  /** The packages' iteration ran to its limit. */
  readonly stopped: boolean;
}

/** What a refit takes from the full sample's cohort. Unit weights are by row of the model. */
export interface Guide {
  readonly start: number;
  readonly weights: Weights;
  readonly penalties: Penalties;
}

export function guidesOf(model: Model, sample: Sample, cohorts: readonly CohortFit[]): Guide[] {
  return cohorts.map(({ start, weights, penalties }) => {
    const unit = new Float64Array(model.variables[0].rows);
    sample.controls.forEach((row, place) => (unit[row] = weights.unit[place]));
    return { start, weights: { unit, time: weights.time }, penalties };
  });
}

interface Reuse {
  readonly from?: Weights;
  readonly penalties?: Penalties;
  /** Keep the weights `from`, as the jackknife does. */
  readonly frozen?: boolean;
}

/** `blocks` holds the outcome, then any covariates that are estimated cohort by cohort. */
export function fitCohort(blocks: readonly Block[], model: Model, reuse: Reuse = {}): Omit<CohortFit, 'treated'> {
  const { options, covariateNames } = model;
  let [block] = blocks;
  const { start } = block;
  const penalties = reuse.penalties ?? penaltiesOf(block, options);
  const frozen = reuse.frozen && reuse.from ? { ...reuse.from, unit: normalised(reuse.from.unit) } : undefined;
  const joint = blocks.length > 1 && options.covariateMethod === 'optimized';
  const found: { weights: Weights; stopped: boolean; slopes?: Float64Array } = joint
    ? optimizedFit(blocks, options, penalties, frozen)
    : frozen
      ? { weights: frozen, stopped: false }
      : fitWeights(block, options, penalties, reuse.from);
  const { weights, stopped } = found;
  const slopes = blocks.length > 1 ? (found.slopes ?? weightedSlopes(blocks, covariateNames, weights)) : undefined;
  if (slopes) {
    const adjust = (part: 'controls' | 'treated'): Matrix =>
      adjusted(
        blocks.map((each) => each[part]),
        slopes,
      );
    block = { controls: adjust('controls'), treated: adjust('treated'), start };
  }
  return { start, block, weights, penalties, slopes, effects: effectPath(block, weights), stopped };
}

/** The variables that cohorts are fitted on: with projected covariates, the adjusted outcome alone. */
export function project(model: Model, sample: Sample): { variables: readonly Matrix[]; slopes?: Float64Array } {
  const { variables, covariateNames, options } = model;
  if (variables.length === 1 || options.covariateMethod !== 'projected') return { variables };
  const { controls, treated, starts } = sample;
  const slopes =
    options.projectOn === 'never'
      ? projectedSlopes(variables, covariateNames, controls)
      : untreatedSlopes(
          variables,
          covariateNames,
          [...controls, ...treated],
          [...controls.map(() => variables[0].cols), ...starts],
        );
  return { variables: [adjusted(variables, slopes)], slopes };
}

/** Each adoption date against the never-treated, in order of date. */
export function fitCohorts(model: Model, sample: Sample, guides: readonly Guide[] = [], frozen = false): CohortFit[] {
  const { variables, slopes } = project(model, sample);
  const controls = variables.map((variable) => submatrix(variable, sample.controls));
  return [...new Set(sample.starts)]
    .sort((a, b) => a - b)
    .map((start) => {
      const treated = sample.treated.filter((_, k) => sample.starts[k] === start);
      const blocks = variables.map((variable, k) => ({
        controls: controls[k],
        treated: submatrix(variable, treated),
        start,
      }));
      const guide = guides.find((candidate) => candidate.start === start);
      const fit = fitCohort(blocks, model, {
        from: guide && { unit: gather(guide.weights.unit, sample.controls), time: guide.weights.time },
        penalties: frozen || model.options.resamplePenalty === 'fixed' ? guide?.penalties : undefined,
        frozen,
      });
      return { ...fit, treated, slopes: slopes ?? fit.slopes };
    });
}

/** What the aggregates need of a cohort. */
export interface CohortPath {
  readonly start: number;
  readonly units: number;
  readonly effects: Float64Array;
}

export const pathsOf = (cohorts: readonly CohortFit[]): CohortPath[] =>
  cohorts.map(({ start, treated, effects }) => ({ start, units: treated.length, effects }));

export const treatedCells = ({ start, units, effects }: CohortPath): number => units * (effects.length - start);

/** The mean effect over all treated cells. */
export function overallEffect(paths: readonly CohortPath[]): number {
  let [total, cells] = [0, 0];
  for (const path of paths) {
    total += treatedCells(path) * mean(path.effects.subarray(path.start));
    cells += treatedCells(path);
  }
  return total / cells;
}

/**
 * Every reported effect as one vector: the overall one, one for each of the full sample's `starts`, then one for each
 * event time from the earliest lead. NaN marks an effect that these cohorts do not reach.
 */
export function allEffects(paths: readonly CohortPath[], starts: readonly number[]): Float64Array {
  const periods = paths[0].effects.length;
  const latest = starts[starts.length - 1];
  const firstEvent = 1 + starts.length;
  const effects = new Float64Array(firstEvent + latest + periods - starts[0]).fill(NaN, 1, firstEvent);
  const units = new Float64Array(effects.length);
  effects[0] = overallEffect(paths);
  for (const path of paths) {
    effects[1 + starts.indexOf(path.start)] = mean(path.effects.subarray(path.start));
    for (let t = 0, at = firstEvent + latest - path.start; t < periods; t++, at++) {
      effects[at] += path.units * path.effects[t];
      units[at] += path.units;
    }
  }
  for (let at = firstEvent; at < effects.length; at++) effects[at] /= units[at];
  return effects;
}
