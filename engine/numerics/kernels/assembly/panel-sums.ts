import { at, get, set } from './heap';

/** Adds to `sums` the total weight, and the weighted sum and sum of squares of x - origin. `weights` may be 0 for none. */
export function addShiftedMoments(sums: usize, x: usize, weights: usize, n: i32, origin: f64): void {
  let total: f64 = 0, first: f64 = 0, second: f64 = 0;
  for (let i = 0; i < n; i++) {
    const weight = weights ? get(weights, i) : 1.0;
    const gap = get(x, i) - origin;
    total += weight;
    first += weight * gap;
    second += weight * gap * gap;
  }
  set(sums, 0, get(sums, 0) + total);
  set(sums, 1, get(sums, 1) + first);
  set(sums, 2, get(sums, 2) + second);
}

/**
 * Correlates unit i with each earlier unit over their common periods, and adds to `sums` the number of pairs, their
 * correlations, and those times the root of the periods. `products` holds i's inner product with each. `moments` has
 * a pair (value, square) for each unit and period, zero where `seen` is; `totals` has each unit's sum of them.
 * A unit's sums over the common periods are its totals less the periods that the other lacks, listed in `gaps`.
 */
export function addPairCorrelations(
  sums: usize, i: i32, width: i32, products: usize, moments: usize, seen: usize, totals: usize, floors: usize,
  gapStarts: usize, gaps: usize, roots: usize,
): void {
  const firstGap = gaps + 4 * load<u32>(gapStarts + 4 * i), lastGap = gaps + 4 * load<u32>(gapStarts + 4 * i, 4);
  const ownMoments = at(moments, 2 * i * width), ownSeen = seen + 4 * i * width;
  const ownTotals = v128.load(at(totals, 2 * i)), ownFloor = f64x2.splat(get(floors, i));
  let pairs: f64 = 0, correlations: f64 = 0, weighted: f64 = 0;
  for (let j = 0, gap = gaps; j < i; j++) {
    let common = width - <i32>((lastGap - firstGap) >> 2), ofI = ownTotals, ofJ = v128.load(at(totals, 2 * j));
    for (const end = gaps + 4 * load<u32>(gapStarts + 4 * j, 4); gap < end; gap += 4) {
      const period = load<u32>(gap);
      common -= load<i32>(ownSeen + 4 * period);
      ofI = f64x2.sub(ofI, v128.load(ownMoments + 16 * period));
    }
    const otherMoments = at(moments, 2 * j * width);
    for (let own = firstGap; own < lastGap; own += 4) ofJ = f64x2.sub(ofJ, v128.load(otherMoments + 16 * load<u32>(own)));
    const count = f64x2.splat(<f64>common), firsts = i64x2.shuffle(ofI, ofJ, 0, 2);
    const spreads = f64x2.sub(f64x2.mul(count, i64x2.shuffle(ofI, ofJ, 1, 3)), f64x2.mul(firsts, firsts));
    const least = f64x2.mul(count, f64x2.replace_lane(ownFloor, 1, get(floors, j)));
    if (common < 2 || v128.any_true(f64x2.le(spreads, least))) continue;
    const covariance = <f64>common * get(products, j) - f64x2.extract_lane(firsts, 0) * f64x2.extract_lane(firsts, 1);
    const correlation = covariance / sqrt(f64x2.extract_lane(spreads, 0) * f64x2.extract_lane(spreads, 1));
    pairs += 1;
    correlations += correlation;
    weighted += get(roots, common) * correlation;
  }
  set(sums, 0, get(sums, 0) + pairs);
  set(sums, 1, get(sums, 1) + correlations);
  set(sums, 2, get(sums, 2) + weighted);
}
