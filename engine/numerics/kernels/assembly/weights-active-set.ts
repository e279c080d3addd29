/* eslint-disable @typescript-eslint/no-namespace -- A function exported from the top level would become a kernel. */
import { at, get, getInteger, reserve, set, setInteger } from './heap';
import { dot } from './vector';
import { Support } from './weights-support';

// Both are slopes along a column of unit length, as shares of the size of the fit.
const IMPROVES: f64 = 1e-14;
const FLAT: f64 = 1e-11;
/** From this many columns, each full pricing keeps a shortlist, which is worked through before the next. */
const MANY: i32 = 256;

/** Minimises ‖A u - target‖² + ridge ‖u‖² over u ≥ 0 by the method of Lawson and Hanson. */
export namespace ActiveSet {
  export const UNIQUE = 0;
  export const TIED = 1;
  /** A ridge wants more columns than there are rows, where the dual problem is the smaller. */
  export const CROWDED = 2;
  export const STALLED = 3;

  // Column j of A is `rows` entries from j x rows. Its length includes its ridge row.
  let columns: usize = 0, lengths: usize = 0, weights: usize = 0, slopes: usize = 0;
  let count: i32 = 0, rows: i32 = 0;
  let shortlist: usize = 0, listed: i32 = 0;

  /** Moves towards the support's least-squares solution, dropping each weight that reaches zero on the way. */
  function descend(): void {
    while (true) {
      Support.solve();
      let step: f64 = Infinity, blocking = -1;
      for (let place = 0; place < Support.size; place++) {
        const wanted = get(Support.solution, place), weight = get(weights, Support.member(place));
        if (wanted > 0) continue;
        const reach = weight > 0 ? weight / (weight - wanted) : 0;
        if (reach >= step) continue;
        step = reach;
        blocking = place;
      }
      for (let place = 0; place < Support.size; place++) {
        const wanted = get(Support.solution, place), weight = get(weights, Support.member(place));
        set(weights, Support.member(place), blocking < 0 ? wanted : weight + step * (wanted - weight));
      }
      if (blocking < 0) return;
      set(weights, Support.member(blocking), 0);
      Support.remove(blocking);
    }
  }

  /** Fills `slopes` for the columns out of use, and returns the steepest, or -1 when all are in use. */
  function steepest(): i32 {
    let best = -1, highest: f64 = -Infinity;
    for (let j = 0; j < count; j++) {
      if (get(weights, j) > 0 || get(lengths, j) === 0) continue;
      const slope = dot(at(columns, j * rows), Support.residual, rows) / get(lengths, j);
      set(slopes, j, slope);
      if (slope <= highest) continue;
      highest = slope;
      best = j;
    }
    return best;
  }

  /** Lists the steepest of each run of columns. The steepest overall tend to be alike, and so of less use. */
  function fillShortlist(): void {
    const run = i32(sqrt(f64(count)) / 3);
    listed = 0;
    for (let first = 0; first < count; first += run) {
      let best = -1, highest: f64 = 0;
      for (let j = first; j < min(count, first + run); j++) {
        if (get(weights, j) > 0 || get(lengths, j) === 0 || get(slopes, j) <= highest) continue;
        highest = get(slopes, j);
        best = j;
      }
      if (best >= 0) setInteger(shortlist, listed++, best);
    }
  }

  /** Brings in the steepest column of the shortlist. False when none clearly helps; full pricing then decides. */
  function enterListed(): bool {
    let best = -1, highest: f64 = 0, size: f64 = 0;
    for (let k = 0; k < listed; k++) {
      const j = getInteger(shortlist, k);
      if (get(weights, j) > 0) continue;
      const slope = dot(at(columns, j * rows), Support.residual, rows) / get(lengths, j);
      if (slope <= highest) continue;
      highest = slope;
      best = j;
    }
    if (best < 0) return false;
    for (let place = 0; place < Support.size; place++) size += get(weights, Support.member(place)) * get(lengths, Support.member(place));
    if (highest <= FLAT * size || !enter(best)) return false;
    Support.solve();
    if (get(Support.solution, Support.size - 1) > 0) return true;
    Support.remove(Support.size - 1);
    return false;
  }

  function enter(j: i32): bool {
    return Support.add(at(columns, j * rows), j, get(lengths, j));
  }

  /** In place, from the non-negative `start`. Returns how it ended. */
  export function solve(a: usize, norms: usize, target: usize, n: i32, m: i32, ridge: f64, start: usize): i32 {
    columns = a;
    lengths = norms;
    weights = start;
    count = n;
    rows = m;
    let positive = 0;
    for (let j = 0; j < count; j++) positive += i32(get(weights, j) > 0);
    if (positive > rows && ridge > 0) return CROWDED;
    const capacity = min(count, rows + 1);
    slopes = reserve(count);
    shortlist = reserve(count);
    listed = 0;
    Support.reset(target, rows, capacity, ridge);
    for (let j = 0; j < count; j++) if (get(weights, j) > 0 && (positive > rows || !enter(j))) set(weights, j, 0);
    for (let round = 0; round < 100 + 30 * capacity; round++) {
      descend();
      for (let taken = 0; taken < listed && Support.size < capacity && enterListed(); taken++) descend();
      const best = steepest();
      if (best < 0) return UNIQUE;
      if (count >= MANY) fillShortlist();
      // Rounding errors in the residual are proportional to this.
      const size = dot(weights, lengths, count);
      if (get(slopes, best) > IMPROVES * size) {
        if (Support.size === capacity || !enter(best)) return ridge > 0 ? CROWDED : TIED;
        Support.solve();
        // Only rounding can give the entering column a weight that is not positive.
        if (get(Support.solution, Support.size - 1) > 0) continue;
      }
      return ridge === 0 && get(slopes, best) >= -FLAT * size ? TIED : UNIQUE;
    }
    return STALLED;
  }

  /** After ending `TIED`: lists the columns that some minimiser may use, and returns their number. */
  export function listTied(tied: usize): i32 {
    const floor = -FLAT * dot(weights, lengths, count);
    let found = 0;
    for (let j = 0; j < count; j++) {
      if (get(weights, j) > 0 || (get(lengths, j) > 0 && get(slopes, j) >= floor)) setInteger(tied, found++, j);
    }
    return found;
  }
}
