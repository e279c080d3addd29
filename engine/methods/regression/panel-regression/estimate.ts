import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { Notes } from '../../../contract/notes';
import type { Fit, Scalars } from '../../../contract/result';
import { collinearityFloor } from '../../../inference/linear/independent-columns';
import type { EstimateRow } from '../../../inference/rows';
import { dot, extent, mean, tabulate } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { demeaned, demeaningShares, groupMeans } from '../random-intercepts';
import { covarianceRows } from '../reporter';
import { type ModelReport, reportModel } from './inference';
import { PanelModels } from './models';
import { modelLabels, type ModelName, type Options } from './options';
import { type LevelPanel, readPanel } from './panel';
import { type Comparison, present } from './present';
import { testRows } from './tests';

function componentScalars(models: PanelModels, notes: Notes): Scalars {
  const components = attempt(() => models.components());
  if (components instanceof InputError) return {};
  const { unitVariance, errorVariance, truncated } = components;
  if (truncated)
    notes.warn(
      'The estimated variance of the unit effects is negative and is set to zero, so the random-effects fit is pooled least squares.',
    );
  const [thetaMin, thetaMax] = extent(demeaningShares(models.panel.unit, unitVariance / errorVariance));
  return {
    sigmaUnit: Math.sqrt(unitVariance),
    sigmaError: Math.sqrt(errorVariance),
    rho: unitVariance / (unitVariance + errorVariance),
    thetaMin,
    thetaMax,
  };
}

/** xtreg's three R-squared. One is left out where the outcome or the fitted values do not vary in that way. */
function squaredCorrelations({ outcome, unit }: LevelPanel, index: Float64Array): Scalars {
  const floors = [outcome, index].map((values) => collinearityFloor(values) / values.length);
  const squared = (view: (values: Float64Array) => Float64Array): number | undefined => {
    const [y, fitted] = [outcome, index].map(view).map((values) => {
      const centre = mean(values);
      return tabulate(values.length, (i) => values[i] - centre);
    });
    const squares = [y, fitted].map((values) => dot(values, values));
    return squares.every((total, i) => total > floors[i] * y.length)
      ? dot(y, fitted) ** 2 / (squares[0] * squares[1])
      : undefined;
  };
  return {
    corr2Within: squared((values) => demeaned(unit, values)),
    corr2Between: squared((values) => groupMeans(unit, values)),
    corr2Overall: squared((values) => values),
  };
}

function compareModels(models: PanelModels, main: ModelReport, notes: Notes): Comparison {
  return (Object.keys(modelLabels) as ModelName[]).flatMap((name) => {
    const report = name === models.options.model ? main : attempt(() => reportModel(name, models, new Notes()));
    if (!(report instanceof InputError)) return [{ name, rows: report.rows }];
    notes.warn(`The comparison leaves out the ${name} model. ${report.message}`);
    return [];
  });
}

const comparisonRows = (comparison: Comparison): EstimateRow[] =>
  comparison.flatMap(({ name, rows }) =>
    rows.map(({ term, estimate: value, se }) => ({
      term: `${name}:${term}`,
      label: `${modelLabels[name]}: ${term}`,
      estimate: value,
      se,
    })),
  );

export function estimate(given: Frame, options: Options, { notes, brief }: RunContext): Fit {
  const panel = readPanel(given, notes);
  const { data, unit } = panel;
  const models = new PanelModels(panel, options);
  const main = reportModel(options.model, models, notes);
  const { fit, cluster, index } = main.model;
  main.reporter.noteFewDf(main.rows);
  const within = options.model === 'within';
  if (within)
    notes.drop(data.rows - fit.rows, `alone in their unit${options.timeEffects ? ' or period' : ''} (singletons)`);
  if (within && options.vcov === 'HC1')
    notes.warn('HC1 errors for the within model are inconsistent when periods are few. Use clustered errors.');
  if (options.model === 'firstDifference')
    notes.convention('Only adjacent periods are differenced, as in Stata; plm differences across gaps.');
  const comparison = options.compare ? compareModels(models, main, notes) : [];
  const tables = {
    coefficients: main.rows,
    tests: testRows(models, main, brief, notes),
    models: comparisonRows(comparison),
    covariance: covarianceRows(main.terms, main.reporter.covariance(main.contrasts), notes),
  };
  return {
    tables,
    scalars: {
      observations: fit.rows,
      units: within ? fit.factors[0].count : unit.count,
      periods: data.time().count,
      clusters: cluster.count,
      droppedMissing: given.rows - data.rows,
      lags: main.lags,
      ...componentScalars(models, notes),
      ...(index && squaredCorrelations(panel, index())),
    },
    inference: main.inference,
    fixedEffects: [...(within ? [unit.name] : []), ...(options.timeEffects ? [panel.time.name] : [])],
    present: () => present(panel, tables, comparison, options),
  };
}
