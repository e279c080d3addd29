// ADMM for quantile regressions whose coefficients are fused in pairs, with the multipliers eliminated. They are
// h = κΠΔθ - c and u = γ(AΔθ + z - v), so the rows (fusion-rows.ts) and the pairs (fusion-pairs.ts) each take a step at
// θ̄ = θ + Δθ, and then (κΠ'Π + γA'A) Δθ = Π'c - A'γ(z - v). The iterates are those of the plain algorithm.
// `width` is even.
import { evenAdd, evenDot, updateScores } from './fusion-rows';
import { at, clear, get, getInteger, set } from './heap';

/** The step of every unit's rows, whose states `rows` lists. Returns the sum of squares of the change in the scores. */
export function updateAllScores(
  rows: usize, units: i32, width: i32, ahead: usize, right: usize, moved: usize, tau: f64, kappa: f64,
): f64 {
  let squares: f64 = 0;
  for (let i = 0; i < units; i++) {
    squares += updateScores(getInteger(rows, i), at(ahead, i * width), at(right, i * width), at(moved, i * width), tau, kappa);
  }
  return squares;
}

/** y += A x for a small symmetric A, six entries at a time while there are as many. */
function addSymmetricProduct(y: usize, a: usize, x: usize, width: i32): void {
  const stride = usize(width) << 3, end = x + stride;
  let b: usize = 0;
  for (; b + 48 <= stride; b += 48) {
    let s0 = v128.load(y + b), s1 = v128.load(y + b, 16), s2 = v128.load(y + b, 32);
    for (let entry = x, row = a + b; entry < end; entry += 8, row += stride) {
      const weight = v128.load64_splat(entry);
      s0 = f64x2.add(s0, f64x2.mul(weight, v128.load(row)));
      s1 = f64x2.add(s1, f64x2.mul(weight, v128.load(row, 16)));
      s2 = f64x2.add(s2, f64x2.mul(weight, v128.load(row, 32)));
    }
    v128.store(y + b, s0); v128.store(y + b, s1, 16); v128.store(y + b, s2, 32);
  }
  for (; b < stride; b += 8) store<f64>(y + b, load<f64>(y + b) + evenDot(a + b * usize(width), x, width));
}

/**
 * Δθ_i = D_i^-1 (q_i + w) with w = C Σ D_i^-1 q_i. `inverses` holds each D_i^-1 and then C; `work` has room for two
 * vectors.
 */
export function solveCoupled(change: usize, right: usize, inverses: usize, units: i32, width: i32, work: usize): void {
  const total = work, w = at(work, width);
  clear(work, 2 * width);
  clear(change, units * width);
  for (let i = 0; i < units; i++) {
    addSymmetricProduct(at(change, i * width), at(inverses, i * width * width), at(right, i * width), width);
    evenAdd(total, 1, at(change, i * width), width);
  }
  addSymmetricProduct(w, at(inverses, units * width * width), total, width);
  for (let i = 0; i < units; i++) addSymmetricProduct(at(change, i * width), at(inverses, i * width * width), w, width);
}

/**
 * Whether the sum of squares of r + Πθ - y = Π(θ - θ̄) - Δc/κ is below `bound`, given each unit's Π'Π and Π'Δc, and
 * the sum of squares of Δc.
 */
export function residualsSettled(
  theta: usize, ahead: usize, moments: usize, moved: usize, scoreSquares: f64, units: i32, width: i32, kappa: f64,
  work: usize, bound: f64,
): bool {
  const miss = work, image = at(work, width);
  let squares = scoreSquares / (kappa * kappa);
  for (let i = 0; i < units; i++) {
    for (let b = 0; b < width; b++) {
      set(miss, b, get(theta, i * width + b) - get(ahead, i * width + b));
      set(image, b, (-2 / kappa) * get(moved, i * width + b));
    }
    addSymmetricProduct(image, at(moments, i * width * width), miss, width);
    squares += evenDot(miss, image, width);
  }
  return squares < bound;
}
