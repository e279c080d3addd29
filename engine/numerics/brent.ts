type Curve = (x: number) => number;

export interface ScalarSolution {
  readonly x: number;
  readonly value: number;
  readonly converged: boolean;
}

const MOST_STEPS = 500;
const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;

/** A local minimum inside the interval (Brent 1973, ch. 5). The ends themselves are never tried. */
export function brentMinimum(f: Curve, low: number, high: number, tolerance = 1e-10): ScalarSolution {
  const at = (x: number): { x: number; value: number } => ({ x, value: f(x) });
  let best = at(low + GOLDEN_SECTION * (high - low));
  let [second, third] = [best, best];
  let [step, stepBefore] = [0, 0];
  for (let count = 0; count < MOST_STEPS; count++) {
    const { x } = best;
    const middle = (low + high) / 2;
    const least = Math.sqrt(Number.EPSILON) * Math.abs(x) + tolerance / 3;
    if (Math.abs(x - middle) <= 2 * least - (high - low) / 2)
      return { ...best, converged: Number.isFinite(best.value) };
    const r = (x - second.x) * (best.value - third.value);
    const q = (x - third.x) * (best.value - second.value);
    const parabolic = ((x - second.x) * r - (x - third.x) * q) / (2 * (q - r));
    const shrinking = Math.abs(stepBefore) > least && Math.abs(parabolic) < Math.abs(stepBefore) / 2;
    if (shrinking && x + parabolic > low && x + parabolic < high) {
      [stepBefore, step] = [step, parabolic];
      if (Math.min(x + step - low, high - x - step) < 2 * least) step = x < middle ? least : -least;
    } else {
      stepBefore = (x < middle ? high : low) - x;
      step = GOLDEN_SECTION * stepBefore;
    }
    const next = at(x + (Math.abs(step) >= least ? step : step > 0 ? least : -least));
    if (next.value <= best.value) {
      [low, high] = next.x < x ? [low, x] : [x, high];
      [best, second, third] = [next, best, second];
    } else {
      [low, high] = next.x < x ? [next.x, high] : [low, next.x];
      if (next.value <= second.value || second === best) [second, third] = [next, second];
      else if (next.value <= third.value || third === best || third === second) third = next;
    }
  }
  return { ...best, converged: false };
}

/** A zero between two points (Brent 1973, ch. 4); undefined when f has the same sign at both. */
export function brentRoot(f: Curve, low: number, high: number, tolerance = 1e-12): ScalarSolution | undefined {
  let [a, b, fa, fb] = [low, high, f(low), f(high)];
  if (!(Math.sign(fa) * Math.sign(fb) <= 0)) return undefined;
  let [c, fc, step, stepBefore] = [a, fa, b - a, b - a];
  for (let count = 0; count < MOST_STEPS && !Number.isNaN(fb); count++) {
    if (Math.sign(fb) === Math.sign(fc)) [c, fc, step, stepBefore] = [a, fa, b - a, b - a];
    if (Math.abs(fc) < Math.abs(fb)) [a, b, c, fa, fb, fc] = [b, c, b, fb, fc, fb];
    const least = 2 * Number.EPSILON * Math.abs(b) + tolerance / 2;
    const half = (c - b) / 2;
    if (Math.abs(half) <= least || fb === 0) return { x: b, value: fb, converged: true };
    const [s, q, r] = [fb / fa, fa / fc, fb / fc];
    const interpolated =
      a === c
        ? (2 * half * s) / (s - 1)
        : (-s * (2 * half * q * (q - r) - (b - a) * (r - 1))) / ((q - 1) * (r - 1) * (s - 1));
    const limit = Math.min(1.5 * Math.abs(half) - least / 2, Math.abs(stepBefore) / 2);
    const trusted = Math.abs(stepBefore) >= least && Math.abs(fa) > Math.abs(fb) && interpolated * half > 0;
    [stepBefore, step] = trusted && Math.abs(interpolated) < limit ? [step, interpolated] : [half, half];
    [a, fa] = [b, fb];
    b += Math.abs(step) > least ? step : Math.sign(half) * least;
    fb = f(b);
  }
  return { x: b, value: fb, converged: false };
}
