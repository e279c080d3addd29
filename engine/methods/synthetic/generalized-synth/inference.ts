import type { RunContext } from '../../../contract/context';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { estimateRow, type EstimateRow } from '../../../inference/rows';
import { cholesky, choleskySolve } from '../../../numerics/cholesky';
import { fTail } from '../../../numerics/distributions';
import { scale } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { dot, gather, mean, quantileOfSorted, range, sorted, tabulate, variance } from '../../../numerics/vector';
import { treatedGroups } from './checks';
import type { Options, Procedure } from './options';
import { bootstrap, type Estimated, jackknife, parametricBootstrap } from './resampling';
import { residualTest } from './residual-test';

export interface Inference {
  /** The row of one of the fit's statistics. */
  row(term: string, place: number): EstimateRow;
  pretrend(): Row | undefined;
  readonly failedDraws?: number;
}

/** What turns a sum of squared deviations among `count` replicates into a variance. */
const inflation = (procedure: Procedure, count: number): number =>
  procedure === 'jackknife' ? (count - 1) / count : 1 / (count - 1);

function pretrendTest(
  fit: Estimated,
  draws: Float64Array[],
  procedure: Procedure,
  leads: number,
  notes: Notes,
): Row | undefined {
  if (leads === 0) return undefined;
  const { slots } = fit.averages;
  const before = range(slots.length).filter((place) => slots[place].table === 'event' && slots[place].key < 0);
  const places = before.filter((place) => slots[place].key >= -leads);
  const most = Math.max(0, ...places.map((place) => slots[place].observations));
  const withhold = (reason: string): undefined => void notes.warn(`There is no pre-trend test, because ${reason}.`);
  if (places.length === before.length) return withhold('the leads cover every period before treatment: lower "leads"');
  if (places.length < leads) return withhold('some of the leads have no observation');
  if (most <= leads) return withhold(`${counted(leads, 'lead')} need more than ${counted(most, 'treated unit')}`);
  const whole = draws.filter((draw) => places.every((place) => Number.isFinite(draw[place])));
  const deviations = places.map((place) => {
    const values = tabulate(whole.length, (k) => whole[k][place]);
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const factor = cholesky(scale(gramOfColumns(deviations), inflation(procedure, whole.length)), 1e-10);
  if (!factor) return withhold('the covariance of the leads is singular: lower "leads"');
  const estimates = gather(fit.statistics, places);
  const [df1, df2] = [leads, most - leads];
  const statistic = (dot(estimates, choleskySolve(factor, estimates)) * df2) / ((most - 1) * df1);
  return { term: 'pretrend', statistic, df1, df2, p: fTail(statistic, df1, df2) };
}

export async function infer(
  fit: Estimated,
  procedure: Procedure,
  options: Options,
  context: RunContext,
): Promise<Inference> {
  const { statistics, averages, design } = fit;
  const { notes } = context;
  if (procedure === 'none' || procedure === 'fermanPinto') {
    const tested = procedure === 'fermanPinto' ? await residualTest(fit, options, context) : undefined;
    return {
      row: (term, place) => ({ term, estimate: statistics[place], ...(place === 0 && tested) }),
      pretrend: () => undefined,
    };
  }
  const all =
    procedure === 'jackknife'
      ? await jackknife(fit, context)
      : await (procedure === 'bootstrap' ? bootstrap : parametricBootstrap)(fit, options.replications, context);
  const draws = all.filter((draw) => draw !== undefined);
  const failedDraws = all.length - draws.length;
  if (failedDraws) {
    notes.warn(
      `${failedDraws} of ${counted(all.length, 'refit')} failed and are left out: the fit ran away or did not converge, or a ` +
        'covariate lost its variation. Standard errors may be too small; fewer factors or covariates should help.',
    );
  }
  if (procedure !== 'parametric' && treatedGroups(design) < 10) {
    const groups = counted(treatedGroups(design), design.clusters ? 'treated cluster' : 'treated unit');
    notes.warn(`The ${procedure} is unreliable with only ${groups}. The parametric bootstrap is made for this case.`);
  }
  return {
    failedDraws,
    pretrend: () => pretrendTest(fit, draws, procedure, options.leads, notes),
    row(term, place) {
      const values = tabulate(draws.length, (k) => draws[k][place]).filter(Number.isFinite);
      const alone = procedure !== 'parametric' && averages.slots[place]?.groups.size === 1;
      if (alone)
        notes.convention(`An effect that rests on one ${design.clusters ? 'cluster' : 'unit'} has no standard error.`);
      if (alone || values.length < 2) return { term, estimate: statistics[place] };
      const se = Math.sqrt(variance(values, 0) * values.length * inflation(procedure, values.length));
      const row = estimateRow(term, statistics[place], se, options.level);
      if (options.interval === 'normal' || procedure === 'jackknife') return row;
      const [lower, upper] = [-1, 1].map((side) => quantileOfSorted(sorted(values), (1 + side * options.level) / 2));
      return { ...row, lower, upper };
    },
  };
}
