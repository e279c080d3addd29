import { exponential } from './exponential';
import { at, get } from './heap';

/**
 * Quadrature of p = logistic(v + r Z) over the nodes ±z, for `n` cells, two at a time; `n` is even. `out` receives
 * five rows of `n`: the means of p, 1 − p, p', p'' and Z p'.
 */
export function mixLogits(out: usize, index: usize, root: usize, n: i32, nodes: usize, weights: usize, count: i32): void {
  const one = f64x2.splat(1);
  const limit = f64x2.splat(150);
  for (let i = 0; i < n; i += 2) {
    const odds = exponential(f64x2.max(f64x2.neg(limit), f64x2.min(limit, f64x2.neg(v128.load(at(index, i))))));
    const r = v128.load(at(root, i));
    let yes = f64x2.splat(0);
    let no = yes, slope = yes, bend = yes, spread = yes;
    for (let k = 0; k < count; k++) {
      const z = f64x2.splat(get(nodes, k));
      const w = f64x2.splat(get(weights, k));
      const shift = exponential(f64x2.min(limit, f64x2.mul(r, z)));
      const lowOdds = f64x2.mul(odds, shift);
      // One division serves both nodes.
      const highSum = f64x2.add(shift, odds);
      const lowSum = f64x2.add(one, lowOdds);
      const both = f64x2.div(one, f64x2.mul(highSum, lowSum));
      const overHigh = f64x2.mul(both, lowSum);
      const high = f64x2.mul(shift, overHigh);
      const notHigh = f64x2.mul(odds, overHigh);
      const low = f64x2.mul(both, highSum);
      const notLow = f64x2.mul(lowOdds, low);
      const highSlope = f64x2.mul(w, f64x2.mul(high, notHigh));
      const lowSlope = f64x2.mul(w, f64x2.mul(low, notLow));
      yes = f64x2.add(yes, f64x2.mul(w, f64x2.add(high, low)));
      no = f64x2.add(no, f64x2.mul(w, f64x2.add(notHigh, notLow)));
      slope = f64x2.add(slope, f64x2.add(highSlope, lowSlope));
      bend = f64x2.add(bend, f64x2.mul(highSlope, f64x2.sub(notHigh, high)));
      bend = f64x2.add(bend, f64x2.mul(lowSlope, f64x2.sub(notLow, low)));
      spread = f64x2.add(spread, f64x2.mul(z, f64x2.sub(highSlope, lowSlope)));
    }
    v128.store(at(out, i), yes);
    v128.store(at(out, n + i), no);
    v128.store(at(out, 2 * n + i), slope);
    v128.store(at(out, 3 * n + i), bend);
    v128.store(at(out, 4 * n + i), spread);
  }
}
