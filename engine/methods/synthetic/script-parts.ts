import { type Piece, rVector, rWide, type ScriptModel } from '../../contract/equivalent';
import type { Period } from '../../contract/spec';

// What the R and Stata calls of the synthetic control family share.

export type PoolModel = ScriptModel<{
  readonly firstPeriod?: Period;
  readonly lastPeriod?: Period;
  readonly donors?: readonly string[];
  readonly exclude?: readonly string[];
  readonly incomplete?: string;
}>;

export const POOL_OPTIONS = ['firstPeriod', 'lastPeriod', 'donors', 'exclude', 'incomplete'];

/** Cuts `d` down to the chosen periods and donors. */
export function rPool(model: PoolModel): Piece[] {
  const { firstPeriod, lastPeriod, donors, exclude, incomplete } = model.options;
  const [outcome, unit, time] = ['outcome', 'unit', 'time'].map((role) => `d$${model.name(role)}`);
  const among = (labels: readonly string[]): string =>
    `${unit} %in% ${rVector(labels.map((label) => model.unit(label)))}`;
  return [
    firstPeriod !== undefined && `d <- d[${time} >= ${model.period(firstPeriod)}, ]`,
    lastPeriod !== undefined && `d <- d[${time} <= ${model.period(lastPeriod)}, ]`,
    !!exclude?.length && `d <- d[!${among(exclude)}, ]`,
    !!donors?.length && `d <- d[${among(donors)} | ave(d$${model.treatment()}, ${unit}) > 0, ]`,
    incomplete === 'dropUnits' && `d <- d[ave(!is.na(${outcome}), ${unit}, FUN = sum) == length(unique(${time})), ]`,
  ];
}

export function stataPool(model: PoolModel): Piece[] {
  const { firstPeriod, lastPeriod, donors, exclude, incomplete } = model.options;
  const [outcome, unit, time] = ['outcome', 'unit', 'time'].map((role) => model.name(role));
  const among = (labels: readonly string[]): string =>
    `inlist(${unit}, ${labels.map((label) => model.unit(label)).join(', ')})`;
  return [
    firstPeriod !== undefined && `keep if ${time} >= ${model.period(firstPeriod)}`,
    lastPeriod !== undefined && `keep if ${time} <= ${model.period(lastPeriod)}`,
    !!exclude?.length && `drop if ${among(exclude)}`,
    !!donors?.length &&
      `egen ever_treated = max(${model.treatment()}), by(${unit})\nkeep if ever_treated | ${among(donors)}`,
    incomplete === 'dropUnits' &&
      `egen periods_seen = count(${outcome}), by(${unit})\nquietly tabulate ${time}\nkeep if periods_seen == r(r)`,
  ];
}

/** Leaves the outcomes in `Y` (periods by units), and which units and periods are treated in `treated` and `post`. */
export function rMatrices(model: PoolModel): Piece[] {
  const wide = (name: string): string => rWide(model, `d$${name}`);
  return [
    ...rPool(model),
    `Y <- ${wide(model.name('outcome'))}`,
    `D <- ${wide(model.treatment())}`,
    'treated <- colSums(D) > 0',
    'post <- rowSums(D) > 0',
  ];
}

/** The packages take one treated unit. */
export const oneTreated = (model: PoolModel): Piece =>
  model.treatedUnits().length > 1 && 'It takes one treated unit at a time: drop the others first.';

/** The treated unit and its first treated period, as Stata's synth and its kin name them. */
export function stataTarget(model: PoolModel): string {
  const [{ unit, start }] = model.treatedUnits();
  return `trunit(${unit}) trperiod(${start})`;
}
