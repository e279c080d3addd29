import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Row, Tables } from '../../../contract/result';
import { defineTask } from '../../../contract/task';
import { counted } from '../../../contract/wording';
import { columnOf, fromRows, type Matrix, rowOf, submatrix, toColumns } from '../../../numerics/matrix';
import { leastSquares } from '../../../numerics/qr';
import { quantileRegression } from '../../../numerics/quantile-regression';
import { truncatedSvd } from '../../../numerics/svd';
import { dot, mean, range } from '../../../numerics/vector';
import { findUnits } from '../../../panel/sample';
import { chooseFactors, placeOfLeast } from '../../factors/factor-number';
import { standardize } from '../../factors/series';
import { quantilesOf } from '../quantiles';
import type { ForecastOptions, Options } from './options';
import { mostFactors, type SeriesPanel } from './prepare';
import { openRuns, type Problem, selectFactors } from './selection';
import { fitSkewT, skewTDensity } from './skew-t';

// Chen, Dolado and Gonzalo (2021), section 6.

export const MODELS = ['ar', 'pca', 'quantile'] as const;
const DENSITY_QUANTILES = [0.05, 0.25, 0.75, 0.95];
const [MOST_LAGS, MOST_COMPONENTS] = [3, 5];

type Predictors = readonly Float64Array[];

/** The regression of y at s + horizon on what is known at s, for s from `first`, and what is known at the end. */
function leadRegression(y: Float64Array, factors: Predictors, lags: number, horizon: number, first = lags) {
  const known = (s: number): number[] => [1, ...range(lags + 1).map((lag) => y[s - lag]), ...factors.map((f) => f[s])];
  const leads = y.subarray(first + horizon);
  return { design: fromRows(range(leads.length).map((k) => known(first + k))), leads, latest: known(y.length - 1) };
}

function chooseLags(y: Float64Array, factors: Predictors, { lags, horizon }: ForecastOptions): number {
  if (lags !== 'bic') return lags;
  const bic = range(MOST_LAGS + 1).map((count) => {
    const { design, leads } = leadRegression(y, factors, count, horizon, MOST_LAGS);
    const { residuals } = leastSquares(design, leads);
    return leads.length * Math.log(dot(residuals, residuals)) + count * Math.log(leads.length);
  });
  return placeOfLeast(bic);
}

function meanFactors(x: Matrix, wanted: ForecastOptions['meanFactors']): Predictors {
  const { values, v } = truncatedSvd(x, wanted === 'pcp1' ? MOST_COMPONENTS : wanted);
  if (wanted !== 'pcp1') return toColumns(v);
  const spectrum = { eigenvalues: values.map((value) => value ** 2), total: dot(x.data, x.data) };
  const { choices } = chooseFactors({ units: x.rows, periods: x.cols, maxFactors: MOST_COMPONENTS, ...spectrum });
  return toColumns(v).slice(0, choices.pc1);
}

interface Windows extends Problem {
  readonly plan: ForecastOptions;
  readonly target: number;
}

interface Origin {
  readonly fields: Readonly<Record<string, number | undefined>>;
  readonly converged: boolean;
  readonly complete: boolean;
}

async function forecastFrom({ x: raw, options, seed, plan, target }: Windows, first: number): Promise<Origin> {
  const { window, horizon } = plan;
  const periods = range(window).map((t) => first + t);
  const scaled = standardize(submatrix(raw, undefined, periods), { standardize: 'scale' });
  const varying = range(raw.rows).filter((i) => scaled.scales[i] > 0);
  if (varying.length <= mostFactors(options)) {
    throw new InputError('Too few series vary within one of the forecast windows. Lengthen the "window".');
  }
  const x = submatrix(scaled.x, varying);
  const y = rowOf(raw, target).subarray(first, first + window);
  const observed = rowOf(raw, target)[first + window - 1 + horizon];
  const asked = quantilesOf(options.tau);
  const needed = quantilesOf([...asked, ...(plan.density ? DENSITY_QUANTILES : [])]);
  const selected = await selectFactors({ x, options, seed }, needed, (runs, count) => range(count).map(openRuns(runs)));
  const factorsAt = (tau: number): Matrix => selected[needed.indexOf(tau)].fit.factors;

  const point = (factors: Predictors): number => {
    const { design, leads, latest } = leadRegression(y, factors, chooseLags(y, factors, plan), horizon);
    return dot(leastSquares(design, leads).coefficients, latest);
  };
  const quantiles = (factors: (tau: number) => Predictors): number[] =>
    DENSITY_QUANTILES.map((tau) => {
      const { design, leads, latest } = leadRegression(y, factors(tau), chooseLags(y, [], plan), horizon);
      return dot(quantileRegression(design, leads, tau).coefficients, latest);
    }).sort((a, b) => a - b);
  const score = (forecasts: number[]): number | undefined => {
    const law = fitSkewT(DENSITY_QUANTILES, forecasts);
    return law && skewTDensity(law, observed);
  };
  const densityFields = (): Origin['fields'] => {
    const [q5, q25, q75, q95] = quantiles((tau) => toColumns(factorsAt(tau)));
    return { q5, q25, q75, q95, arScore: score(quantiles(() => [])), quantileScore: score([q5, q25, q75, q95]) };
  };
  const components = meanFactors(x, plan.meanFactors);
  const quantile = point([...components, ...asked.map((tau) => columnOf(factorsAt(tau), 0))]);
  return {
    fields: { observed, ar: point([]), pca: point(components), quantile, ...(plan.density && densityFields()) },
    converged: selected.every(({ fit }) => fit.converged),
    complete: varying.length === raw.rows,
  };
}

const windowTask = defineTask('quantile-factors/window', (windows: Windows) => (first) => forecastFrom(windows, first));

/** The series to forecast, once the windows are known to be possible. */
export function checkForecast({ unit, time }: SeriesPanel, plan: ForecastOptions, options: Options): number {
  const [target] = findUnits(unit, [plan.target]);
  const { window, horizon } = plan;
  const lags = plan.lags === 'bic' ? MOST_LAGS : plan.lags;
  const components = plan.meanFactors === 'pcp1' ? MOST_COMPONENTS : plan.meanFactors;
  if (components >= unit.count) {
    throw new InputError(`The forecast's "meanFactors" must be below the number of series, ${unit.count}.`);
  }
  const factors = Math.max(components + quantilesOf(options.tau).length, plan.density ? mostFactors(options) : 0);
  const least = Math.max(2 * lags + horizon + factors + 3, mostFactors(options) + 1);
  if (window >= least && window + horizon <= time.count) return target;
  const suggested = Math.max(least, Math.floor(time.count / 2));
  throw new InputError(
    `The forecast "window" is ${window}. These lags and factors need at least ${least} periods in it, and with ` +
      `${counted(time.count, 'period')} and a horizon of ${horizon} it can hold at most ${Math.max(0, time.count - horizon)}.`,
    suggested + horizon <= time.count
      ? [{ label: `Use ${suggested}`, patch: { options: { forecast: { ...plan, window: suggested } } } }]
      : [],
  );
}

export async function forecastTables(panel: SeriesPanel, windows: Windows, context: RunContext): Promise<Tables> {
  const { notes } = context;
  const { window, horizon, density } = windows.plan;
  const count = panel.time.count - horizon - window + 1;
  const origins = await context.map(windowTask, windows, count, { label: 'Forecast windows', heavy: true });
  notes.convention('Each forecast standardizes the series, and counts and fits the factors, within its own window.');
  if (!panel.time.evenlySpaced)
    notes.warn('The periods have gaps. Forecast lags and horizons count periods in the data.');
  if (origins.some(({ converged }) => !converged))
    notes.warn('The factors did not converge in every forecast window. Raise "maxIter".');
  if (origins.some(({ complete }) => !complete))
    notes.warn('A series that is constant within a forecast window is left out of it.');
  const path = origins.map(({ fields }) => fields);
  const scored = path.filter(({ arScore, quantileScore }) => arScore !== undefined && quantileScore !== undefined);
  if (density && scored.length < count) {
    notes.warn(
      `The forecast quantiles coincide in ${counted(count - scored.length, 'period')}; the mean scores leave those out.`,
    );
  }
  const mse = (model: string): number => mean(path.map((fields) => (fields[model]! - fields.observed!) ** 2));
  const summary = (model: string): Row => ({
    term: model,
    mse: mse(model),
    relative: mse(model) / mse('ar'),
    count,
    score: model !== 'pca' && scored.length ? mean(scored.map((fields) => fields[`${model}Score`]!)) : undefined,
  });
  return {
    forecast: MODELS.map(summary),
    forecastPath: path.map((fields, first) => ({ term: panel.time.labels[first + window - 1 + horizon], ...fields })),
  };
}
