// One-sided Jacobi (Hestenes 1958): rotates rows until they are orthogonal.
import { orderDescending, solveSymmetric } from './eigen';
import { at, clear, copy, get, getInteger, mark, release, reserve, reserveZeros, set } from './heap';
import { addNoise, orthonormalize } from './lanczos';
import { addProduct } from './product';
import { dot, normalizeRange, scaleInto, transposeInto } from './vector';

/** A row with a smaller sum of squares is zero, once the largest entry of the matrix is near 1. */
const NEGLIGIBLE = 1e-34;

export function rotatePair(x: usize, y: usize, n: i32, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine), s = f64x2.splat(sine);
  for (const end = at(x, n & ~1); x < end; x += 16, y += 16) {
    const xs = v128.load(x), ys = v128.load(y);
    v128.store(x, f64x2.sub(f64x2.mul(c, xs), f64x2.mul(s, ys)));
    v128.store(y, f64x2.add(f64x2.mul(s, xs), f64x2.mul(c, ys)));
  }
  if (n & 1) {
    const last = load<f64>(x);
    store<f64>(x, cosine * last - sine * load<f64>(y));
    store<f64>(y, sine * last + cosine * load<f64>(y));
  }
}

/** Makes row i of B (n x length) orthogonal to each later one, turning the rows of V (n x n) alike. */
export function orthogonalizeLater(b: usize, v: usize, n: i32, length: i32, squares: usize, i: i32): bool {
  const x = at(b, i * length), tolerance = 1e-15 * (4 + sqrt(f64(length)));
  let turned = false;
  for (let j = i + 1; j < n; j++) {
    const y = at(b, j * length), xx = get(squares, i), yy = get(squares, j);
    if (xx < NEGLIGIBLE || yy < NEGLIGIBLE) continue;
    const xy = dot(x, y, length);
    if (abs(xy) <= tolerance * sqrt(xx * yy)) continue;
    const cotangent = (yy - xx) / (2 * xy);
    const tangent = 1 / (cotangent + copysign(sqrt(1 + cotangent * cotangent), cotangent));
    const cosine = 1 / sqrt(1 + tangent * tangent);
    rotatePair(x, y, length, cosine, cosine * tangent);
    rotatePair(at(v, i * n), at(v, j * n), n, cosine, cosine * tangent);
    set(squares, i, dot(x, x, length));
    set(squares, j, dot(y, y, length));
    turned = true;
  }
  return turned;
}

/**
 * The SVD of A (rows >= n), with singular vectors in the rows of `u` (n x rows) and `v`. The eigenvectors of A'A give
 * the start, so one or two sweeps restore the digits that squaring lost. Destroys A. False if it is not finite.
 */
export function solveSingular(a: usize, rows: i32, n: i32, u: usize, values: usize, v: usize): bool {
  const unit = normalizeRange(a, rows * n);
  const marked = mark();
  const turns = reserveZeros(n * n), squares = reserve(n), order = reserve(n), b = reserveZeros(n * rows);
  addProduct(turns, n, n, n, rows, 1, a, 1, n, a, n, 1, true);
  let turned = solveSymmetric(turns, n, n, -Infinity, values, v) >= 0;
  const finite = turned;
  transposeInto(turns, v, n, n);
  addProduct(b, rows, n, rows, n, 1, turns, n, 1, a, 1, n, false);
  for (let i = 0; i < n; i++) set(squares, i, dot(at(b, i * rows), at(b, i * rows), rows));
  for (let sweep = 0; turned && sweep < 100; sweep++) {
    turned = false;
    for (let i = 0; i < n; i++) if (orthogonalizeLater(b, turns, n, rows, squares, i)) turned = true;
  }
  orderDescending(order, squares, n);
  for (let j = 0; j < n; j++) {
    const source = getInteger(order, j), left = at(u, j * rows), length = sqrt(get(squares, source));
    const zero = get(squares, source) < NEGLIGIBLE;
    copy(at(v, j * n), at(turns, source * n), n);
    set(values, j, zero ? 0 : unit * length);
    if (zero) {
      clear(left, rows);
      addNoise(left, rows, 1, j + 1);
      orthonormalize(left, rows, u, j);
    } else scaleInto(left, 1 / length, at(b, source * rows), rows);
  }
  release(marked);
  return finite && !turned;
}
