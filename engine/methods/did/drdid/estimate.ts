import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { forestFigure } from '../../../contract/figures';
import type { Fit } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { multiplierDraws } from '../../../inference/multiplier-bootstrap';
import { describeEstimate, type EstimateRow, estimateRow } from '../../../inference/rows';
import { dot, norm, sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { sumByCluster, warnOfFewClusters } from '../cells/clusters';
import { buildEstimator, groupsOf, isImproved, needsScore } from '../cells/estimators';
import { NO_VARIATION } from '../cells/rounding';
import type { CellSample } from '../cells/sample';
import { fitLogit, fitTilt, type Score, separatesGroups } from '../cells/score';
import { scoreFigure } from '../cells/score-figure';
import { bootstrapRow, reweightedEstimates } from './bootstrap';
import { type Estimator, estimatorLabels, inferenceLabels, type Options } from './options';
import { balanceFigure, describeOverlap } from './overlap';
import { prepareTwoPeriods } from './prepare';

/** Fits on first use; a refusal is remembered and thrown again. */
function once<T>(compute: () => T): () => T {
  let outcome: T | InputError | undefined;
  return () => {
    outcome ??= attempt(compute);
    if (outcome instanceof InputError) throw outcome;
    return outcome;
  };
}

/** One logit and one tilt serve all the estimators. */
function scoresOf(sample: CellSample): (estimator: Estimator) => Score {
  const logit = once(() => {
    const score = fitLogit(sample);
    if (!separatesGroups(sample, score)) return score;
    throw new InputError(
      `The covariates (${listed(sample.names.map(quoted))}) predict treatment perfectly, so there is no overlap between ` +
        'the groups. Remove those that separate them.',
    );
  });
  const tilt = once(() => fitTilt(sample, logit().coefficients));
  return (estimator) => (isImproved(estimator) ? tilt() : logit());
}

export async function estimateTwoPeriods(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { estimator, trim, level, inference } = options;
  const study = prepareTwoPeriods(data, inference !== 'analytic', notes);
  const { sample, outcome, clusters } = study;
  const applicable = (Object.keys(estimatorLabels) as Estimator[]).filter(
    (name) => sample.post || !name.endsWith('Simple'),
  );
  if (!applicable.includes(estimator)) {
    throw new InputError(
      `The estimator ${quoted(estimator)} is for repeated cross-sections. In a panel use "dr" or "drImproved".`,
    );
  }
  const groups = groupsOf(sample);
  const scoreFor = scoresOf(sample);

  function fit(name: Estimator): { row: EstimateRow; sums: Float64Array; score?: Score } {
    const score = needsScore(name) ? scoreFor(name) : undefined;
    const { loadings, contributions } = buildEstimator(name, sample, groups, score, trim);
    const sums = sumByCluster(clusters, contributions(outcome));
    const se = norm(sums);
    return { row: estimateRow(name, dot(loadings, outcome), se > study.noise ? se : undefined, level), sums, score };
  }

  const chosen = fit(estimator);
  const { estimate } = chosen.row;
  let effect: EstimateRow = { ...chosen.row, term: 'ATT' };
  if (effect.se === undefined) notes.warn(`There is no standard error: ${NO_VARIATION}`);
  else if (inference === 'multiplier') {
    effect = bootstrapRow(estimate, (await multiplierDraws([chosen.sums], options.draws, 'mammen', context))[0], level);
  } else if (inference === 'weighted') {
    const estimates = await reweightedEstimates(study, options, chosen.score?.coefficients, context);
    effect = bootstrapRow(
      estimate,
      estimates.map((value) => value - estimate),
      level,
    );
  }
  warnOfFewClusters(
    clusters,
    (unit) => sample.treated[unit] === 1,
    'Callaway-Sant\'Anna ("csdid") offers the jackknife.',
    notes,
  );

  const estimators = (context.brief ? [estimator] : applicable).flatMap((name) => {
    const other = name === estimator ? chosen : attempt(() => fit(name));
    if (!(other instanceof InputError)) return [other.row];
    notes.warn(`Left out of the comparison: ${estimatorLabels[name].toLowerCase()}. ${other.message}`);
    return [];
  });
  const shownScore = attempt(() => scoreFor(estimator));
  const score = shownScore instanceof InputError ? undefined : shownScore;
  const overlap = score && describeOverlap(study, groups, score, trim, chosen.score && notes);
  if (estimator === 'twfe' && !sample.post) {
    notes.convention("The unit is the observation; the paper's Table 3 treats a unit's two rows as independent.");
  }
  if (sample.post && (estimator === 'dr' || estimator === 'drSimple')) {
    notes.convention(
      "Standard errors follow the paper's appendix B; DRDID 1.2.3 reverses the sign of one term in them.",
    );
  }

  const treated = sum(sample.treated);
  const units = outcome.length;
  return {
    tables: { effect: [effect], estimators, balance: overlap?.balance },
    scalars: {
      observations: study.observations,
      units,
      treated,
      controls: units - treated,
      clusters: clusters.count,
      ...overlap?.scalars,
    },
    inference: `${inferenceLabels[inference].toLowerCase()} standard errors${clusters.trivial ? '' : `, clustered by ${clusters.name}`}`,
    present: () => ({
      headline: `The average effect on the treated is ${describeEstimate(effect, level)}.`,
      figures: [
        forestFigure(
          { id: 'estimators', title: 'Every estimator', caption: 'Analytic intervals.' },
          estimators.map((row) => ({ ...row, label: estimatorLabels[row.term as Estimator] })),
          `Effect on ${data.label('outcome')}`,
        ),
        ...(overlap && score && sample.names.length
          ? [balanceFigure(overlap.balance), scoreFigure(sample.treated, score)]
          : []),
      ],
    }),
  };
}
