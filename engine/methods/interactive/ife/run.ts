import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { range } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { type Dynamic, longRunRow, persistenceOf, persistenceRow, responseRows } from '../dynamics';
import { effectNames, hasTimeEffects, hasUnitEffects } from '../effects';
import { chosenBy, countFactors, countTables, type FactorCount, requireRank } from '../factor-count';
import { nuclearSlopes } from '../nuclear';
import { coefficientRows } from '../scores';
import { normalised } from '../structure';
import { requireResiduals } from '../sweep';
import { factorTables } from '../tables';
import { hypothesesOf, testRows } from '../tests';
import { type BiasPlan, biasTerms } from './bias';
import { estimate, type Estimated, type Search } from './estimate';
import { infer, type InferencePlan, residualDf } from './inference';
import type { IfeOptions } from './options';
import { type Dynamics, present } from './present';
import { gammaAt, type Problem } from './problem';
import { buildSample, type Sample } from './sample';
import { variationRows, vary } from './sensitivity';
import { distinctMinima, warnAboutModel, warnAboutSearch } from './warnings';

function biasPlan({ positions, problem, panel }: Sample, options: IfeOptions, notes: Notes): BiasPlan {
  const { estimator, serialBandwidth, biasWeights: weights, effects } = options;
  const correctable = estimator === 'ls' || estimator === 'post-nuclear';
  const asked = options.biasCorrection ?? biasTerms.slice(options.lags > 0 ? 0 : 1);
  if (!correctable && options.biasCorrection?.length)
    notes.warn('This estimator has no bias correction, so none was applied.');
  const terms = biasTerms.filter((term) => correctable && asked.includes(term));
  if (serialBandwidth > 0 && terms.includes('feedback')) {
    throw new InputError(
      'Serially correlated errors ("serialBandwidth") cannot be combined with the feedback correction, which assumes none. Remove one.',
      [{ label: 'Assume no serial correlation', patch: { options: { serialBandwidth: 0 } } }],
    );
  }
  const weighted = options.factors !== 0 && terms.some((term) => term !== 'feedback');
  if (weights === 'pooled' && weighted && problem.joint && (hasUnitEffects(effects) || hasTimeEffects(effects))) {
    throw new InputError(
      'Pooled correction weights ("biasWeights") need additive effects that are "projected" out beforehand, or none.',
      [
        { label: 'Use weights by unit and period', patch: { options: { biasWeights: 'local' } } },
        { label: 'Remove the effects beforehand', patch: { options: { additive: 'projected' } } },
      ],
    );
  }
  const bandwidth = options.bandwidth ?? Math.round(0.75 * Math.sqrt(Math.ceil(problem.cells / panel.unit.count)));
  return { terms, bandwidth, serialBandwidth, weights, positions };
}

function problemWith({ problem, panel }: Sample, rank: number, option: 'factors' | 'maxFactors'): Problem {
  requireRank(rank, panel.unit.count, panel.time.count, option);
  const df = residualDf({ ...problem, rank });
  if (df > 0) return { ...problem, rank };
  throw new InputError(
    `With ${counted(rank, 'factor')} the model has ${problem.cells - df} parameters for ${counted(problem.cells, 'observation')}, ` +
      `so no degrees of freedom are left. Lower "${option}", or use fewer effects or trends.`,
  );
}

/** The fit with the chosen number of factors, and every rule's choice when one was asked for. */
async function chooseAndFit(
  sample: Sample,
  search: Search,
  { factors, maxFactors, lags }: IfeOptions,
  context: RunContext,
): Promise<[Estimated, FactorCount?]> {
  const fitWith = (rank: number, option: 'factors' | 'maxFactors'): Promise<Estimated> =>
    estimate(problemWith(sample, rank, option), search, context);
  if (typeof factors === 'number' && (maxFactors === undefined || context.brief))
    return [await fitWith(factors, 'factors')];
  const widest = await fitWith(sample.mostFactors, 'maxFactors');
  const { problem, fit, abandoned } = widest;
  if (abandoned)
    context.notes.convention(
      `The rules rest on an EM fit with ${counted(problem.rank, 'factor')}, as no exact minimum was found.`,
    );
  if (!fit.converged)
    context.notes.warn(
      `The fit with ${counted(problem.rank, 'factor')}, on which the rules rest, did not converge. Lower the most factors.`,
    );
  const count = await countFactors(gammaAt(problem, fit.slopes), problem.cells, problem.rank, factors, context);
  const rank = typeof factors === 'number' ? factors : chosenBy(factors, count, context);
  if (lags > 0 && rank === problem.rank && typeof factors !== 'number') {
    context.notes.warn(
      'Many factors can take over the dynamics from the lagged outcomes, and the rules then keep them all. ' +
        'If persistence looks too low, lower the most factors.',
    );
  }
  return [rank === problem.rank ? widest : await fitWith(rank, 'factors'), count];
}

function dynamicsOf(names: readonly string[], model: Dynamic, horizon: number, notes: Notes): Dynamics | undefined {
  if (model.lags.length === 0) return undefined;
  const covariates = names.slice(0, model.lags[0]);
  const stable = persistenceOf(model) < 1;
  if (!stable)
    notes.warn('Persistence is 1 or more, so there is no long-run effect. Consider differencing the outcome.');
  return {
    persistence: persistenceRow(model),
    longRun: stable ? covariates.map((name, k) => longRunRow(model, name, k)) : [],
    responses: covariates.map((name, k) => ({ name, rows: responseRows(model, name, k, horizon) })),
  };
}

const minimumRows = (estimated: Estimated, names: readonly string[]): Row[] =>
  distinctMinima(estimated).map(({ ssr, slopes }, place) => ({
    term: String(place + 1),
    ssr,
    ...Object.fromEntries(names.map((name, k) => [`slope:${name}`, slopes[k]])),
  }));

export async function run(data: Frame, options: IfeOptions, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { level, estimator, vcov, smallSample, updateVcov, postSteps, nu, starts } = options;
  const sample = buildSample(data, options, notes);
  const { panel, names, clusters, instruments } = sample;
  const hypotheses = hypothesesOf(names, options);
  const bias = biasPlan(sample, options, notes);
  const plan: InferencePlan = { names, bias, clusters, instruments, vcov, smallSample, updateVcov };

  // With no factor the start is only reported, so a brief run spares it.
  const spared = context.brief && options.factors === 0 && estimator !== 'nuclear';
  const start = spared ? undefined : nuclearSlopes(sample.problem.y, sample.problem.x);
  if (start && !start.converged)
    notes.warn('The nuclear-norm search did not converge. Look for nearly collinear regressors.');
  const search = {
    estimator,
    postSteps,
    nu,
    starts,
    instruments,
    completion: options.completion,
    start: start?.slopes ?? new Float64Array(names.length),
  };
  const [estimated, count] = await chooseAndFit(sample, search, options, context);
  const { problem, fit, completion } = estimated;
  requireResiduals(problem.y, fit.ssr, problem.rank);
  warnAboutSearch(estimated, notes);

  const inferred = estimator === 'nuclear' ? undefined : infer(estimated, plan);
  if (inferred) warnAboutModel(sample, estimated, plan, notes);
  else
    notes.warn(
      'The nuclear-norm estimator converges slowly and has no standard errors. Use least squares for inference.',
    );
  if (inferred?.refitFailed)
    notes.warn(
      'The factors could not be refitted at the corrected slopes, so the standard errors are those of the uncorrected fit.',
    );
  const { slopes, covariance } = inferred ?? { slopes: fit.slopes, covariance: undefined };
  const coefficients = coefficientRows(names, slopes, covariance, level);
  const uncorrected = coefficientRows(names, fit.slopes, inferred?.uncorrectedCovariance, level);
  const amounts = Object.entries(inferred?.corrections ?? {});
  const lags = range(names.length).slice(names.length - options.lags);
  const dynamics = dynamicsOf(names, { slopes, covariance, lags, level }, options.horizon, notes);
  const tabulated = options.sensitivity && inferred && !context.brief;
  const variations = tabulated
    ? await vary(estimated, search, plan, Math.max(sample.mostFactors, problem.rank), level, context)
    : [];
  const lowRank = normalised(fit);

  return {
    tables: {
      coefficients,
      dynamics: dynamics && [dynamics.persistence],
      longRun: dynamics?.longRun,
      tests: covariance && testRows(hypotheses, slopes, covariance, notes),
      uncorrected,
      corrections: amounts.length
        ? names.map((term, k) => ({ term, ...Object.fromEntries(amounts.map(([kind, amount]) => [kind, amount[k]])) }))
        : [],
      start: start && coefficientRows(names, start.slopes, undefined, level),
      minima: starts > 0 ? minimumRows(estimated, names) : [],
      response: dynamics?.responses.flatMap(({ rows }) => rows),
      sensitivity: variationRows(variations),
      ...countTables(count),
      ...factorTables(panel, lowRank),
    },
    scalars: {
      observations: problem.cells,
      units: panel.unit.count,
      periods: panel.time.count,
      factors: problem.rank,
      clusters: vcov === 'cluster' ? clusters.count : undefined,
      ssr: fit.ssr,
      residualDf: residualDf(problem),
      missingShare: 1 - problem.cells / problem.y.data.length,
      iterations: fit.iterations,
      completion: completion.kind,
      nu: completion.kind === 'soft' ? completion.nu : undefined,
      bandwidth: bias.terms.includes('feedback') ? bias.bandwidth : undefined,
    },
    inference:
      inferred &&
      {
        robust: 'robust standard errors',
        iid: 'classical standard errors',
        cluster: `standard errors clustered by ${clusters.name}`,
      }[vcov],
    fixedEffects: effectNames(options.effects, panel),
    present: () =>
      present({
        sample,
        coefficients,
        uncorrected: amounts.length ? uncorrected : [],
        dynamics,
        count,
        variations,
        lowRank,
        level,
      }),
  };
}
