import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { type Matrix, rowOf, subtract, transpose } from '../../../numerics/matrix';
import { recompose, truncatedSvd } from '../../../numerics/svd';
import { norm, range, sum } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel, type Panel } from '../../../panel/panel-index';
import { hasTimeEffects, hasUnitEffects, type Known } from '../effects';
import { addSlopes, observedCells, onGrid, requireRoom, times } from '../grid';
import { ordinarySlopes } from '../slopes';
import { requireNoise, sweeperOf } from '../sweep';
import { covarianceEntries } from './mixed-logit';
import { type Cells, type Family, isBinary, isContinuous } from './model';
import type { NonlinearOptions } from './options';

export const INTERCEPT = '(Intercept)';

/** Which lines go when their own parameters would be infinite: all zeros, or for a binary outcome all ones too. */
export interface Dropping {
  readonly units: boolean;
  readonly periods: boolean;
  readonly binary: boolean;
}

interface Lines {
  readonly units: number[];
  readonly periods: number[];
}

/** Applies the dropping rule until it drops nothing. A line with no cell always goes. */
export function informativeLines(
  { y, observed }: Pick<Cells, 'y' | 'observed'>,
  dropping: Dropping,
  start: Lines,
): Lines {
  function isInformative(checked: boolean, others: readonly number[], first: number, stride: number): boolean {
    let [count, total] = [0, 0];
    for (const other of others) {
      count += observed.data[first + other * stride];
      total += y.data[first + other * stride];
    }
    return count > 0 && (!checked || (total > 0 && !(dropping.binary && total === count)));
  }
  const units = start.units.filter((i) => isInformative(dropping.units, start.periods, i * y.cols, 1));
  const periods = start.periods.filter((t) => isInformative(dropping.periods, units, t, y.cols));
  const settled = units.length === start.units.length && periods.length === start.periods.length;
  return settled ? start : informativeLines({ y, observed }, dropping, { units, periods });
}

export interface Sample {
  readonly panel: Panel;
  readonly outcome: string;
  /** The covariates, the intercept, then the entries of Σ. */
  readonly names: readonly string[];
  readonly cells: Cells;
  readonly dropping: Dropping;
  readonly droppedUnits: number;
}

function checkOutcome(data: Frame, { family }: NonlinearOptions): void {
  const values = isBinary(family) ? data.indicator('outcome') : data.numbers('outcome');
  const name = quoted(data.name('outcome'));
  const row = family === 'poisson' ? values.findIndex((value) => value < 0) : -1;
  if (row >= 0)
    throw new InputError(
      `A Poisson outcome cannot be negative, but ${name} is ${values[row]} in ${data.describeRow(row)}. Choose another model.`,
    );
  if (values.every((value) => value === values[0]))
    throw new InputError(`The outcome ${name} is ${values[0]} in every row. Choose another column.`);
}

function dropUninformative(data: Frame, dropping: Dropping, notes: Notes): { data: Frame; droppedUnits: number } {
  const panel = indexPanel(data);
  const { unit, time } = panel;
  requireRoom(panel, 1);
  const grid = { y: onGrid(panel, data.numbers('outcome')), observed: observedCells(panel) };
  const kept = informativeLines(grid, dropping, { units: range(unit.count), periods: range(time.count) });
  const [units, periods] = [new Set(kept.units), new Set(kept.periods)];
  const [droppedUnits, droppedPeriods] = [unit.count - units.size, time.count - periods.size];
  const lost = [droppedUnits && counted(droppedUnits, 'unit'), droppedPeriods && counted(droppedPeriods, 'period')];
  const reason = `of ${listed(lost.filter(Boolean).map(String))} in which ${quoted(data.name('outcome'))} ${dropping.binary ? 'never varies' : 'is always zero'}`;
  return {
    data: data.keep((row) => units.has(unit.codes[row]) && periods.has(time.codes[row]), reason, notes),
    droppedUnits,
  };
}

/** Refuses a unit or a period that its own parameters would fit exactly. */
export function requireCells({ unit, time }: Panel, observed: Matrix, known: Known, rank: number): void {
  const sides = [
    { factor: unit, lines: observed, own: rank + known.factors.cols },
    { factor: time, lines: transpose(observed), own: rank + known.loadings.cols },
  ];
  for (const { factor, lines, own } of sides) {
    const thin = range(factor.count).filter((code) => sum(rowOf(lines, code)) <= own);
    if (thin.length === 0) continue;
    const excludeUnits = thin.map((code) => unit.labels[code]);
    throw new InputError(
      `Each ${factor.name} has ${counted(own, 'parameter')} of its own, and needs more cells than that: ` +
        `${listedLevels(factor, thin)} ${thin.length > 1 ? 'have' : 'has'} too few. Drop them, or use fewer factors or effects.`,
      factor === unit && thin.length < unit.count
        ? [{ label: `Drop ${counted(thin.length, 'unit')}`, patch: { sample: { excludeUnits } } }]
        : [],
    );
  }
}

/** The root mean square of `residuals` once their leading `rank` components are gone; half as many on a short panel. */
export function noiseScale(residuals: Matrix, observed: Matrix, rank: number): number {
  const left = (count: number): number =>
    norm(times(observed, subtract(residuals, recompose(truncatedSvd(residuals, count)))).data);
  const shorter = Math.min(residuals.rows, residuals.cols);
  const usual = rank < shorter ? left(rank) : 0;
  return (
    (usual > 1e-8 * norm(residuals.data) ? usual : left(Math.floor((shorter - 1) / 2))) / Math.sqrt(sum(observed.data))
  );
}

function familyOf(data: Frame, names: readonly string[], options: NonlinearOptions, defaultBandwidth: number): Family {
  const { family: name } = options;
  if (name !== 'mixedLogit' && data.has('random')) {
    throw new InputError(
      'Random coefficients (the role "random") need the family "mixedLogit". Choose it, or remove them.',
      [{ label: 'Use the random-coefficient logit', patch: { options: { family: 'mixedLogit' } } }],
    );
  }
  if (name === 'quantile')
    return {
      name,
      tau: options.quantile,
      bandwidth: options.bandwidth ?? defaultBandwidth,
      convex: options.smoothing === 'convolution',
    };
  if (name !== 'mixedLogit') return { name };
  const chosen = data.has('random') ? data.regressors('random').names : names;
  const stray = chosen.find((term) => !names.includes(term));
  if (stray) throw new InputError(`${quoted(stray)} is in "random" but not among the covariates. Add it to them.`);
  return {
    name,
    random: chosen.map((term) => names.indexOf(term)),
    diagonal: options.randomCovariance === 'diagonal',
    nodes: options.nodes,
  };
}

function varianceNames(family: Family, names: readonly string[]): string[] {
  if (family.name !== 'mixedLogit') return [];
  const random = family.random.map((place) => names[place]);
  return covarianceEntries(family).map(([j, k]) => (j === k ? `var:${random[j]}` : `cov:${random[j]}:${random[k]}`));
}

export function buildSample(given: Frame, options: NonlinearOptions, notes: Notes): Sample {
  const { family: name, effects, intercept } = options;
  if (intercept && effects !== 'none') {
    throw new InputError(
      'An "intercept" cannot be estimated together with additive "effects", which absorb it. Remove one.',
      [{ label: 'Remove the intercept', patch: { options: { intercept: false } } }],
    );
  }
  const complete = given.dropMissing(notes);
  checkOutcome(complete, options);
  const drops = (own: boolean): boolean => !isContinuous(name) && (own || options.factors !== 0);
  const dropping = {
    units: drops(hasUnitEffects(effects)),
    periods: drops(hasTimeEffects(effects)),
    binary: isBinary(name),
  };
  const { data, droppedUnits } = dropUninformative(complete, dropping, notes);

  const panel = indexPanel(data);
  const outcome = data.name('outcome');
  const covariates = data.regressors('covariates');
  const sweeper = sweeperOf(panel, range(panel.time.count), { effects: intercept ? 'mean' : effects, unitTrend: 0 });
  const { observed, known } = sweeper;
  requireCells(panel, observed, known, 0);
  const swept = sweeper.regressors(covariates);
  let scale = 1;
  if (isContinuous(name)) {
    const y = sweeper.outcome(outcome, data.numbers('outcome'));
    requireNoise(outcome, y, swept);
    scale = noiseScale(addSlopes(y, swept, ordinarySlopes(y, swept), -1), observed, options.maxFactors);
  }
  const family = familyOf(
    data,
    covariates.names,
    options,
    scale * Math.min(panel.unit.count, panel.time.count) ** -0.2,
  );
  const x = [...covariates.columns.map((column) => onGrid(panel, column)), ...(intercept ? [observed] : [])];
  return {
    panel,
    outcome,
    names: [...covariates.names, ...(intercept ? [INTERCEPT] : []), ...varianceNames(family, covariates.names)],
    cells: { y: onGrid(panel, data.numbers('outcome')), x, observed, known, family, scale },
    dropping,
    droppedUnits,
  };
}
