/* eslint-disable @typescript-eslint/no-namespace -- A function exported from the top level would become a kernel. */
import { at, copy, get, getInteger, reserve, reserveZeros, set, setInteger } from './heap';
import { addScaled, dot, scaleInto } from './vector';

/** Adds `sign` times the outer products of the listed columns to the lower triangle of `hessian`, four at a time. */
function addOuterProducts(hessian: usize, columns: usize, rows: i32, listed: usize, count: i32, sign: f64): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    addFourProducts(
      hessian, rows, sign,
      at(columns, getInteger(listed, k) * rows), at(columns, getInteger(listed, k + 1) * rows),
      at(columns, getInteger(listed, k + 2) * rows), at(columns, getInteger(listed, k + 3) * rows),
    );
  }
  for (; k < count; k++) {
    const column = at(columns, getInteger(listed, k) * rows);
    for (let i = 0; i < rows; i++) addScaled(at(hessian, i * rows), sign * get(column, i), column, i + 1);
  }
}

function addFourProducts(hessian: usize, rows: i32, sign: f64, a: usize, b: usize, c: usize, d: usize): void {
  for (let i = 0; i < rows; i++) {
    const row = at(hessian, i * rows);
    const ai = sign * get(a, i), bi = sign * get(b, i), ci = sign * get(c, i), di = sign * get(d, i);
    const a2 = f64x2.splat(ai), b2 = f64x2.splat(bi), c2 = f64x2.splat(ci), d2 = f64x2.splat(di);
    let j = 0;
    for (; j < i; j += 2) {
      const first = f64x2.add(f64x2.mul(a2, v128.load(at(a, j))), f64x2.mul(b2, v128.load(at(b, j))));
      const second = f64x2.add(f64x2.mul(c2, v128.load(at(c, j))), f64x2.mul(d2, v128.load(at(d, j))));
      v128.store(at(row, j), f64x2.add(v128.load(at(row, j)), f64x2.add(first, second)));
    }
    if (j === i) set(row, j, get(row, j) + ai * get(a, j) + bi * get(b, j) + ci * get(c, j) + di * get(d, j));
  }
}

/** Solves (hessian + ridge I) x = right in place. No exact pivot is below the ridge, so rounding may not put one there. */
function solveShifted(hessian: usize, lower: usize, rows: i32, ridge: f64, right: usize): void {
  for (let i = 0; i < rows; i++) {
    const row = at(lower, i * rows);
    for (let j = 0; j < i; j++) {
      set(row, j, (get(hessian, i * rows + j) - dot(row, at(lower, j * rows), j)) / get(lower, j * rows + j));
    }
    const diagonal = get(hessian, i * rows + i);
    set(row, i, sqrt(max(diagonal - dot(row, row, i), 1e-15 * abs(diagonal)) + ridge));
    set(right, i, (get(right, i) - dot(row, right, i)) / get(row, i));
  }
  for (let i = rows - 1; i >= 0; i--) {
    set(right, i, get(right, i) / get(lower, i * rows + i));
    addScaled(right, -get(right, i), at(lower, i * rows), i);
  }
}

/** The step that minimises the dual along a direction; `slope` is its derivative at zero, `curvature` the ridge's part. */
function lineMinimum(scores: usize, moves: usize, count: i32, slope: f64, curvature: f64): f64 {
  let low: f64 = 0, high: f64 = Infinity, step: f64 = 1;
  for (let round = 0; round < 100; round++) {
    let first = slope + step * curvature, second = curvature;
    for (let j = 0; j < count; j++) {
      const score = get(scores, j), move = get(moves, j), moved = score + step * move;
      if (moved > 0) {
        first += move * (score > 0 ? step * move : moved);
        second += move * move;
      } else if (score > 0) first -= move * score;
    }
    if (abs(first) <= -1e-9 * slope) break;
    if (first < 0) low = step;
    else high = step;
    const newton = step - first / second;
    step = newton > low && newton < high ? newton : high < Infinity ? (low + high) / 2 : 2 * step;
  }
  return step;
}

/** A row whose squared length falls to this share of the longest one's repeats the others. */
const REDUNDANT: f64 = 1e-19;
/** Against orthonormal rows, a ridge this small holds the fit to rounding. */
const SLACK: f64 = 1e-13;

/** Writes an orthonormal basis of the span of `vectors` to `basis` by Gram-Schmidt, longest first; returns its size. */
function orthonormalise(vectors: usize, count: i32, length: i32, basis: usize): i32 {
  const squares = reserve(count);
  let floor: f64 = 0;
  for (let i = 0; i < count; i++) {
    set(squares, i, dot(at(vectors, i * length), at(vectors, i * length), length));
    floor = max(floor, REDUNDANT * get(squares, i));
  }
  for (let rank = 0; rank < length; rank++) {
    let longest = 0;
    for (let i = 1; i < count; i++) if (get(squares, i) > get(squares, longest)) longest = i;
    if (!(get(squares, longest) > floor)) return rank;
    const next = at(basis, rank * length);
    scaleInto(next, 1 / sqrt(get(squares, longest)), at(vectors, longest * length), length);
    set(squares, longest, 0);
    for (let i = 0; i < count; i++) {
      if (get(squares, i) <= floor) continue;
      const vector = at(vectors, i * length);
      addScaled(vector, -dot(vector, next, length), next, length);
      set(squares, i, dot(vector, vector, length));
    }
  }
  return length;
}

/**
 * With a ridge, u = max(0, A'y), where y minimises ½‖max(0, A'y)‖² + ½ ridge ‖y‖² - target'y. That has one unknown
 * a row however many columns there are, and is piecewise quadratic, so Newton's method ends in a few steps.
 */
export namespace Dual {
  /** In place, starting from the support of `weights`. False if it stalls. */
  export function solve(columns: usize, target: usize, count: i32, rows: i32, ridge: f64, weights: usize): bool {
    const hessian = reserveZeros(rows * rows), lower = reserve(rows * rows);
    const dual = reserveZeros(rows), descent = reserve(rows), direction = reserve(rows);
    const scores = reserveZeros(count), moves = reserve(count), entering = reserve(count), leaving = reserve(count);
    let entered = 0, left = 0, steady = 0;
    for (let j = 0; j < count; j++) if (get(weights, j) > 0) setInteger(entering, entered++, j);
    for (let round = 0; round < 500; round++) {
      addOuterProducts(hessian, columns, rows, entering, entered, 1);
      addOuterProducts(hessian, columns, rows, leaving, left, -1);
      copy(descent, target, rows);
      addScaled(descent, -ridge, dual, rows);
      for (let j = 0; j < count; j++) if (get(scores, j) > 0) addScaled(descent, -get(scores, j), at(columns, j * rows), rows);
      copy(direction, descent, rows);
      solveShifted(hessian, lower, rows, ridge, direction);
      for (let j = 0; j < count; j++) set(moves, j, dot(at(columns, j * rows), direction, rows));
      const slope = -dot(descent, direction, rows), curvature = ridge * dot(direction, direction, rows);
      // The first step only places the start: it solves the problem on the given support.
      const step: f64 = round === 0 ? 1 : slope < 0 ? lineMinimum(scores, moves, count, slope, curvature) : 0;
      addScaled(dual, step, direction, rows);
      addScaled(scores, step, moves, count);
      entered = left = 0;
      let change: f64 = 0, largest: f64 = 0;
      for (let j = 0; j < count; j++) {
        const weight = max(0, get(scores, j)), before = get(weights, j);
        if (weight > 0 && before <= 0) setInteger(entering, entered++, j);
        if (weight <= 0 && before > 0) setInteger(leaving, left++, j);
        change = max(change, abs(weight - before));
        largest = max(largest, weight);
        set(weights, j, weight);
      }
      // A step that keeps the support is exact; those after it refine away rounding.
      steady = entered + left === 0 ? steady + 1 : 0;
      if (steady > 2 || (round > 0 && change <= 1e-11 * largest)) return isFinite(largest);
    }
    return false;
  }

  /**
   * Replaces the minimiser `weights` by the shortest non-negative vector on the `tied` columns with the same fit.
   * Returns 1 if that changed it, 0 if not, and -1 if it stalled.
   */
  export function shorten(columns: usize, rows: i32, tied: usize, count: i32, weights: usize): i32 {
    const vectors = reserve(rows * count), basis = reserve(rows * count), found = reserve(count);
    for (let j = 0; j < count; j++) {
      set(found, j, get(weights, getInteger(tied, j)));
      for (let i = 0; i < rows; i++) set(vectors, i * count + j, get(columns, getInteger(tied, j) * rows + i));
    }
    const rank = orthonormalise(vectors, rows, count, basis);
    if (rank === count) return 0;
    const target = reserve(rank), shortest = reserve(count);
    for (let i = 0; i < rank; i++) set(target, i, dot(at(basis, i * count), found, count));
    for (let j = 0; j < count; j++) {
      set(shortest, j, 1);
      for (let i = 0; i < rank; i++) set(vectors, j * rank + i, get(basis, i * count + j));
    }
    if (!solve(vectors, target, count, rank, SLACK, shortest)) return -1;
    let change: f64 = 0;
    for (let j = 0; j < count; j++) change = max(change, abs(get(found, j) - get(shortest, j)));
    // A vertex of the hull is fitted in one way only: keep the primal answer, whose zeros are exact.
    if (change < 1e-9) return 0;
    for (let j = 0; j < count; j++) set(weights, getInteger(tied, j), get(shortest, j));
    return 1;
  }
}
