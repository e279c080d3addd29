// Numbers as plain ASCII text, such as "-0.040", "2,500", "<0.001" and "Inf". Each format typesets these.

const MOST_DECIMALS = 7;
const LARGEST_FIXED = 1e12;

const infinite = (value: number): string => (Number.isNaN(value) ? '' : value > 0 ? 'Inf' : '-Inf');

const grouped = (text: string): string => text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

const scientific = (value: number, digits: number): string => value.toExponential(digits - 1).replace('e+', 'e');

/** Rounds to `decimals` places. A value that rounds to zero has no sign. */
export function formatFixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return infinite(value);
  if (Math.abs(value) >= LARGEST_FIXED) return scientific(value, 4);
  const text = value.toFixed(decimals);
  return grouped(Number(text) === 0 ? text.replace('-', '') : text);
}

/** The decimal places that show `digits` significant digits of `value`. */
export function decimalsFor(value: number, digits: number): number {
  if (value === 0 || !Number.isFinite(value)) return 0;
  const exponent = Number(value.toExponential(digits - 1).split('e')[1]);
  return Math.max(0, digits - 1 - exponent);
}

/** `value` to `decimals` places, or in scientific notation when that would be a long run of zeros. */
export const formatAt = (value: number, decimals: number): string =>
  decimals <= MOST_DECIMALS || !Number.isFinite(value)
    ? formatFixed(value, decimals)
    : value === 0
      ? '0'
      : scientific(value, 3);

/** A number on its own. Whole numbers are never rounded, and those that may be years are not grouped. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isInteger(value)) return formatAt(value, decimalsFor(value, digits));
  return Math.abs(value) < 10_000 ? String(value + 0) : formatFixed(value, 0);
}

export const formatCount = (count: number): string =>
  Number.isInteger(count) ? formatFixed(count, 0) : formatFixed(count, 1);

export function formatP(p: number, decimals = 3): string {
  const least = 10 ** -decimals;
  return p < least ? `<${least.toFixed(decimals)}` : formatFixed(p, decimals);
}

/** One star for each level that `p` is below. */
export const starsFor = (p: number | undefined, levels: readonly number[]): string =>
  p === undefined ? '' : '*'.repeat(levels.filter((level) => p < level).length);

/**
 * Decimal places for estimates whose precisions (standard errors, or else their own sizes) are `scales`.
 * Similar scales share one number of places; one far from the rest keeps its own.
 */
export function sharedDecimals(scales: readonly number[], digits: number): number[] {
  // Past four places, one digit fewer is enough.
  const placesFor = (scale: number): number =>
    Math.max(Math.min(4, decimalsFor(scale, digits)), decimalsFor(scale, digits - 1));
  const own = scales.map((scale) => (scale !== 0 && Number.isFinite(scale) ? placesFor(scale) : undefined));
  const known = own.filter((decimals) => decimals !== undefined).sort((a, b) => a - b);
  const common = known[known.length >> 1] ?? digits;
  return own.map((decimals = common) => (decimals > common + 1 || decimals < common - 1 ? decimals : common));
}

/** A formatter for one column of numbers: common decimal places, unless these would hide a small value. */
export function columnFormatter(values: readonly number[]): (value: number) => string {
  const finite = values.filter(Number.isFinite);
  if (finite.every(Number.isInteger)) return (value) => formatNumber(value);
  const largest = finite.reduce((most, value) => (Number.isInteger(value) ? most : Math.max(most, Math.abs(value))), 0);
  const decimals = decimalsFor(largest, 4);
  return (value) => {
    const roundingError = Math.abs(value) < 1e-10 * largest;
    return formatAt(value, roundingError ? decimals : Math.max(decimals, decimalsFor(value, 2)));
  };
}

/** Formatted numbers with a true minus sign, infinity and powers of ten, for formats that have Unicode. */
export const typeset = (text: string): string =>
  text
    .replace(/(?<=\d)e(-?\d+)/g, (_, power: string) => `×10${[...power].map(superscript).join('')}`)
    .replaceAll('-', '−')
    .replaceAll('Inf', '∞');

/** A sentence whose negative numbers have a true minus sign. */
export const withMinusSigns = (text: string): string => text.replace(/(?<=[ (])-(?=[\d∞])/g, '−');

const superscript = (character: string): string => (character === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(character)]);
