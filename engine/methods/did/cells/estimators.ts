import { InputError } from '../../../contract/errors';
import { combineColumns, gramOfColumns } from '../../../numerics/products';
import { difference, product } from '../../../numerics/vector';
import { type LinearEstimator, linearise, type Regression, type Term, type Weight, weightOf } from './linear-estimator';
import { normalEquations, requireFullRank } from './normal-equations';
import { type CellSample, crossWith } from './sample';
import { logitEffect, oddsWeights, type Score } from './score';

// Equation numbers are those of Sant'Anna and Zhao (2020).

export type EstimatorName =
  'drImproved' | 'dr' | 'ipw' | 'ipwRaw' | 'reg' | 'twfe' | 'drImprovedSimple' | 'drSimple' | 'ipwra';

export const isImproved = (name: EstimatorName): boolean => name.startsWith('drImproved');
export const needsScore = (name: EstimatorName): boolean => name !== 'reg' && name !== 'twfe';

/** The rows of one period, or all the rows of a panel. */
interface Wave {
  readonly sign: number;
  readonly words: string;
  within(weight: Weight): Weight;
}

function wavesOf({ post, x }: CellSample): Wave[] {
  if (!post) return [{ sign: 1, words: '', within: (weight) => weight }];
  const wave = (sign: number, words: string, member: Float64Array): Wave => ({
    sign,
    words,
    within: ({ values, holdsOdds }) => weightOf(product(values, member), holdsOdds),
  });
  return [wave(1, ' in the later period', post), wave(-1, ' in the earlier period', difference(x[0], post))];
}

export interface Groups {
  readonly treated: Weight;
  readonly controls: Weight;
  readonly waves: readonly Wave[];
}

/** Refuses a group that is empty in a period. */
export function groupsOf(sample: CellSample): Groups {
  const treated = weightOf(product(sample.weights, sample.treated));
  const controls = weightOf(difference(sample.weights, treated.values));
  const waves = wavesOf(sample);
  for (const wave of waves) {
    const empty = wave.within(treated).total > 0 ? (wave.within(controls).total > 0 ? '' : 'comparison') : 'treated';
    if (empty) throw new InputError(`The ${empty} group is empty${wave.words}. Check the treatment and the weights.`);
  }
  return { treated, controls, waves };
}

/** Least squares within `group`, weighted by `odds` if given. Odds that vanish in a corner are no singularity. */
function regress({ x, names }: CellSample, words: string, group: Weight, odds?: Weight): Regression {
  const equations = normalEquations(gramOfColumns(x, group.values));
  requireFullRank(equations, names, words);
  return odds
    ? { weight: odds, equations: normalEquations(gramOfColumns(x, odds.values)) }
    : { weight: group, equations };
}

/** The coefficient on D x T (2.6), with HC0 contributions. */
function twoWayRegression({ x, treated, weights }: CellSample, post: Float64Array): LinearEstimator {
  const design = [...x, treated, post, product(treated, post)];
  const equations = normalEquations(gramOfColumns(design, weights));
  if (equations.collinear.length) {
    throw new InputError(
      'The two-way regression is singular: a covariate is collinear with group and period. Remove it.',
    );
  }
  const last = design.map((_, place) => Number(place === design.length - 1));
  const loadings = product(weights, combineColumns(design, equations.solve(last)));
  return {
    loadings,
    contributions(outcome) {
      const slopes = equations.solve(crossWith(design, product(weights, outcome)));
      return product(loadings, difference(outcome, combineColumns(design, slopes)));
    },
  };
}

/** (2.2) and, in a panel, (2.6). */
function termsWithoutScore(name: EstimatorName, sample: CellSample, { treated, controls }: Groups, wave: Wave): Term[] {
  const { sign, within } = wave;
  const treatedMean = { sign, weight: within(treated), outcome: true };
  if (name === 'twfe' || sample.x.length === 1)
    return [treatedMean, { sign: -sign, weight: within(controls), outcome: true }];
  const fits = [[regress(sample, `the comparison group${wave.words}`, within(controls)), -1]] as const;
  return sample.post ? [treatedMean, { sign, weight: treated, outcome: false, fits }] : [{ ...treatedMean, fits }];
}

interface Odds {
  readonly all: Weight;
  readonly trimmed: Weight;
}

function termsWithScore(name: EstimatorName, sample: CellSample, groups: Groups, wave: Wave, odds: Odds): Term[] {
  const { sign, within } = wave;
  const [treated, controls] = [within(groups.treated), within(odds.trimmed)];
  if (!(controls.total > 0)) {
    throw new InputError(`Trimming leaves no comparison row${wave.words}: every score is too high. Remove covariates.`);
  }
  const means: Term[] = [
    { sign, weight: treated, outcome: true },
    { sign: -sign, weight: controls, outcome: true },
  ];
  // (5.1), (5.2)
  if (name === 'ipw') return means;
  // (2.4), (2.5)
  if (name === 'ipwRaw') {
    const everyone = weightOf(sample.weights);
    const normalisers = [
      [groups.treated, -1],
      [everyone, 1],
      [within(everyone), -1],
    ] as const;
    return means.map((mean) => ({ ...mean, normalisers }));
  }
  const oddsInside = isImproved(name) || name === 'ipwra' ? within(odds.all) : undefined;
  const untreatedFit = regress(sample, `the comparison group${wave.words}`, within(groups.controls), oddsInside);
  // (3.1), (3.3), (4.3), (C.2)
  const residualMeans = means.map((mean): Term => ({ ...mean, fits: [[untreatedFit, -1]] }));
  if (name === 'ipwra') return residualMeans.slice(0, 1);
  if (!sample.post || name.endsWith('Simple')) return residualMeans;
  // (3.4), (C.3)
  const fits = [
    [regress(sample, `the treated group${wave.words}`, treated), 1],
    [untreatedFit, -1],
  ] as const;
  return [
    ...residualMeans,
    { sign, weight: groups.treated, outcome: false, fits },
    { sign: -sign, weight: treated, outcome: false, fits },
  ];
}

/** `score` is the tilt for the improved estimators, the logit for the others that need one. */
export function buildEstimator(
  name: EstimatorName,
  sample: CellSample,
  groups: Groups,
  score?: Score,
  trim = 1,
): LinearEstimator {
  if (name === 'twfe' && sample.post) return twoWayRegression(sample, sample.post);
  if (!score) {
    return linearise(
      sample.x,
      groups.waves.flatMap((wave) => termsWithoutScore(name, sample, groups, wave)),
    );
  }
  let all: Weight | undefined;
  const odds = {
    trimmed: weightOf(oddsWeights(sample, score, trim), true),
    get all() {
      return (all ??= weightOf(oddsWeights(sample, score), true));
    },
  };
  const terms = groups.waves.flatMap((wave) => termsWithScore(name, sample, groups, wave, odds));
  return linearise(sample.x, terms, { ignored: isImproved(name), scoreEffect: () => logitEffect(sample, score) });
}
