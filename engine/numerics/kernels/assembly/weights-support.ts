/* eslint-disable @typescript-eslint/no-namespace -- A function exported from the top level would become a kernel. */
import { at, clear, copy, get, getInteger, reserve, set, setInteger } from './heap';
import { addScaled, dot, scaleInto } from './vector';

/** A column this close to the span of the support, as a share of its squared length, cannot join it. */
const DEPENDENT: f64 = 1e-26;

/** Rotates `count` pairs of entries of `x` and `y`, each `step` after the last. */
function rotatePairs(x: usize, y: usize, step: i32, count: i32, cos: f64, sin: f64): void {
  for (let i = 0; i < count * step; i += step) {
    const a = get(x, i), b = get(y, i);
    set(x, i, cos * a + sin * b);
    set(y, i, cos * b - sin * a);
  }
}

/** Moves the `count` entries after the first of `x` down by one. */
function closeGap(x: usize, count: i32): void {
  copy(x, at(x, 1), count);
  set(x, count, 0);
}

/**
 * The thin QR factor of the columns in use, with the residual of the target, updated as columns come and go.
 * A ridge is one more row for each column in use, so no cross-product is ever formed.
 */
export namespace Support {
  export let size: i32 = 0;
  export let residual: usize = 0;
  /** The least-squares coefficients of the support, after `solve`. */
  export let solution: usize = 0;
  let members: usize = 0;
  // Both by column: Q's are `stride` apart and R's `capacity`.
  let q: usize = 0, r: usize = 0;
  let projected: usize = 0;
  let rows: i32 = 0, stride: i32 = 0, capacity: i32 = 0;
  let ridgeRoot: f64 = 0;

  export function reset(target: usize, length: i32, most: i32, ridge: f64): void {
    size = 0;
    rows = length;
    capacity = most;
    ridgeRoot = sqrt(ridge);
    stride = ridge > 0 ? rows + capacity : rows;
    q = reserve(stride * capacity);
    r = reserve(capacity * capacity);
    members = reserve(capacity);
    projected = reserve(capacity);
    solution = reserve(capacity);
    residual = reserve(stride);
    for (let i = 0; i < stride; i++) set(residual, i, i < rows ? get(target, i) : 0);
  }

  /** The candidate at a place of the support. */
  export function member(place: i32): i32 {
    return getInteger(members, place);
  }

  /** Takes the support out of `column`, and returns the squared length that is left. */
  function orthogonalise(column: usize, used: i32): f64 {
    const shares = at(r, size * capacity);
    for (let c = 0; c < size; c++) {
      const share = dot(at(q, c * stride), column, used);
      addScaled(column, -share, at(q, c * stride), used);
      set(shares, c, get(shares, c) + share);
    }
    return dot(column, column, used);
  }

  /** False, with nothing changed, when the column lies in the span of the support. */
  export function add(source: usize, candidate: i32, length: f64): bool {
    const column = at(q, size * stride);
    scaleInto(column, 1, source, rows);
    if (stride > rows) {
      clear(at(column, rows), capacity);
      set(column, rows + size, ridgeRoot);
    }
    for (let c = 0; c < size; c++) set(r, size * capacity + c, 0);
    const used = stride > rows ? rows + size + 1 : rows;
    let left = orthogonalise(column, used);
    // Gram-Schmidt twice is enough (Kahan), and once when little cancelled.
    if (left < 0.01 * length * length) left = orthogonalise(column, used);
    if (!(left > DEPENDENT * length * length)) return false;
    scaleInto(column, 1 / sqrt(left), column, used);
    const share = dot(column, residual, used);
    addScaled(residual, -share, column, used);
    set(r, size * capacity + size, sqrt(left));
    set(projected, size, share);
    setInteger(members, size++, candidate);
    return true;
  }

  /** Drops the column at `place`, restoring the triangle with Givens rotations. */
  export function remove(place: i32): void {
    const last = --size;
    for (let c = place; c < last; c++) {
      setInteger(members, c, member(c + 1));
      scaleInto(at(r, c * capacity), 1, at(r, (c + 1) * capacity), c + 2);
    }
    for (let c = place; c < last; c++) {
      const corner = at(r, c * capacity + c);
      const length = sqrt(dot(corner, corner, 2));
      const cos = get(corner, 0) / length, sin = get(corner, 1) / length;
      rotatePairs(corner, at(corner, 1), capacity, last - c, cos, sin);
      rotatePairs(at(q, c * stride), at(q, (c + 1) * stride), 1, stride, cos, sin);
      rotatePairs(at(projected, c), at(projected, c + 1), 1, 1, cos, sin);
    }
    addScaled(residual, get(projected, last), at(q, last * stride), stride);
    if (stride === rows) return;
    for (let c = 0; c < last; c++) closeGap(at(q, c * stride + rows + place), last - place);
    closeGap(at(residual, rows + place), last - place);
  }

  export function solve(): void {
    scaleInto(solution, 1, projected, size);
    for (let c = size - 1; c >= 0; c--) {
      const value = get(solution, c) / get(r, c * capacity + c);
      set(solution, c, value);
      addScaled(solution, -value, at(r, c * capacity), c);
    }
  }
}
