import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { defineTask } from '../../../contract/task';
import { counted, quoted } from '../../../contract/wording';
import { forwardSolve, orderedCholesky } from '../../../numerics/cholesky';
import { entry, leadingColumns, type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { truncatedSvd } from '../../../numerics/svd';
import { countPresent, mean, range, tabulate } from '../../../numerics/vector';
import { findUnits } from '../../../panel/sample';
import { complete } from './em';
import type { Options } from './options';
import type { SeriesPanel } from './prepare';
import { standardize } from '../series';

// The factor-augmented forecasts of section 5.1.

const LAGS = 6;
/** The largest regression keeps a degree of freedom. */
const FEWEST_ROWS = 2 * LAGS + 2;

const meanAhead = (y: Float64Array, t: number, horizon: number): number => mean(y.subarray(t + 1, t + 1 + horizon));

/** The forecast from the end of `y`, with the lags of `y` and of the factor that minimise BIC. */
export function bestForecast(y: Float64Array, factor: Float64Array | undefined, horizon: number): number {
  const rows = y.length - horizon - LAGS + 1;
  const lagsOf = (series: Float64Array): Float64Array[] => range(LAGS).map((lag) => series.subarray(LAGS - 1 - lag));
  const lagged = [...lagsOf(y), ...(factor ? lagsOf(factor) : [])];
  const columns = [...lagged, tabulate(rows, (row) => meanAhead(y, row + LAGS - 1, horizon))];
  const centres = columns.map((column) => mean(column.subarray(0, rows)));
  const moments = gramOfColumns(columns.map((column, j) => tabulate(rows, (row) => column[row] - centres[j])));
  const target = lagged.length;
  let best = { bic: Infinity, forecast: NaN };
  for (let own = 0; own <= LAGS; own++) {
    // One factorisation serves every number of factor lags, as each adds a column to the last.
    const terms = range(target).filter((j) => j < own || j >= LAGS);
    const factored = orderedCholesky(submatrix(moments, terms, terms));
    const kept = factored.kept.map((place) => terms[place]);
    const explained = forwardSolve(factored, submatrix(moments, [target], kept).data);
    const latest = forwardSolve(
      factored,
      kept.map((j) => lagged[j][y.length - LAGS] - centres[j]),
    );
    for (let count = factor ? own + 1 : own; count <= terms.length; count++) {
      let [ssr, forecast] = [entry(moments, target, target), centres[target]];
      for (let k = 0; factored.kept[k] < count; k++) {
        ssr -= explained[k] ** 2;
        forecast += explained[k] * latest[k];
      }
      const bic = Math.log(Math.max(0, ssr) / rows) + ((count + 1) * Math.log(rows)) / rows;
      if (bic < best.bic) best = { bic, forecast };
    }
  }
  return best.forecast;
}

interface Replay {
  readonly raw: Matrix;
  readonly target: number;
  readonly origins: readonly number[];
  readonly options: Options;
}

interface Forecasts {
  readonly em: number;
  /** NaN when no series is complete. */
  readonly balanced: number;
  readonly ar: number;
  readonly converged: boolean;
}

const forecastAt = defineTask<Replay, Forecasts>(
  'factor-em/forecast',
  ({ raw, target, origins, options }) =>
    (index) => {
      const known = leadingColumns(raw, origins[index] + 1);
      const { x, scales } = standardize(known, options);
      const usable = range(x.rows).filter((i) => scales[i] > 0 && countPresent(rowOf(known, i)) >= 3);
      const whole = usable.filter((i) => countPresent(rowOf(x, i)) === x.cols);
      const from = (factor?: Matrix): number => bestForecast(rowOf(known, target), factor?.data, options.horizon);
      const { components, converged } = complete(submatrix(x, usable), 1, options);
      const balanced = whole.length ? from(truncatedSvd(submatrix(x, whole), 1).v) : NaN;
      return { em: from(usable.length ? components.v : undefined), balanced, ar: from(), converged };
    },
);

function replayOrigins({ time }: SeriesPanel, { forecastFrom, horizon }: Options): number[] {
  const earliest = FEWEST_ROWS + horizon + LAGS - 2;
  if (earliest >= time.count) {
    throw new InputError(
      `A forecast ${counted(horizon, 'period')} ahead needs ${earliest + 1} periods; the data have ${time.count}.`,
    );
  }
  if (forecastFrom === undefined) return [];
  const first = time.values.indexOf(time.resolve(forecastFrom, 'forecastFrom'));
  const last = time.count - 1 - horizon;
  if (first >= earliest && first <= last) return range(last + 1).slice(first);
  const allowed = earliest <= last ? `one from ${time.labels[earliest]} to ${time.labels[last]}` : 'none';
  throw new InputError(
    `"forecastFrom" must be a period of the data with ${earliest} periods before it and ${horizon} after it: ${allowed}.`,
  );
}

export async function forecastTable(panel: SeriesPanel, options: Options, context: RunContext): Promise<Row[]> {
  if (options.forecastUnit === undefined) return [];
  const { unit, time, raw } = panel;
  const [target] = findUnits(unit, [options.forecastUnit]);
  const y = rowOf(raw, target);
  const gap = y.findIndex(Number.isNaN);
  if (gap >= 0) {
    throw new InputError(
      `The series to forecast must be complete, but ${quoted(unit.display(target))} is missing in ${time.labels[gap]}.`,
    );
  }
  const past = replayOrigins(panel, options);
  const replay = { raw, target, origins: [...past, time.count - 1], options };
  const forecasts = await context.map(forecastAt, replay, past.length + 1, { label: 'Forecasts' });
  if (forecasts.some(({ converged }) => !converged)) {
    context.notes.warn('The factor did not converge at some forecast origins. Raise "maxIterations".');
  }
  const hasBalanced = !forecasts.some(({ balanced }) => Number.isNaN(balanced));
  if (!hasBalanced) context.notes.warn('No series is free of outliers, so there is no forecast from complete series.');
  const terms = (['em', 'balanced', 'ar'] as const).filter((term) => hasBalanced || term !== 'balanced');
  return terms.map((term) => {
    const errors = past.map((origin, k) => (forecasts[k][term] - meanAhead(y, origin, options.horizon)) ** 2);
    return { term, estimate: forecasts[past.length][term], mse: past.length ? mean(errors) : undefined };
  });
}
