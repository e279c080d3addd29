import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted } from '../../../contract/wording';
import type { Matrix } from '../../../numerics/matrix';
import { gather, groupCounts, range, tabulate } from '../../../numerics/vector';
import { type Frame, joinRegressors } from '../../../panel/frame';
import { indexPanel, type Panel, perUnit, wide } from '../../../panel/panel-index';
import { rowsWhere } from '../../../panel/table';
import { defaultMostFactors, requireRank } from '../factor-count';
import { requireNoise, sweeperOf } from '../sweep';
import { lagName, warnIfUneven } from '../wording';
import type { InferencePlan } from './inference';
import type { Instruments } from './instrumented';
import type { IfeOptions } from './options';
import type { Problem } from './problem';

export interface Sample {
  readonly panel: Panel;
  readonly outcomeLabel: string;
  /** The endogenous regressors, the covariates, then the lags. */
  readonly names: readonly string[];
  /** Each period's place among all the periods of the data. */
  readonly positions: readonly number[];
  readonly problem: Omit<Problem, 'rank'>;
  readonly instruments?: Instruments;
  readonly clusters: InferencePlan['clusters'] & { readonly name: string };
  readonly mostFactors: number;
}

function checkRoles(data: Frame, { estimator, lags }: IfeOptions): void {
  if (estimator !== 'iv' && (data.has('endogenous') || data.has('instruments'))) {
    throw new InputError('Endogenous regressors and instruments need the estimator "iv". Choose it, or remove them.', [
      { label: 'Use instrumental variables', patch: { options: { estimator: 'iv' } } },
    ]);
  }
  if (estimator === 'iv' && !data.has('endogenous')) {
    throw new InputError('The estimator "iv" needs at least one endogenous regressor, and instruments for it.');
  }
  if (!data.has('covariates') && !data.has('endogenous') && lags === 0) {
    throw new InputError('There is no regressor. Choose at least one covariate, or a lag of the outcome.');
  }
}

/** The rows left once units and periods with at most `rank` cells are gone, again and again. */
function thickRows({ unit, time }: Panel, rank: number): (row: number) => boolean {
  let rows: Int32Array = rowsWhere(unit.codes.length, () => true);
  for (let before = Infinity; rows.length < before;) {
    const [ofUnit, ofPeriod] = [unit, time].map(({ codes, count }) => groupCounts(gather(codes, rows), count));
    before = rows.length;
    rows = rows.filter((row) => ofUnit[unit.codes[row]] > rank && ofPeriod[time.codes[row]] > rank);
  }
  const kept = new Uint8Array(unit.codes.length);
  for (const row of rows) kept[row] = 1;
  return (row) => kept[row] === 1;
}

/** Looks a row's lagged outcome up on the whole time grid, so that a gap is never mistaken for the period before. */
function lagReader(
  whole: Panel,
  outcomes: Matrix,
  { unit, time }: Panel,
): { positions: number[]; lag(j: number): Float64Array } {
  const codeOf = new Map(whole.unit.labels.map((label, code) => [label, code]));
  const placeOf = new Map(Array.from(whole.time.values, (value, place) => [value, place]));
  const units = unit.labels.map((label) => codeOf.get(label)!);
  const positions = Array.from(time.values, (value) => placeOf.get(value)!);
  const lagAt = (row: number, j: number): number => {
    const place = positions[time.codes[row]] - j;
    return place < 0 ? NaN : outcomes.data[units[unit.codes[row]] * outcomes.cols + place];
  };
  return { positions, lag: (j) => tabulate(unit.codes.length, (row) => lagAt(row, j)) };
}

function clustersOf(data: Frame, { unit }: Panel, { vcov }: IfeOptions, notes: Notes): Sample['clusters'] {
  if (!data.has('cluster')) return { name: unit.name, codes: range(unit.count), count: unit.count };
  const { name, codes, count } = data.factor('cluster');
  if (vcov !== 'cluster')
    notes.warn(`The cluster column ${quoted(name)} is not used: choose clustered standard errors to use it.`);
  else if (count < 2) throw new InputError(`Clustered errors need at least 2 clusters, and ${quoted(name)} has 1.`);
  return { name, codes: perUnit(unit, codes, name), count };
}

export function buildSample(given: Frame, options: IfeOptions, notes: Notes): Sample {
  checkRoles(given, options);
  const lags = range(options.lags).map((j) => j + 1);
  let data = given.dropMissing(notes, ['unit', 'time']);
  const whole = indexPanel(data);
  const outcomes = wide(whole, data.numbers('outcome'));
  warnIfUneven(whole.time, notes);
  data = data.dropMissing(notes);
  if (lags.length) {
    const lagged = lags.map(lagReader(whole, outcomes, indexPanel(data)).lag);
    const reason = `that lack ${lags.length > 1 ? `one of the ${lags.length} lags` : 'the lag'} of the outcome`;
    data = data.keep((row) => lagged.every((values) => !Number.isNaN(values[row])), reason, notes);
  }

  const complete = indexPanel(data);
  const mostFactors = options.maxFactors ?? defaultMostFactors(data.rows, complete.unit.count, complete.time.count);
  const rank = typeof options.factors === 'number' ? options.factors : mostFactors;
  requireRank(rank, complete.unit.count, complete.time.count, rank === options.factors ? 'factors' : 'maxFactors');
  const reason = `of units or periods with at most ${counted(rank, 'observed cell')}, too few for ${counted(rank, 'factor')}`;
  data = data.keep(thickRows(complete, rank), reason, notes);

  const panel = indexPanel(data);
  const outcome = data.name('outcome');
  const { positions, lag } = lagReader(whole, outcomes, panel);
  const [endogenous, instruments] = [data.regressors('endogenous'), data.regressors('instruments')];
  const exogenous = joinRegressors(data.regressors('covariates'), {
    names: lags.map((j) => lagName(outcome, j)),
    columns: lags.map(lag),
  });
  if (instruments.names.length < endogenous.names.length) {
    throw new InputError(
      `There are fewer instruments (${instruments.names.length}) than endogenous regressors (${endogenous.names.length}). Add instruments.`,
    );
  }
  const regressors = joinRegressors(endogenous, exogenous);
  const sweeper = sweeperOf(panel, positions, options);
  const y = sweeper.outcome(outcome, data.numbers('outcome'));
  const x = sweeper.regressors(regressors);
  requireNoise(outcome, y, x);
  const z = instruments.names.length
    ? sweeper.regressors(joinRegressors(exogenous, instruments)).slice(exogenous.names.length)
    : [];
  return {
    panel,
    outcomeLabel: data.label('outcome'),
    names: regressors.names,
    positions,
    problem: {
      y,
      x,
      observed: sweeper.observed,
      cells: data.rows,
      effects: sweeper.known,
      joint: options.additive === 'joint',
    },
    instruments: z.length ? { endogenous: endogenous.names.length, z } : undefined,
    clusters: clustersOf(data, panel, options, notes),
    mostFactors,
  };
}
