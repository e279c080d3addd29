import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { waldFromContributions } from '../../../inference/wald';
import { rowOf } from '../../../numerics/matrix';
import { sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import type { TimeAxis } from '../../../panel/time-axis';
import { evaluateAverages } from '../cells/averages';
import { cohortTables, slotsOf } from '../cells/cohort-tables';
import { NO_VARIATION, noiseFloor } from '../cells/rounding';
import { chooseModel } from './choose';
import { effectsOf, isSaturated, layOut } from './effects';
import {
  analyticErrors,
  analyticTerms,
  bandCritical,
  bootstrapErrors,
  type Errors,
  type Estimation,
} from './inference';
import type { Settings } from './model';
import type { Options } from './options';
import { readPanel } from './panel';
import { present } from './present';
import { groupMean, transform } from './transform';

function settle(data: Frame, options: Options, notes: Notes): Settings & { se: NonNullable<Options['se']> } {
  const { factorEstimator: estimator, factors } = options;
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  if (estimator === 'qld' && !data.has('instruments') && (factors !== 0 || data.has('covariates'))) {
    refuse(
      'Quasi-long differencing needs "instruments": unit characteristics that track the loadings. Choose some, or use principal components.',
    );
  }
  if (estimator === 'known' && !data.has('factors'))
    refuse('Known factors need their columns. Choose them in the role "factors".');
  if (estimator === 'pca' && factors === 'auto')
    refuse('Principal components ("pca") need a number of "factors". Give one.');
  if (estimator === 'pca' && data.has('covariates'))
    refuse('Principal components ("pca") take no covariates. Remove them, or use "qld".');
  const cohortSlopes = options.slopes === 'cohort' && data.has('covariates');
  const hasFormula = (estimator === 'qld' || estimator === 'known') && !cohortSlopes;
  const se = options.se ?? (hasFormula ? 'analytic' : 'bootstrap');
  if ((se === 'analytic' && !hasFormula) || (se === 'naive' && cohortSlopes)) {
    refuse(
      `There are no ${se} standard errors with ${cohortSlopes ? 'cohort slopes' : quoted(estimator)}. Set "se" to "bootstrap".`,
    );
  }
  if (estimator === 'cce')
    notes.convention('Cross-sectional averages include a constant, and no unit or period effects are removed first.');
  return {
    estimator,
    cohortSlopes,
    se,
    twoWay: options.twoWay && estimator !== 'cce',
    corrected: options.variant === 'corrected',
  };
}

/** One row for each value. */
function valueRows(
  { panel, model, settings, layout, effects }: Estimation,
  terms: string[],
  errors: Errors,
  noise: number,
  level: number,
): EstimateRow[] {
  const { cells, averages } = layout;
  return terms.map((term, place) => {
    const members = averages[place - cells.length]?.members ?? [place];
    if (members.every((member) => isSaturated(panel, cells[member], model.factors.cols + Number(settings.twoWay)))) {
      return { term, estimate: 0, se: 0 };
    }
    const se = errors.se(place);
    return estimateRow(term, effects.values[place], se > noise ? se : undefined, level);
  });
}

function withEventDetails(
  { panel, layout, effects }: Estimation,
  rows: readonly EstimateRow[],
  critical?: number,
): Row[] {
  const { cells, averages } = layout;
  const means = panel.starts.map((_, group) => groupMean(panel, panel.y, group));
  const ofCells = cells.map(({ cohort, period }) => means[cohort][period]);
  const observed = evaluateAverages(averages, ofCells, effects.sizes);
  return rows.map((row, place) => {
    const average = averages[place - cells.length];
    if (average?.table !== 'event') return row;
    const margin = critical && row.se && Number(average.key) >= 0 ? critical * row.se : undefined;
    return {
      ...row,
      ...(margin && { bandLower: row.estimate - margin, bandUpper: row.estimate + margin }),
      units: sum(average.cohorts!.map((cohort) => effects.sizes[cohort])),
      observed: observed[place],
      counterfactual: observed[place] - row.estimate,
    };
  });
}

function slopeRows(
  { panel, model, settings, effects }: Estimation,
  errors: Errors,
  time: TimeAxis,
  level: number,
): Row[] {
  const sets = [{ suffix: '', slopes: model.slopes }];
  for (let group = 1; settings.cohortSlopes && group < panel.starts.length; group++) {
    sets.push({ suffix: `:${time.labels[panel.starts[group]]}`, slopes: effects.imputations[group]!.slopes });
  }
  let place = effects.values.length;
  return sets.flatMap(({ suffix, slopes }) =>
    panel.names.covariates.map((name, k) => estimateRow(name + suffix, slopes[k], errors.se(place++), level)),
  );
}

/** Brown and Butts (2025), (22): the cells between the clean periods and treatment are zero. */
function anticipationTest({ panel, layout, effects }: Estimation, errors: Errors): Row | undefined {
  const places = layout.cells.flatMap(({ cohort, start, period }, place) =>
    period >= panel.clean[cohort] && period < start ? [place] : [],
  );
  return waldFromContributions(
    'anticipation',
    places.map((place) => effects.values[place]),
    places.map(errors.spread),
  );
}

export async function estimateFactorDid(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { level, draws, anticipation } = options;
  const { se, ...settings } = settle(data, options, notes);
  const { panel, clusters } = readPanel(data, anticipation, notes);
  const time = data.time();
  const transformed = transform(panel, settings.twoWay);
  const { model, factorTests } = chooseModel(panel, transformed, settings, options, notes);
  const layout = layOut(panel);
  const effects = effectsOf(panel, transformed, model, layout, settings);
  const estimation = { panel, clusters, settings, transformed, model, layout, effects };
  const small = panel.starts
    .filter((_, group) => group > 0 && effects.sizes[group] < 5)
    .map((start) => time.labels[start]);
  if (small.length)
    notes.warn(
      `The errors miss the own noise of cohorts with fewer than 5 units (${listed(small)}), and are too small for them.`,
    );

  const testsLoadings =
    model.factors.cols > 0 && (settings.estimator === 'qld' || settings.estimator === 'known') && !context.brief;
  // The test of loadings has a formula only with the common slopes.
  const common = settings.cohortSlopes
    ? effectsOf(panel, transformed, model, layout, { ...settings, cohortSlopes: false })
    : effects;
  const analytic = se !== 'bootstrap' || testsLoadings ? analyticTerms({ ...estimation, effects: common }) : undefined;
  if (testsLoadings && settings.cohortSlopes) notes.convention('The test of equal loadings uses the common slopes.');
  const errors =
    se === 'bootstrap'
      ? await bootstrapErrors(estimation, draws, context)
      : analyticErrors((place) => analytic!.ofValue(place, se === 'naive'), draws, context);
  const noise = noiseFloor(panel.y.data);
  const critical = options.bands && !context.brief ? await bandCritical(estimation, errors, noise, options) : undefined;
  const slots = slotsOf(layout.cells, layout.averages, { label: (period) => time.labels[period] });
  const terms = slots.map(({ term }) => term);
  const rows = valueRows(estimation, terms, errors, noise, level);
  if (rows.some((row) => row.se === undefined)) notes.warn(`Some rows have no standard error: ${NO_VARIATION}`);
  const { overall: _overall, ...tables } = cohortTables(slots, withEventDetails(estimation, rows, critical));
  const effect = { ...rows[rows.length - 1], term: 'ATT' };

  const tried: [string, Row | undefined][] = [];
  if (testsLoadings) tried.push(['equal loadings', analytic!.loadingsTest()]);
  if (anticipation > 0) tried.push(['anticipation', anticipationTest(estimation, errors)]);
  for (const [name, test] of tried)
    if (!test) notes.warn(`There is no test of ${name}: its covariance is singular, as it is with few clusters.`);
  return {
    tables: {
      effect: [effect],
      ...tables,
      factorTests,
      tests: tried.flatMap(([, test]) => test ?? []),
      coefficients: slopeRows(estimation, errors, time, level),
      factors: model.factors.cols
        ? time.labels.map((term, t) => ({
            term,
            ...Object.fromEntries([...rowOf(model.factors, t)].map((value, f) => [`factor${f + 1}`, value])),
          }))
        : [],
    },
    scalars: {
      observations: data.rows,
      units: panel.y.rows,
      periods: time.count,
      clusters: clusters.count,
      factors: model.factors.cols,
      neverTreated: effects.sizes[0],
      prePeriods: panel.prePeriods,
      criticalValue: critical,
    },
    inference: `${se === 'naive' ? 'standard errors with the factors taken as known' : `${se} standard errors`}, clustered by ${clusters.name}`,
    fixedEffects: settings.twoWay ? [data.name('unit'), time.name] : [],
    present: () => present(estimation, effect, tables.event, time, data.label('outcome'), level),
  };
}
