// The pairs in the ADMM of fusion.ts, in the order (0, 1), (0, 2), ..., (1, 2), ... Each keeps its z and the share of it
// that was shrunk away, so v = (1 - share) z, and the step for v and u is z ← share z + θ̄_i - θ̄_j. Where the penalty is
// flat the share is 0 and the pair pulls on nothing, so only the close pairs are listed and visited.
import { at, get, getInteger, set, setInteger } from './heap';

/** The head of the pairs' state. */
@unmanaged
class Pairs {
  units!: i32; width!: i32; z!: usize; shares!: usize;
  /** Each ‖v‖, or infinity for a pair that is not listed. */
  sizes!: usize;
  /** For each unit, how many later units it is listed with; and which, from the place of its first pair. */
  counts!: usize; partners!: usize;
}

const HEADER = 4;

function pairCount(units: i32): i32 {
  return (units * (units - 1)) / 2;
}

/** The doubles that the pairs' state takes. `width` is even, and so is this. */
export function fusionPairsRoom(units: i32, width: i32): i32 {
  return HEADER + pairCount(units) * (width + 2) + ((units + pairCount(units) + 3) >> 2) * 2;
}

/** Lays the state out in cleared memory with no pair listed, and returns the address of the sizes. */
export function openFusionPairs(state: usize, units: i32, width: i32): usize {
  const p = changetype<Pairs>(state), count = pairCount(units);
  p.units = units; p.width = width; p.z = at(state, HEADER); p.shares = at(p.z, count * width); p.sizes = at(p.shares, count);
  p.counts = at(p.sizes, count); p.partners = p.counts + (usize(units) << 2);
  for (let pair = 0; pair < count; pair++) set(p.sizes, pair, Infinity);
  return p.sizes;
}

function squaredDistance(x: usize, y: usize, width: i32): f64 {
  let squares = f64x2.splat(0);
  for (let b: usize = 0, end = usize(width) << 3; b < end; b += 16) {
    const gap = f64x2.sub(v128.load(x + b), v128.load(y + b));
    squares = f64x2.add(squares, f64x2.mul(gap, gap));
  }
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/** How far the unit that has moved most lies from its `anchor`. */
export function largestMove(ahead: usize, anchor: usize, units: i32, width: i32): f64 {
  let most: f64 = 0;
  for (let i = 0; i < units; i++) {
    const squares = squaredDistance(at(ahead, i * width), at(anchor, i * width), width);
    if (squares > most) most = squares;
  }
  return sqrt(most);
}

/** Lists the pairs that were shrunk, or within `reach`, at the last step, which was taken at `ahead`. */
export function listClosePairs(state: usize, ahead: usize, reach: f64): void {
  const p = changetype<Pairs>(state), units = p.units, width = p.width, sizes = p.sizes;
  for (let i = 0, pair = 0; i < units; i++) {
    const start = pair;
    let count = 0;
    for (let j = i + 1; j < units; j++, pair++) {
      const distance = sqrt(squaredDistance(at(ahead, i * width), at(ahead, j * width), width));
      const size = get(sizes, pair) === Infinity ? distance : get(sizes, pair);
      const close = get(p.shares, pair) > 0 || size <= reach || distance <= reach;
      set(sizes, pair, close ? size : Infinity);
      if (close) setInteger(p.partners, start + count++, j);
    }
    setInteger(p.counts, i, count);
  }
}

/**
 * Shrinks the listed differences, and takes A'γ(z - v) from `right`. `carried` is the last γ over this one. The penalty's
 * slope is min(λ, (aλ - ‖v‖)+ / (a - 1)), or λ when `a` is 0.
 */
export function shrinkDifferences(
  state: usize, ahead: usize, right: usize, lambda: f64, a: f64, weight: f64, gamma: f64, carried: f64,
): void {
  const p = changetype<Pairs>(state), units = p.units, stride = usize(p.width) << 3;
  const pull = weight / gamma, bend = f64x2.splat(a === 0 ? 0 : pull / (a - 1)), most = f64x2.splat(pull * lambda);
  const top = a === 0 ? most : f64x2.mul(bend, f64x2.splat(a * lambda));
  const zero = f64x2.splat(0), one = f64x2.splat(1);
  for (let i = 0, start = 0; i < units; start += units - 1 - i, i++) {
    const own = ahead + usize(i) * stride, ownRight = right + usize(i) * stride;
    const partners = p.partners + (usize(start) << 2), count = getInteger(p.counts, i);
    // These three are indexed by the later unit.
    const zs = p.z + usize(start - i - 1) * stride, shares = at(p.shares, start - i - 1), sizes = at(p.sizes, start - i - 1);
    // Two pairs go at a time, one to a lane. A last odd one takes both lanes, which then agree.
    for (let k = 0; k < count; k += 2) {
      const j = getInteger(partners, k), l = getInteger(partners, min(k + 1, count - 1));
      const zJ = zs + usize(j) * stride, zL = zs + usize(l) * stride;
      const aheadJ = ahead + usize(j) * stride, aheadL = ahead + usize(l) * stride;
      const keptJ = f64x2.splat(carried * get(shares, j)), keptL = f64x2.splat(carried * get(shares, l));
      let squaresJ = zero, squaresL = zero;
      for (let b: usize = 0; b < stride; b += 16) {
        const mine = v128.load(own + b);
        const nextJ = f64x2.add(f64x2.mul(keptJ, v128.load(zJ + b)), f64x2.sub(mine, v128.load(aheadJ + b)));
        const nextL = f64x2.add(f64x2.mul(keptL, v128.load(zL + b)), f64x2.sub(mine, v128.load(aheadL + b)));
        v128.store(zJ + b, nextJ);
        v128.store(zL + b, nextL);
        squaresJ = f64x2.add(squaresJ, f64x2.mul(nextJ, nextJ));
        squaresL = f64x2.add(squaresL, f64x2.mul(nextL, nextL));
      }
      const size = f64x2.sqrt(f64x2.add(v128.shuffle<f64>(squaresJ, squaresL, 0, 2), v128.shuffle<f64>(squaresJ, squaresL, 1, 3)));
      const before = f64x2.replace_lane(f64x2.splat(get(sizes, j)), 1, get(sizes, l));
      const cut = f64x2.pmin(f64x2.pmax(f64x2.sub(top, f64x2.mul(bend, before)), zero), most);
      // At 0 / 0, pmin keeps its first argument.
      const left = f64x2.pmax(f64x2.sub(size, cut), zero), share = f64x2.pmin(one, f64x2.div(cut, size));
      set(sizes, j, f64x2.extract_lane(left, 0)); set(sizes, l, f64x2.extract_lane(left, 1));
      set(shares, j, f64x2.extract_lane(share, 0)); set(shares, l, f64x2.extract_lane(share, 1));
    }
    for (let k = 0; k < count; k += 2) {
      const j = getInteger(partners, k), l = getInteger(partners, min(k + 1, count - 1));
      const zJ = zs + usize(j) * stride, zL = zs + usize(l) * stride;
      const rightJ = right + usize(j) * stride, rightL = right + usize(l) * stride;
      const weightJ = f64x2.splat(gamma * get(shares, j)), weightL = f64x2.splat(j === l ? 0 : gamma * get(shares, l));
      for (let b: usize = 0; b < stride; b += 16) {
        const forceJ = f64x2.mul(weightJ, v128.load(zJ + b)), forceL = f64x2.mul(weightL, v128.load(zL + b));
        v128.store(rightJ + b, f64x2.add(v128.load(rightJ + b), forceJ));
        v128.store(rightL + b, f64x2.add(v128.load(rightL + b), forceL));
        v128.store(ownRight + b, f64x2.sub(v128.load(ownRight + b), f64x2.add(forceJ, forceL)));
      }
    }
  }
}

/** Whether the sum of squares of θ_i - θ_j - v over all pairs is below `bound`. */
export function differencesSettled(state: usize, theta: usize, ahead: usize, bound: f64): bool {
  const p = changetype<Pairs>(state), units = p.units, width = p.width;
  let squares: f64 = 0;
  for (let i = 0, pair = 0; i < units && squares < bound; i++) {
    for (let j = i + 1; j < units; j++, pair++) {
      const listed = get(p.sizes, pair) !== Infinity, kept = 1 - get(p.shares, pair);
      for (let b = 0; b < width; b++) {
        const v = listed ? kept * get(p.z, pair * width + b) : get(ahead, i * width + b) - get(ahead, j * width + b);
        const gap = get(theta, i * width + b) - get(theta, j * width + b) - v;
        squares += gap * gap;
      }
    }
  }
  return squares < bound;
}
