// The simplex method of Barrodale and Roberts for quantile regression, on the inverse of the basis alone.
// A slot of the basis holds a row that is fitted exactly or, as -1, pins its own coefficient where it started.
import { at, clear, get, getInteger, mark, release, reserve, set, setInteger } from './heap';
import { addScaled, dot, scaleInto } from './vector';

/** Solving a hair below the quantile picks the lowest of equally good fits, whatever the start. */
const TILT = 1e-10;
const NEGLIGIBLE = 1e-10;

let x: usize = 0, lengths: usize = 0, basis: usize = 0, n = 0, p = 0, tau: f64 = 0;
/** Row k moves the fit at slot k by one and at the other slots not at all. */
let edges: usize = 0;
/** Signs are 0 for rows that are absent or in the basis. */
let residuals: usize = 0, signs: usize = 0;
/** X'score over the rows outside the basis, and X times the current edge. */
let gradient: usize = 0, moves: usize = 0;
let row: usize = 0, pivots: usize = 0, closed: usize = 0;
/** The rows that a step carries through zero, as a heap with the last to cross on top. */
let crossers: usize = 0, times: usize = 0, crossings = 0;

function score(sign: f64): f64 {
  return sign * 0.5 + abs(sign) * (tau - 0.5);
}

/** About the length of X times edge k, whatever the units of the columns. */
function edgeSize(k: i32): f64 {
  let total: f64 = 0;
  for (let j = 0; j < p; j++) total += abs(get(edges, k * p + j)) * get(lengths, j);
  return total;
}

function express(i: i32): void {
  for (let j = 0; j < p; j++) set(row, j, get(x, j * n + i));
  for (let k = 0; k < p; k++) set(pivots, k, dot(at(edges, k * p), row, p));
}

/** Puts row i, just expressed, into slot k. */
function exchange(k: i32, i: i32): void {
  const edge = at(edges, k * p);
  scaleInto(edge, 1 / get(pivots, k), edge, p);
  for (let l = 0; l < p; l++) if (l !== k) addScaled(at(edges, l * p), -get(pivots, l), edge, p);
  setInteger(basis, k, i);
}

/** Builds the inverse afresh from those rows of the basis that are present and independent. */
function factorize(y: usize): void {
  clear(edges, p * p);
  for (let k = 0; k < p; k++) {
    set(edges, k * p + k, 1);
    setInteger(closed, k, getInteger(basis, k));
    setInteger(basis, k, -1);
  }
  for (let l = 0; l < p; l++) {
    const i = getInteger(closed, l);
    if (i < 0 || i >= n || isNaN(get(y, i))) continue;
    express(i);
    let slot = -1, best = 0.01 * NEGLIGIBLE;
    for (let k = 0; k < p; k++) {
      if (getInteger(basis, k) >= 0 || get(pivots, k) === 0) continue;
      const size = abs(get(pivots, k)) / edgeSize(k);
      if (size > best) {
        best = size;
        slot = k;
      }
    }
    if (slot >= 0) exchange(slot, i);
  }
}

/** Moves the coefficients to the vertex of the basis, with one step of refinement, and takes exact residuals. */
function moveToVertex(y: usize, coefficients: usize): void {
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < p; k++) {
      const i = getInteger(basis, k);
      let miss = i < 0 ? 0 : get(y, i);
      if (i >= 0) for (let j = 0; j < p; j++) miss -= get(x, j * n + i) * get(coefficients, j);
      set(pivots, k, miss);
    }
    for (let k = 0; k < p; k++) addScaled(coefficients, get(pivots, k), at(edges, k * p), p);
  }
  memory.copy(residuals, y, usize(n) << 3);
  for (let j = 0; j < p; j++) addScaled(residuals, -get(coefficients, j), at(x, j * n), n);
}

/** Parts tied residuals by a fixed, irregular amount, so that every pivot gains and none can cycle. */
function perturb(share: f64): void {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const size = abs(get(residuals, i));
    total += select<f64>(size, 0, !isNaN(size));
  }
  const unit = (share * (total > 0 ? total / n : 1)) / 2147483648.0;
  for (let i = 0; i < n; i++) {
    let hash = (i + 1) * 0x2c1b3c6d;
    hash = (hash ^ (hash >>> 15)) * 0x297a2d39;
    const r = get(residuals, i) + unit * f64(hash ^ (hash >>> 14));
    set(residuals, i, r);
    set(signs, i, f64(i32(r >= 0) - i32(r < 0)));
  }
  for (let k = 0; k < p; k++) if (getInteger(basis, k) >= 0) set(signs, getInteger(basis, k), 0);
  for (let i = 0; i < n; i++) set(moves, i, score(get(signs, i)));
  for (let j = 0; j < p; j++) set(gradient, j, dot(at(x, j * n), moves, n));
}

function changeSign(i: i32, sign: f64): void {
  const change = score(sign) - score(get(signs, i));
  for (let j = 0; j < p; j++) set(gradient, j, get(gradient, j) + change * get(x, j * n + i));
  set(signs, i, sign);
}

function place(spot: i32, i: i32, time: f64): void {
  setInteger(crossers, spot, i);
  set(times, spot, time);
}

function push(i: i32, time: f64): void {
  let spot = crossings++;
  for (let parent = (spot - 1) >> 1; spot > 0 && get(times, parent) < time; spot = parent, parent = (spot - 1) >> 1) {
    place(spot, getInteger(crossers, parent), get(times, parent));
  }
  place(spot, i, time);
}

function pop(): void {
  const time = get(times, --crossings);
  let spot = 0;
  for (let child = 1; child < crossings; spot = child, child = 2 * spot + 1) {
    if (child + 1 < crossings && get(times, child + 1) > get(times, child)) child++;
    if (get(times, child) <= time) break;
    place(spot, getInteger(crossers, child), get(times, child));
  }
  place(spot, getInteger(crossers, crossings), time);
}

/** The weighted median along the edge: the row whose crossing uses up the `fall` of the loss, or -1. One pass. */
function findCrossing(fall: f64, least: f64): i32 {
  let total: f64 = 0, latest = Infinity;
  const r = residuals, z = moves, s = signs;
  crossings = 0;
  for (let i = 0, end = n; i < end; i++) {
    const sign = get(s, i), speed = sign * get(z, i), distance = sign * get(r, i);
    if (!(distance < latest * speed) || speed <= least) continue;
    push(i, distance / speed);
    total += speed;
    if (total < fall) continue;
    while (crossings > 1 && total - abs(get(z, getInteger(crossers, 0))) >= fall) {
      total -= abs(get(z, getInteger(crossers, 0)));
      pop();
    }
    latest = get(times, 0);
  }
  return crossings > 0 ? getInteger(crossers, 0) : -1;
}

/** Follows edge k to its least loss. False if the edge is flat or, for a collinear column, goes nowhere. */
function follow(k: i32): bool {
  const edge = at(edges, k * p), leaving = getInteger(basis, k), size = edgeSize(k);
  const pull = dot(edge, gradient, p);
  const way: f64 = pull > (leaving < 0 ? 0 : 0.5 - tau) ? 1 : -1;
  const fall = way * pull - (leaving < 0 ? 0 : way > 0 ? 1 - tau : tau);
  if (leaving >= 0 && fall <= 1e-14 * size * sqrt(f64(n))) return false;
  scaleInto(moves, way * get(edge, 0), x, n);
  for (let j = 1; j < p; j++) addScaled(moves, way * get(edge, j), at(x, j * n), n);
  const entering = findCrossing(fall, (leaving < 0 ? 1 : 0.1) * NEGLIGIBLE * size);
  if (entering < 0) return false;
  const step = max(0, get(residuals, entering) / get(moves, entering));
  addScaled(residuals, -step, moves, n);
  for (let c = 1; c < crossings; c++) changeSign(getInteger(crossers, c), -get(signs, getInteger(crossers, c)));
  changeSign(entering, 0);
  if (leaving >= 0) {
    changeSign(leaving, -way);
    set(residuals, leaving, -way * step);
  }
  express(entering);
  exchange(k, entering);
  return true;
}

function steepestEdge(): i32 {
  let slot = -1, steepest: f64 = 0;
  for (let k = 0; k < p; k++) {
    if (getInteger(basis, k) < 0 || getInteger(closed, k)) continue;
    const pull = dot(at(edges, k * p), gradient, p);
    const fall = max(pull - (1 - tau), -pull - tau);
    if (fall <= 0) continue;
    const rate = fall / edgeSize(k);
    if (rate > steepest) {
      steepest = rate;
      slot = k;
    }
  }
  return slot;
}

/** The number of pivots, or -1 if there were too many. */
function descend(): i32 {
  let count = 0;
  for (let k = 0; k < p; k++) if (getInteger(basis, k) < 0 && follow(k)) count++;
  clear(closed, p);
  for (let k = steepestEdge(); k >= 0; k = steepestEdge()) {
    if (!follow(k)) setInteger(closed, k, 1);
    else if (++count > 1000 + 200 * p + n) return -1;
    else clear(closed, p);
  }
  return count;
}

/**
 * Fits `y` (NaN where absent) on the columns of `design`, of lengths `columnLengths`, from the basis `rows` and the
 * `coefficients`; both are updated. Writes the summed loss to `lossOut`, and says whether the duality gap closed.
 */
export function quantileSimplex(
  design: usize, columnLengths: usize, y: usize, height: i32, width: i32, quantile: f64,
  rows: usize, coefficients: usize, residualsOut: usize, scoresOut: usize, lossOut: usize,
): i32 {
  const marked = mark();
  x = design; lengths = columnLengths; basis = rows; n = height; p = width; residuals = residualsOut;
  tau = quantile - TILT * min(quantile, 1 - quantile);
  edges = reserve(p * p); gradient = reserve(p); row = reserve(p); pivots = reserve(p); closed = reserve(p);
  signs = reserve(n); moves = reserve(n); crossers = reserve(n); times = reserve(n);
  factorize(y);
  moveToVertex(y, coefficients);
  let loss: f64 = 0, proved = false;
  for (let round = 0, share = 1e-10; round < 6 && !proved; round++, share *= round < 3 ? 0.01 : 3) {
    perturb(share);
    const count = descend();
    if (count > 2 * p) factorize(y);
    moveToVertex(y, coefficients);
    // The signs are dual feasible, so the loss can exceed the least only by the residuals that contradict them.
    let gap: f64 = 0, size: f64 = 0;
    loss = 0;
    for (let i = 0; i < n; i++) {
      const r = get(residuals, i), sign = get(signs, i);
      if (sign === 0) continue;
      loss += 0.5 * abs(r) + (quantile - 0.5) * r;
      gap += abs(r) - sign * r;
      size += abs(get(y, i));
    }
    proved = count >= 0 && gap <= 1e-11 * loss + (round < 2 ? 1e-14 : 1e-12) * size;
  }
  if (scoresOut) for (let i = 0; i < n; i++) set(scoresOut, i, score(get(signs, i)));
  for (let k = 0; k < p; k++) {
    const i = getInteger(basis, k);
    if (i < 0) continue;
    set(residuals, i, 0);
    if (scoresOut) set(scoresOut, i, -dot(at(edges, k * p), gradient, p));
  }
  release(marked);
  set(lossOut, 0, loss);
  return i32(proved);
}
