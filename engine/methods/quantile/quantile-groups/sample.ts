import { InputError, type Remedy } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted, rounded } from '../../../contract/wording';
import { extent, gather, quantileOfSorted, range, sorted } from '../../../numerics/vector';
import { type Factor, groupRows } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel } from '../../../panel/panel-index';
import { type KnownGroups, knownGroups, memberList } from '../membership';
import { basisAt, basisSize, type Spline } from './basis';
import type { Options } from './options';
import { determined } from './refit';
import { designOf, type Stack, stackRows } from './stack';

export interface Covariate extends Spline {
  readonly name: string;
  readonly label: string;
  /** Stacked like the outcome. */
  readonly values: Float64Array;
}

export interface Sample {
  readonly stack: Stack;
  readonly unit: Factor;
  readonly outcome: string;
  readonly covariates: readonly Covariate[];
  readonly known?: KnownGroups;
}

const STEPS = 100;

export const simplerBasis = ([{ knots, order }]: readonly Spline[]): Remedy[] =>
  knots.length
    ? [{ label: 'Use one knot fewer', patch: { options: { knots: knots.length - 1 } } }]
    : order > 2
      ? [{ label: 'Lower the spline order', patch: { options: { order: order - 1, knots: 0 } } }]
      : [];

export const evenSteps = ({ least, most }: Spline): number[] =>
  range(STEPS + 1).map((step) => (step === STEPS ? most : least + ((most - least) * step) / STEPS));

function splineOf(name: string, values: Float64Array, count: number, { order, knotPlacement }: Options): Spline {
  const [least, most] = extent(values);
  if (least === most)
    throw new InputError(`The covariate ${quoted(name)} is constant, so it traces no curve. Choose another.`);
  const shares = range(count).map((knot) => (knot + 1) / (count + 1));
  if (knotPlacement === 'equal') return { least, most, order, knots: shares };
  const ascending = sorted(values);
  const knots = shares.map((share) => (quantileOfSorted(ascending, share) - least) / (most - least));
  if ([...knots, 1].some((knot, place) => knot <= (knots[place - 1] ?? 0))) {
    throw new InputError(
      `${quoted(name)} has so many tied values that its quantile knots are repeated. Use fewer knots, or place them evenly.`,
      [{ label: 'Place the knots evenly', patch: { options: { knotPlacement: 'equal' } } }],
    );
  }
  return { least, most, order, knots };
}

/** What a search asks of each unit. */
function checkUnits({ stack, unit, covariates }: Sample, counts: readonly number[], notes: Notes): void {
  const size = stack.design.cols;
  const where = (test: (i: number) => boolean): number[] => range(unit.count).filter(test);
  const short = where((i) => counts[i] < size);
  if (short.length) {
    const excludeUnits = short.map((i) => unit.labels[i]);
    const drop = { label: `Drop ${counted(short.length, 'short unit')}`, patch: { sample: { excludeUnits } } };
    throw new InputError(
      `The search fits ${size} spline coefficients to each unit, but ${unit.name} ${quoted(unit.display(short[0]))} has only ` +
        `${counted(counts[short[0]], 'row')}. Use fewer knots or a lower order, or leave out such units.`,
      [...simplerBasis(covariates), ...(short.length < unit.count - 1 ? [drop] : [])],
    );
  }
  const thin = where((i) => counts[i] < 5 * size);
  if (thin.length) {
    notes.warn(
      `There are fewer than 5 rows for each of the ${size} spline coefficients in ${counted(thin.length, 'unit')} ` +
        `(${memberList(unit, thin, 3)}), so the grouping is noisy. Consider fewer knots or a lower order.`,
    );
  }
  const partial = where((i) => determined(designOf(stack, [i])).cols < size);
  if (partial.length) {
    notes.warn(
      `The basis is singular for ${counted(partial.length, 'unit')} (${memberList(unit, partial, 3)}) whose rows cover only ` +
        'part of the range. Elsewhere such a unit starts from the pooled curve. Consider fewer knots.',
    );
  }
}

export function readSample(whole: Frame, options: Options, notes: Notes): Sample {
  const data = whole.dropMissing(notes);
  const { unit, time } = indexPanel(data);
  if (unit.count < 2) throw new InputError(`Grouping needs at least 2 units, but ${quoted(unit.name)} has 1.`);
  const { starts, rows } = groupRows(unit.codes, unit.count);
  for (const i of range(unit.count))
    rows.subarray(starts[i], starts[i + 1]).sort((a, b) => time.codes[a] - time.codes[b]);
  const counts = range(unit.count).map((i) => starts[i + 1] - starts[i]);
  const y = gather(data.numbers('outcome'), rows);
  if (y.every((value) => value === y[0])) {
    throw new InputError(`The outcome ${quoted(data.name('outcome'))} is constant. Choose another column.`);
  }
  const names = data.names('covariates');
  const room = Math.min(Math.floor(data.rows ** 0.2 + 1e-9) + 1, Math.floor(extent(counts)[0] / 4));
  const knots = options.knots ?? (names.length > 1 ? 0 : Math.max(0, room - options.order));
  const covariates = names.map((name) => {
    const values = gather(data.numbersIn(name), rows);
    return { name, label: data.column(name).label ?? name, values, ...splineOf(name, values, knots, options) };
  });
  const size = basisSize(covariates);
  if (size * data.rows > 1e8 || size > 1000) {
    throw new InputError(
      `${counted(size, 'spline coefficient')} are too many for this panel. Use fewer knots.`,
      simplerBasis(covariates),
    );
  }
  notes.convention(
    `Each curve is a B-spline of order ${options.order} with ${counted(knots, 'interior knot')}: ${size} coefficients.`,
  );
  const design = basisAt(
    covariates,
    covariates.map(({ values }) => values),
  );
  const known = knownGroups(data, unit);
  const sample = { stack: stackRows(design, y, starts), unit, outcome: data.label('outcome'), covariates, known };
  if (!known) checkUnits(sample, counts, notes);
  if (determined(design).cols < size) {
    throw new InputError(
      `The spline basis is singular: the covariates have too few distinct values, or too wide a gap, for ${size} ` +
        'coefficients. Use fewer knots or a lower order.',
      simplerBasis(covariates),
    );
  }
  return sample;
}

/** Where to report the curves, as one column a covariate. */
export function reportingPoints(covariates: readonly Covariate[], at: Options['at']): number[][] {
  if (!at) return covariates.map(evenSteps);
  const points = at.map((point) => [point].flat());
  if (points.some((point) => point.length !== covariates.length)) {
    throw new InputError(
      `Each point of "at" must be a list of ${counted(covariates.length, 'value')}, one for each covariate.`,
    );
  }
  return covariates.map(({ name, least, most }, l) => {
    const outside = points.find((point) => point[l] < least || point[l] > most);
    if (!outside) return points.map((point) => point[l]);
    throw new InputError(
      `"at" holds ${outside[l]}, outside the range of ${quoted(name)} (${rounded(least)} to ${rounded(most)}). ` +
        'Splines do not extrapolate: choose values within it.',
    );
  });
}
