import { get, set } from './heap';

/**
 * Folds an even count of values into `found`: the least, the greatest, then 1 if any is NaN or infinite, and 1 if any
 * has a fraction. NaN is passed over in all but the third.
 */
export function surveyValues(found: usize, x: usize, n: i32): void {
  let least = f64x2.splat(get(found, 0)), greatest = f64x2.splat(get(found, 1));
  let unbounded = i64x2.splat(0), fractional = i64x2.splat(0);
  for (const end = x + (usize(n) << 3); x < end; x += 16) {
    const value = v128.load(x);
    least = f64x2.pmin(least, value);
    greatest = f64x2.pmax(greatest, value);
    // The fraction of a value that is not finite is NaN.
    const fraction = f64x2.sub(value, f64x2.floor(value));
    unbounded = v128.or(unbounded, f64x2.ne(fraction, fraction));
    fractional = v128.or(fractional, f64x2.gt(fraction, f64x2.splat(0)));
  }
  set(found, 0, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  set(found, 1, max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)));
  if (v128.any_true(unbounded)) set(found, 2, 1);
  if (v128.any_true(fractional)) set(found, 3, 1);
}
