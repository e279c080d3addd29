/** e^x for both lanes, to about one unit in the last place. Arguments beyond +-700 are clamped. */
export function exponential(x: v128): v128 {
  x = f64x2.pmin(f64x2.pmax(x, f64x2.splat(-700)), f64x2.splat(700));
  // Adding 1.5 x 2^52 rounds to a whole number k, and leaves k in the low bits.
  const shift = f64x2.splat(6755399441055744.0);
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), shift);
  const k = f64x2.sub(shifted, shift);
  // x - k log 2, with log 2 in two parts so that the first product is exact.
  const r = f64x2.sub(
    f64x2.sub(x, f64x2.mul(k, f64x2.splat(6.9314718036912381649e-1))),
    f64x2.mul(k, f64x2.splat(1.90821492927058770002e-10)),
  );
  // The Taylor series to r^13, in independent pieces that the processor overlaps.
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const first = f64x2.add(line(r, 1.0 / 2, 1.0 / 6), f64x2.mul(r2, line(r, 1.0 / 24, 1.0 / 120)));
  const second = f64x2.add(line(r, 1.0 / 720, 1.0 / 5040), f64x2.mul(r2, line(r, 1.0 / 40320, 1.0 / 362880)));
  const third = f64x2.add(line(r, 1.0 / 3628800, 1.0 / 39916800), f64x2.mul(r2, line(r, 1.0 / 479001600, 1.0 / 6227020800.0)));
  const tail = f64x2.add(first, f64x2.mul(r4, f64x2.add(second, f64x2.mul(r4, third))));
  const series = f64x2.add(f64x2.splat(1), f64x2.add(r, f64x2.mul(r2, tail)));
  return i64x2.add(series, i64x2.shl(shifted, 52));
}

function line(r: v128, constant: f64, slope: f64): v128 {
  return f64x2.add(f64x2.splat(constant), f64x2.mul(r, f64x2.splat(slope)));
}
