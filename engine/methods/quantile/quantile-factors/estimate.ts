import type { RunContext } from '../../../contract/context';
import type { Fit } from '../../../contract/result';
import type { Frame } from '../../../panel/frame';
import { MOST_LISTED_CELLS } from '../cells';
import { joinQuantiles, quantileRows, quantilesOf } from '../quantiles';
import { checkForecast, forecastTables } from './forecast';
import type { Options } from './options';
import { prepareSeries } from './prepare';
import { present } from './present';
import { runTask, selectFactors } from './selection';
import { smoothTask } from './smooth';
import { componentComparison, report, type Study } from './tables';
import { addNotes } from './warnings';

export async function estimateQuantileFactors(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const panel = prepareSeries(data, options, notes);
  const { x, unit, time, observations } = panel;
  const seed = context.random('starts').bits();
  const plan = options.forecast;
  const windows = plan && { x: panel.raw, options, seed, plan, target: checkForecast(panel, plan, options) };

  const selected = await selectFactors({ x, options, seed }, quantilesOf(options.tau), (runs, count) =>
    context.map(runTask, runs, count, { label: 'Quantile factors', heavy: observations > 20_000 }),
  );
  const smoothed = await context.map(smoothTask, { x, selected, options }, options.smooth ? selected.length : 0, {
    label: 'Smoothing',
  });
  const compare = panel.balanced ? componentComparison(x, options.compareFactors) : undefined;
  const studies = selected.map((one, q): Study => {
    const model = smoothed[q] ?? one.fit;
    return { ...one, smoothed: smoothed[q], model, r2: compare?.(model.factors) };
  });
  addNotes(studies, panel, options, notes);

  const fewCells = x.data.length * studies.length <= MOST_LISTED_CELLS;
  if (!fewCells)
    notes.warn('There are too many cells to list the common component. It is the loadings times the factors.');
  const reports = studies.map((study) => report(study, panel, options, fewCells && !context.brief));
  const joined = joinQuantiles(options.tau, reports);
  const tables = {
    ...joined.tables,
    quantiles: quantileRows(reports),
    ...(windows && (await forecastTables(panel, windows, context))),
  };
  return {
    tables,
    scalars: { ...joined.scalars, observations, units: unit.count, periods: time.count },
    inference: options.smooth ? 'kernel standard errors of the smoothed estimator' : undefined,
    present: () => present(studies, panel, options, tables),
  };
}
