// Strides make one product serve every transposition: entry (i, j) of A is at i * aRow + j * aCol.
import { at, get, mark, release, reserve, set } from './heap';
import { addScaled, dot } from './vector';

// A packed block of B and a band of A stay in the second-level cache together.
const DEPTH = 256;
const WIDTH = 256;
const BAND = 64;

const edgeTile = memory.data(128, 16);

/** Copies up to four columns of B, times `weight`, into rows of four padded with zeros. */
export function packPanel(panel: usize, weight: f64, b: usize, bRow: i32, bCol: i32, depth: i32, width: i32): void {
  for (let k = 0; k < depth; k++, panel += 32, b = at(b, bRow)) {
    store<f64>(panel, weight * load<f64>(b));
    store<f64>(panel, width > 1 ? weight * get(b, bCol) : 0, 8);
    store<f64>(panel, width > 2 ? weight * get(b, 2 * bCol) : 0, 16);
    store<f64>(panel, width > 3 ? weight * get(b, 3 * bCol) : 0, 24);
  }
}

/** Adds a 4 x 4 tile to C, summed in registers. Rows past `height` repeat the last one. */
export function addTile(c: usize, cRow: i32, a: usize, aRow: i32, aCol: i32, height: i32, panel: usize, depth: i32): void {
  let a1 = height > 1 ? at(a, aRow) : a;
  let a2 = height > 2 ? at(a1, aRow) : a1;
  let a3 = height > 3 ? at(a2, aRow) : a2;
  const step = usize(aCol) << 3;
  let c00 = f64x2.splat(0), c01 = c00, c10 = c00, c11 = c00, c20 = c00, c21 = c00, c30 = c00, c31 = c00;
  const end = at(panel, 4 * depth);
  do {
    const b0 = v128.load(panel), b1 = v128.load(panel, 16);
    let x = v128.load64_splat(a);
    c00 = f64x2.add(c00, f64x2.mul(x, b0));
    c01 = f64x2.add(c01, f64x2.mul(x, b1));
    x = v128.load64_splat(a1);
    c10 = f64x2.add(c10, f64x2.mul(x, b0));
    c11 = f64x2.add(c11, f64x2.mul(x, b1));
    x = v128.load64_splat(a2);
    c20 = f64x2.add(c20, f64x2.mul(x, b0));
    c21 = f64x2.add(c21, f64x2.mul(x, b1));
    x = v128.load64_splat(a3);
    c30 = f64x2.add(c30, f64x2.mul(x, b0));
    c31 = f64x2.add(c31, f64x2.mul(x, b1));
    a += step;
    a1 += step;
    a2 += step;
    a3 += step;
    panel += 32;
  } while (panel < end);
  v128.store(c, f64x2.add(v128.load(c), c00));
  v128.store(c, f64x2.add(v128.load(c, 16), c01), 16);
  c = at(c, cRow);
  v128.store(c, f64x2.add(v128.load(c), c10));
  v128.store(c, f64x2.add(v128.load(c, 16), c11), 16);
  c = at(c, cRow);
  v128.store(c, f64x2.add(v128.load(c), c20));
  v128.store(c, f64x2.add(v128.load(c, 16), c21), 16);
  c = at(c, cRow);
  v128.store(c, f64x2.add(v128.load(c), c30));
  v128.store(c, f64x2.add(v128.load(c, 16), c31), 16);
}

/** C (height x width, at most four wide) += A times a packed panel. */
export function addPanel(
  c: usize, cRow: i32, a: usize, aRow: i32, aCol: i32, height: i32, width: i32, panel: usize, depth: i32,
): void {
  for (; height > 0; height -= 4, c = at(c, 4 * cRow), a = at(a, 4 * aRow)) {
    if (height >= 4 && width === 4) {
      addTile(c, cRow, a, aRow, aCol, 4, panel, depth);
      continue;
    }
    for (let offset: usize = 0; offset < 128; offset += 16) v128.store(edgeTile + offset, f64x2.splat(0));
    addTile(edgeTile, 4, a, aRow, aCol, height, panel, depth);
    for (let i = 0; i < min(height, 4); i++) {
      for (let j = 0; j < width; j++) set(c, i * cRow + j, get(c, i * cRow + j) + get(edgeTile, 4 * i + j));
    }
  }
}

/** C (m x n) += weight A (m x inner) B (inner x n). With `lower`, only the lower triangle of C is sure to be done. */
export function addProduct(
  c: usize, cRow: i32, m: i32, n: i32, inner: i32, weight: f64,
  a: usize, aRow: i32, aCol: i32, b: usize, bRow: i32, bCol: i32, lower: bool,
): void {
  const marked = mark();
  const packed = reserve(min(inner, DEPTH) * min(n + 3, WIDTH));
  for (let k = 0; k < inner; k += DEPTH) {
    const depth = min(DEPTH, inner - k);
    for (let left = 0; left < n; left += WIDTH) {
      const right = min(n, left + WIDTH);
      for (let j = left; j < right; j += 4) {
        packPanel(at(packed, (j - left) * depth), weight, at(b, k * bRow + j * bCol), bRow, bCol, depth, right - j);
      }
      for (let top = 0; top < m; top += BAND) {
        for (let j = left; j < right; j += 4) {
          const i = lower ? max(top, j) : top;
          const height = min(m, top + BAND) - i;
          const panel = at(packed, (j - left) * depth);
          addPanel(at(c, i * cRow + j), cRow, at(a, i * aRow + k * aCol), aRow, aCol, height, min(4, right - j), panel, depth);
        }
      }
    }
  }
  release(marked);
}

/** C (m x n) += A B' by dot products of rows of length `inner`: quicker than tiles when C is small. */
export function addRowProducts(c: usize, m: i32, n: i32, inner: i32, a: usize, b: usize, lower: bool): void {
  if (min(m, n) > 7 || (m & 3) + (n & 3) === 0) {
    addProduct(c, n, m, n, inner, 1, a, inner, 1, b, 1, inner, lower);
    return;
  }
  for (let i = 0; i < m; i++) {
    for (let j = 0, end = lower ? i + 1 : n; j < end; j++) {
      set(c, i * n + j, get(c, i * n + j) + dot(at(a, i * inner), at(b, j * inner), inner));
    }
  }
}

export function mirrorLower(a: usize, n: i32): void {
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) set(a, j * n + i, get(a, i * n + j));
}

/** y = A x */
export function multiplyVector(y: usize, a: usize, rows: i32, cols: i32, x: usize): void {
  for (let i = 0; i < rows; i++) set(y, i, dot(at(a, i * cols), x, cols));
}

/** y += A'x */
export function addCrossVector(y: usize, a: usize, rows: i32, cols: i32, x: usize): void {
  for (let i = 0; i < rows; i++) addScaled(y, get(x, i), at(a, i * cols), cols);
}
