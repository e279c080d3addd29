import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { fromRows, scaleRows } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import {
  gather,
  mean,
  median,
  norm,
  ones,
  range,
  robustSpread,
  standardDeviation,
  tabulate,
} from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { type Panel, wide } from '../../../panel/panel-index';
import { readCells } from '../cells';
import type { Options } from './options';
import type { Problem } from './problem';

export const INTERCEPT = '(Intercept)';

export interface Sample extends Panel {
  readonly problem: Problem;
  /** The intercept, if there is one, and then the covariates. */
  readonly names: readonly string[];
  /** What each was divided by in the problem. */
  readonly lengths: Float64Array;
  /** A series to draw over the factors: its mean in each period. */
  readonly overlay?: { readonly label: string; readonly values: Float64Array };
}

const [MOST_ENTRIES, MOST_ORDER] = [1.5e8, 4000];

function checkChoices(covariates: number, { lowRank, intercept, loss, nu1, nu2, penaltyWeights }: Options): void {
  if (!lowRank && !intercept && covariates === 0) {
    throw new InputError('With "lowRank" off there is nothing to fit: choose covariates, or add an intercept.');
  }
  if (lowRank && [nu2].flat().includes(0)) {
    throw new InputError('"nu2" must be above 0: with no penalty the latent part would reproduce the data.');
  }
  if (typeof penaltyWeights !== 'string' && penaltyWeights.length !== covariates) {
    throw new InputError(
      `"penaltyWeights" lists ${counted(penaltyWeights.length, 'weight')} for ${counted(covariates, 'covariate')}. Give one each.`,
    );
  }
  const searches = (given: Options['nu1']): boolean => typeof given === 'string' || [given].flat().length > 1;
  if (loss === 'squared' && ((covariates > 0 && searches(nu1)) || (lowRank && searches(nu2)))) {
    throw new InputError(
      'With the squared "loss", give "nu1" and "nu2" as single numbers: BIC is for the quantile loss.',
    );
  }
}

function readCovariate(name: string, values: Float64Array, standardize: boolean): Float64Array {
  const constant = values.every((value) => value === values[0]);
  if (constant && values[0] === 0)
    throw new InputError(`The covariate ${quoted(name)} is zero in every row. Leave it out.`);
  if (!standardize) return values;
  if (constant)
    throw new InputError(`The covariate ${quoted(name)} is constant, so it cannot be standardized. Leave it out.`);
  const [centre, spread] = [mean(values), standardDeviation(values)];
  return values.map((value) => (value - centre) / spread);
}

function checkCollinearity(names: string[], columns: Float64Array[], free: number[], notes: Notes): void {
  const redundant = (places: number[]): string[] =>
    places.length
      ? orderedCholesky(gramOfColumns(places.map((j) => columns[j]))).dropped.map((k) => quoted(names[places[k]]))
      : [];
  const unidentified = redundant(free);
  if (unidentified.length) {
    throw new InputError(
      `Unpenalised columns are collinear: the others determine ${listed(unidentified)}. Leave it out, or penalise it.`,
    );
  }
  const repeated = columns.length < Math.min(200, columns[0]?.length ?? 0) ? redundant(range(columns.length)) : [];
  if (repeated.length)
    notes.warn(
      `Other columns determine ${listed(repeated)} exactly, so the penalty alone divides the effect among them.`,
    );
}

function warnOfRivals(data: Frame, { unit, time }: Panel, notes: Notes): void {
  const isFixedWithin = (values: Float64Array, { codes, count }: Panel['unit'] | Panel['time']): boolean => {
    const first = new Float64Array(count).fill(NaN);
    return values.every(
      (value, row) => value === (Number.isNaN(first[codes[row]]) ? (first[codes[row]] = value) : first[codes[row]]),
    );
  };
  const rivals = data
    .names('covariates')
    .filter((name) => [unit, time].some((key) => isFixedWithin(data.numbersIn(name), key)));
  if (rivals.length === 0) return;
  notes.warn(
    `A covariate that is constant over time or over units competes with the latent factors, and only the penalties ` +
      `separate them: ${listed(rivals.map(quoted))}.`,
  );
}

function readOverlay(data: Frame, { time }: Panel): Sample['overlay'] {
  const [totals, counts] = [new Float64Array(time.count), new Float64Array(time.count)];
  data.numbers('overlay').forEach((value, row) => {
    if (Number.isNaN(value)) return;
    totals[time.codes[row]] += value;
    counts[time.codes[row]]++;
  });
  return { label: data.label('overlay'), values: totals.map((total, t) => total / counts[t]) };
}

function spreadOf(y: Float64Array): number {
  const centre = median(y);
  return robustSpread(y) / 1.4826 || mean(y.map((value) => Math.abs(value - centre)));
}

export function prepareSample(given: Frame, options: Options, notes: Notes): Sample {
  const names = [...given.names('covariates')];
  checkChoices(names.length, options);
  const { data, panel, y } = readCells(given, notes);
  const n = data.rows;
  if (n * names.length > MOST_ENTRIES || Math.min(n, names.length) > MOST_ORDER) {
    throw new InputError(
      `${counted(names.length, 'covariate')} on ${counted(n, 'row')} are too many to fit. Use fewer covariates.`,
    );
  }
  const rowAt = wide(
    panel,
    tabulate(n, (row) => row),
  ).data;
  const cells = Int32Array.from(rowAt.keys()).filter((cell) => !Number.isNaN(rowAt[cell]));
  const order = gather(rowAt, cells);
  const columns = names.map((name) => readCovariate(name, gather(data.numbersIn(name), order), options.standardize));
  const rule = options.penaltyWeights;
  const weights = columns.map((column, j) =>
    rule === 'rms' ? norm(column) / Math.sqrt(n) : rule === 'equal' ? 1 : rule[j],
  );
  if (options.intercept) {
    names.unshift(INTERCEPT);
    columns.unshift(ones(n));
    weights.unshift(0);
  }
  const unpenalised = [options.nu1].flat().includes(0);
  checkCollinearity(
    names,
    columns,
    range(names.length).filter((j) => unpenalised || weights[j] === 0),
    notes,
  );
  if (options.lowRank) warnOfRivals(data, panel, notes);
  const lengths = Float64Array.from(columns, norm);
  const problem: Problem = {
    units: panel.unit.count,
    periods: panel.time.count,
    cells,
    y: gather(y, order),
    x: scaleRows(
      fromRows(columns, n),
      lengths.map((length) => 1 / length),
    ),
    weights: lengths.map((length, j) => weights[j] / length),
    spread: spreadOf(y),
    squared: options.loss === 'squared',
    lowRank: options.lowRank,
  };
  return { ...panel, problem, names, lengths, overlay: data.has('overlay') ? readOverlay(data, panel) : undefined };
}
