import { InputError } from '../../../contract/errors';
import { counted } from '../../../contract/wording';
import { cholesky } from '../../../numerics/cholesky';
import { fromColumns, fromDiagonal, type Matrix, matrix, rowOf, toColumns } from '../../../numerics/matrix';
import { multiplyTransposed } from '../../../numerics/products';
import { Random } from '../../../numerics/random';
import { addScaledInPlace, dot, extent, ones, product, tabulate } from '../../../numerics/vector';

// Section 2.4 and footnote 4 of Jin, Miao and Su (2021). Thresholding leaves few pairs of series, so only those are kept.

const MOST_SERIES = 4000;
const THRESHOLD_STEP = 0.05;
const MOST_RAISES = 400;
const BLOCK = 128;
/** Up to this many series, factoring the whole matrix is as quick as iterating. */
const FEW_SERIES = 100;

/** A series' correlations with earlier ones, and what each unit of the threshold takes off them, with the same sign. */
interface Links {
  count: number;
  readonly partners: Int32Array;
  readonly values: Float64Array;
  readonly cuts: Float64Array;
}

const rowsOf = ({ cols, data }: Matrix, from: number, to: number): Matrix =>
  matrix(to - from, cols, data.subarray(from * cols, to * cols));

function findLinks(residuals: Matrix, spreads: Float64Array, threshold: number): Links[] {
  const { rows: n, cols: periods, data } = residuals;
  const standard = matrix(
    n,
    periods,
    data.map((value, cell) => value / spreads[Math.floor(cell / periods)]),
  );
  const squares = matrix(n, periods, product(standard.data, standard.data));
  const rate = Math.max(1 / n, Math.log(periods) / periods);
  const [partners, values, cuts] = [new Int32Array(n), new Float64Array(n), new Float64Array(n)];
  const links: Links[] = [];
  for (let first = 0; first < n; first += BLOCK) {
    const end = Math.min(n, first + BLOCK);
    const [second, fourth] = [standard, squares].map(
      (of) => multiplyTransposed(rowsOf(of, first, end), rowsOf(of, 0, end)).data,
    );
    for (let i = first; i < end; i++) {
      let count = 0;
      for (let j = 0, at = (i - first) * end; j < i; j++, at++) {
        const value = second[at] / periods;
        const variance = rate * Math.max(0, fourth[at] / periods - value * value);
        if (value * value <= threshold * threshold * variance) continue;
        partners[count] = j;
        cuts[count] = Math.sign(value) * Math.sqrt(variance);
        values[count++] = value;
      }
      links.push({
        count,
        partners: partners.slice(0, count),
        values: values.slice(0, count),
        cuts: cuts.slice(0, count),
      });
    }
  }
  return links;
}

function dropWeakLinks(links: Links, threshold: number): void {
  const { partners, values, cuts } = links;
  let kept = 0;
  for (let k = 0; k < links.count; k++) {
    if (Math.abs(values[k]) <= threshold * Math.abs(cuts[k])) continue;
    partners[kept] = partners[k];
    cuts[kept] = cuts[k];
    values[kept++] = values[k];
  }
  links.count = kept;
}

/** The thresholded correlation matrix of the first `x.length` series, times x. */
function correlate(links: readonly Links[], threshold: number, x: Float64Array): Float64Array {
  const result = x.slice();
  for (let i = 0; i < x.length; i++) {
    const { count, partners, values, cuts } = links[i];
    const own = x[i];
    let total = 0;
    for (let k = 0; k < count; k++) {
      const value = values[k] - threshold * cuts[k];
      total += value * x[partners[k]];
      result[partners[k]] += value * own;
    }
    result[i] += total;
  }
  return result;
}

function factorsWhole(links: readonly Links[], threshold: number, n: number): boolean {
  const whole = fromDiagonal(ones(n));
  for (let i = 0; i < n; i++) {
    const { count, partners, values, cuts } = links[i];
    for (let k = 0; k < count; k++) {
      whole.data[i * n + partners[k]] = whole.data[partners[k] * n + i] = values[k] - threshold * cuts[k];
    }
  }
  return cholesky(whole) !== undefined;
}

/**
 * Conjugate gradients settle it either way. A direction of negative curvature disproves it; and until one is met, the
 * part of a random right-hand side along an eigenvector that is not positive never shrinks, so they cannot converge.
 */
function isPositiveDefinite(links: readonly Links[], threshold: number): boolean {
  const n = links.length;
  if (!factorsWhole(links, threshold, Math.min(n, FEW_SERIES))) return false;
  if (n <= FEW_SERIES) return true;
  const residual = Random.seeded(1).normals(n);
  const direction = residual.slice();
  let left = dot(residual, residual);
  for (let step = 0; step < n; step++) {
    const image = correlate(links, threshold, direction);
    const curvature = dot(direction, image);
    if (curvature <= 1e-14 * dot(direction, direction)) return false;
    addScaledInPlace(residual, -left / curvature, image);
    const before = left;
    left = dot(residual, residual);
    if (left < 1e-20) return true;
    for (let i = 0; i < n; i++) direction[i] = residual[i] + (left / before) * direction[i];
  }
  return factorsWhole(links, threshold, n);
}

/** The residuals' soft-thresholded covariance times `by`, with the threshold raised until it is positive definite. */
export function thresholdedProduct(
  residuals: Matrix,
  least: number,
  by: Matrix,
): { product: Matrix; threshold: number } {
  const { rows: n, cols: periods } = residuals;
  const useStandard = [{ label: 'Assume independent series', patch: { options: { se: 'standard' } } }];
  if (n > MOST_SERIES) {
    const message = `Robust standard errors need every covariance among ${counted(n, 'series', 'series')}, which is too many.`;
    throw new InputError(`${message} Set "se" to "standard".`, useStandard);
  }
  // A series that is fitted exactly has no variance; a trace of it keeps such a series from deciding the threshold.
  const own = tabulate(n, (i) => dot(rowOf(residuals, i), rowOf(residuals, i)) / periods);
  const trace = 1e-24 * extent(own)[1] + 1e-300;
  const spreads = own.map((variance) => Math.sqrt(Math.max(variance, trace)));
  const links = findLinks(residuals, spreads, least);
  for (let raises = 0; raises <= MOST_RAISES; raises++) {
    const threshold = Number((least + raises * THRESHOLD_STEP).toPrecision(14));
    for (const ofSeries of links) dropWeakLinks(ofSeries, threshold);
    if (!isPositiveDefinite(links, threshold)) continue;
    const columns = toColumns(by).map((x) => product(spreads, correlate(links, threshold, product(spreads, x))));
    return { product: fromColumns(columns), threshold };
  }
  throw new InputError(
    'No threshold makes the covariance of the residuals positive definite. Look for duplicated series, or set "se" to "standard".',
    useStandard,
  );
}
