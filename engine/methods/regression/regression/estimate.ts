import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Fit } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { fitLinear, selecting } from '../../../inference/linear/fit';
import { clusterCount, varianceOf } from '../../../inference/linear/variance';
import { identity } from '../../../numerics/matrix';
import { type Frame, joinRegressors, type Regressors } from '../../../panel/frame';
import { bootstrapContrasts } from '../bootstrap';
import { labelStandardTests, placeOfTerm, readHypotheses } from '../hypotheses';
import { covarianceRows, Reporter } from '../reporter';
import {
  INTERCEPT,
  interceptFor,
  keptNames,
  noteInexactRank,
  picked,
  prepareSample,
  requireDistinct,
  requireResidualDf,
  type Sample,
} from '../sample';
import { chooseVariance, describeVariance, notedVariance, withVariance } from '../variance-choice';
import type { Options } from './options';
import { present } from './present';
import { fitRandomEffects, hausmanRows, type RandomEffectsFit } from './random-effects';
import { clusterRows, varianceRows } from './side-tables';
import { absorbedTreatment, countTreatedClusters, noteStaggering, treatmentRegressor } from './treatment';

function checkRequest(data: Frame, { hausman, randomEffects }: Options): void {
  if (!['treatment', 'cohort', 'covariates'].some((role) => data.has(role))) {
    throw new InputError('The model has no regressor. Choose a treatment or at least one covariate.');
  }
  if (data.has('cohort') && !data.has('time')) {
    throw new InputError(
      `The cohort ${quoted(data.name('cohort'))} needs a "time" column, to tell which rows are treated.`,
    );
  }
  requireDistinct(data, ['outcome', 'covariates']);
  if (hausman && !randomEffects) {
    throw new InputError(
      'The Hausman test ("hausman") is a test of the random-effects model. Switch on "randomEffects" too.',
      [{ label: 'Leave out the Hausman test', patch: { options: { hausman: false } } }],
    );
  }
}

function fitModel(
  sample: Sample,
  { columns }: Regressors,
  options: Options,
): Omit<RandomEffectsFit, 'ratio'> & { ratio?: number } {
  const choice = chooseVariance(options, sample.clusters);
  if (options.randomEffects) return fitRandomEffects(sample, columns, choice);
  const { data, factors, weights } = sample;
  return { fit: fitLinear({ outcome: data.numbers('outcome'), regressors: columns, factors, weights }), choice };
}

export async function estimate(given: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes, brief } = context;
  const { level } = options;
  checkRequest(given, options);
  const sample = prepareSample(given, given.has('cohort') ? ['time'] : ['treatment'], options.singletons, notes);
  const { data, clusters, factors } = sample;
  const [constant, treatment] = [interceptFor(sample), treatmentRegressor(data)];
  const regressors = joinRegressors(constant, treatment, data.regressors('covariates'));
  const { fit, choice, ratio } = fitModel(sample, regressors, options);

  const first = constant.names.length;
  const [treated] = treatment.columns;
  if (treated && !fit.kept.includes(first)) throw absorbedTreatment(data, treated);
  const terms = { kept: keptNames(regressors.names, fit.kept, notes), asked: regressors.names };
  if (terms.kept.every((term) => term === INTERCEPT)) {
    const names = listed(data.names('covariates').map(quoted));
    throw new InputError(
      `No regressor is left: ${names} cannot be told apart from the fixed effects or the intercept. Choose others.`,
    );
  }
  requireResidualDf(fit);
  noteInexactRank(fit, notes);
  const focus = options.focus === undefined ? first : placeOfTerm(options.focus, terms, 'The option "focus"');
  const hypotheses = readHypotheses(options.tests, terms, options.hausman ? ['hausman'] : []);

  const reporter = new Reporter(fit, notedVariance(fit, choice, notes), level, notes);
  const coefficients = reporter.rows(terms.kept, identity(terms.kept.length));
  reporter.noteFewDf(coefficients);
  const oneWay = clusters.length === 1 && clusters[0].count > 1;
  const tests = [
    ...reporter.tests(hypotheses, oneWay ? () => varianceOf(fit, withVariance(choice, 'CR1')) : undefined),
    ...(options.hausman ? hausmanRows(sample, picked(regressors, fit.kept).columns, choice, level, notes) : []),
  ];
  const target = { terms: [terms.kept[focus]], contrasts: selecting(terms.kept.length, [focus]) };
  const bootstrap = await bootstrapContrasts(fit, choice, target, options, context);
  if (treated) noteStaggering(data, treated, notes);
  if (ratio !== undefined)
    notes.convention(
      'The variance of the random intercepts is estimated by REML and then treated as known, also in any jackknife or bootstrap.',
    );

  const tables = {
    effect: treated ? [{ ...coefficients[first], term: 'ATT' }] : [],
    coefficients,
    tests: labelStandardTests(tests, { hausman: 'Random against fixed effects (Hausman)' }),
    variance: options.compare ? varianceRows(reporter, choice, focus, level, notes) : [],
    bootstrap: bootstrap.rows,
    clusters: oneWay && !brief ? clusterRows(fit, choice, clusters[0], focus, notes) : [],
    covariance: covarianceRows(terms.kept, reporter.variance.covariance, notes),
  };
  const { residual, within, total } = fit.squares;
  const explained = (squares: number): number | undefined =>
    ratio === undefined && squares > 0 ? 1 - residual / squares : undefined;
  return {
    tables,
    scalars: {
      observations: data.rows,
      clusters: clusters.length ? clusterCount(clusters) : undefined,
      treatedClusters: treated && clusters.length ? countTreatedClusters(clusters[0], treated, notes) : undefined,
      parameters: fit.parameters,
      r2: explained(total),
      r2Within: factors.length && total > 0 ? explained(within) : undefined,
      varianceRatio: ratio,
      ...sample.dropped,
    },
    inference: describeVariance(choice),
    fixedEffects: data.names('fixedEffects'),
    present: () =>
      present({
        sample,
        tables,
        focus: coefficients[focus],
        isTreatment: Boolean(treated) && focus === first,
        statistics: bootstrap.statistics,
        level,
      }),
  };
}
