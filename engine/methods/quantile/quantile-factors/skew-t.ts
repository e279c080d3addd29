import { brentRoot } from '../../../numerics/brent';
import { logGamma, tCdf } from '../../../numerics/distributions';
import { nelderMead } from '../../../numerics/nelder-mead';
import { dot, mean, tabulate } from '../../../numerics/vector';

/** Azzalini and Capitanio (2003). */
export interface SkewT {
  readonly location: number;
  readonly scale: number;
  readonly slant: number;
  readonly df: number;
}

export function skewTDensity({ location, scale, slant, df }: SkewT, value: number): number {
  const z = (value - location) / scale;
  const logT = logGamma((df + 1) / 2) - logGamma(df / 2) - ((df + 1) / 2) * Math.log1p((z * z) / df);
  const tilt = tCdf(slant * z * Math.sqrt((df + 1) / (df + z * z)), df + 1);
  return (2 * Math.exp(logT) * tilt) / (scale * Math.sqrt(df * Math.PI));
}

const PANELS = 48;

/** The distribution function is Student's less a wedge of the spherical bivariate t, here by Simpson's rule. */
export function standardQuantiles(slant: number, df: number, shares: readonly number[]): number[] {
  const step = Math.asinh(slant) / PANELS;
  const nodes = tabulate(PANELS + 1, (k) => Math.cosh(k * step));
  const weights = nodes.map((node, k) => ((k % PANELS === 0 ? 1 : k % 2 ? 4 : 2) * step) / (3 * Math.PI * node));
  const cdf = (z: number): number => {
    let wedge = 0;
    for (let k = 0; k <= PANELS; k++) wedge += weights[k] * (1 + (z * nodes[k]) ** 2 / df) ** (-df / 2);
    return tCdf(z, df) - wedge;
  };
  return shares.map((share) => Math.sinh(brentRoot((u) => cdf(Math.sinh(u)) - share, -5, 5, 1e-10)!.x));
}

/**
 * Least squares on ascending quantiles, with the slant within ±27 and 1 to 1,000 degrees of freedom. Location and scale
 * are a regression, so only the shape is searched. Undefined when the quantiles coincide.
 */
export function fitSkewT(shares: readonly number[], quantiles: readonly number[]): SkewT | undefined {
  const [centre, width] = [mean(quantiles), quantiles.at(-1)! - quantiles[0]];
  if (!(width > 1e-12 * Math.abs(centre))) return undefined;
  const target = quantiles.map((value) => (value - centre) / width);
  const fitShape = ([a, b]: Float64Array): SkewT & { miss: number } => {
    const [slant, df] = [Math.sinh(4 * Math.sin(a)), 1 / (0.001 + 0.999 * Math.sin(b) ** 2)];
    const standard = standardQuantiles(slant, df, shares);
    const centred = standard.map((z) => z - mean(standard));
    const slope = dot(centred, target) / dot(centred, centred);
    const misses = target.map((value, k) => value - slope * centred[k]);
    const scale = slope * width;
    return { location: centre - scale * mean(standard), scale, slant, df, miss: dot(misses, misses) };
  };
  return fitShape(
    nelderMead((shape) => fitShape(shape).miss, [0, 0.4], { edge: 0.15, evaluations: 250, target: 1e-13 }).point,
  );
}
