import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import gammainc from '@stdlib/math-base-special-gammainc';
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import gammaln from '@stdlib/math-base-special-gammaln';
import fInverse from '@stdlib/stats-base-dists-f-quantile';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import tInverse from '@stdlib/stats-base-dists-t-quantile';

// Tails are computed directly, never as 1 - cdf, so that small p-values keep their digits.

export const logGamma = (x: number): number => gammaln(x);

export const normalDensity = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
export const normalCdf = (x: number): number => 0.5 * erfc(-x * Math.SQRT1_2);
export const normalQuantile = (p: number): number => -Math.SQRT2 * erfcinv(2 * p);

/** Past this many degrees of freedom, t is normal to nine digits and the beta function loses more than that. */
const NORMAL_DF = 1e10;

/** P(|T| > |t|); an infinite `df` gives the normal. */
export function twoSidedP(t: number, df = Infinity): number {
  if (df > NORMAL_DF || !Number.isFinite(t)) return 2 * normalCdf(-Math.abs(t));
  const square = t * t;
  return square < df
    ? betainc(square / (df + square), 0.5, df / 2, true, true)
    : betainc(df / (df + square), df / 2, 0.5);
}

export const tCdf = (t: number, df: number): number => (t < 0 ? twoSidedP(t, df) / 2 : 1 - twoSidedP(t, df) / 2);
export const tQuantile = (p: number, df: number): number => (df > NORMAL_DF ? normalQuantile(p) : tInverse(p, df));

/** The multiple of the standard error that gives a two-sided interval. */
export const criticalValue = (level: number, df = Infinity): number => -tQuantile((1 - level) / 2, df);

/** P(X > x). */
export const chiSquareTail = (x: number, df: number): number => (x <= 0 ? 1 : gammainc(x / 2, df / 2, true, true));
export const chiSquareQuantile = (p: number, df: number): number => 2 * gammaincinv(p, df / 2);

/** P(F > f). */
export function fTail(f: number, df1: number, df2: number): number {
  if (f <= 0) return 1;
  return df2 > NORMAL_DF ? chiSquareTail(f * df1, df1) : betainc(df2 / (df2 + df1 * f), df2 / 2, df1 / 2);
}

export const fQuantile = (p: number, df1: number, df2: number): number =>
  df2 > NORMAL_DF ? chiSquareQuantile(p, df1) / df1 : fInverse(p, df1, df2);

/** P(X > x) for the noncentral chi-square: a Poisson mixture of central ones. */
export function noncentralChiSquareTail(x: number, df: number, noncentrality: number): number {
  const rate = noncentrality / 2;
  if (rate === 0) return chiSquareTail(x, df);
  const reach = 9 * Math.sqrt(rate) + 20;
  const first = Math.max(0, Math.floor(rate - reach));
  const poisson = (count: number, mean: number): number =>
    Math.exp(count * Math.log(mean) - mean - logGamma(count + 1));
  let tail = 0;
  // Two more degrees of freedom add one Poisson term to the central tail.
  for (let j = first, central = chiSquareTail(x, df + 2 * j); j <= rate + reach; j++) {
    tail += poisson(j, rate) * central;
    if (x > 0) central += poisson(df / 2 + j, x / 2);
  }
  return tail;
}

export const logistic = (index: number): number => 1 / (1 + Math.exp(-index));
