import { get, set } from './heap';

// A table holds, for 8 rows of 4 columns, the 256 sums that a byte of multipliers can give: 32 bytes an entry.
const TABLE_BYTES: usize = 256 * 32;

/** Each row doubles the entries made so far: the same sums with that row at `high` in place of `low`. */
function fillTable(table: usize, values: usize, stride: i32, first: i32, low: f64, high: f64): void {
  for (let column = 0; column < 4; column++) {
    let total: f64 = 0;
    for (let row = 0; row < 8; row++) total += get(values, column * stride + first + row);
    set(table, column, low * total);
  }
  const rise = f64x2.splat(high - low);
  for (let row = 0; row < 8; row++) {
    const place = first + row;
    const left = f64x2.mul(rise, f64x2(get(values, place), get(values, stride + place)));
    const right = f64x2.mul(rise, f64x2(get(values, 2 * stride + place), get(values, 3 * stride + place)));
    const made = usize(32) << usize(row);
    for (let entry = table; entry < table + made; entry += 32) {
      v128.store(entry + made, f64x2.add(v128.load(entry), left));
      v128.store(entry + made, f64x2.add(v128.load(entry, 16), right), 16);
    }
  }
}

function allZero(values: usize, stride: i32): bool {
  for (let column = 0; column < 4; column++) {
    for (let row = 0; row < 32; row++) if (get(values, column * stride + row) !== 0) return false;
  }
  return true;
}

/**
 * Adds 32 rows of 4 columns, `stride` apart, to `totals` (draws x 4). The bits of a draw's word choose each row's
 * multiplier. `tables` is room for 4,096 doubles.
 */
export function addTwoPointSums(totals: usize, values: usize, stride: i32, words: usize, draws: i32, low: f64, high: f64, tables: usize): void {
  if (allZero(values, stride)) return;
  for (let byte = 0; byte < 4; byte++) fillTable(tables + usize(byte) * TABLE_BYTES, values, stride, 8 * byte, low, high);
  for (const end = words + (usize(draws) << 2); words < end; words += 4, totals += 32) {
    const a = tables + (usize(load<u8>(words)) << 5);
    const b = tables + TABLE_BYTES + (usize(load<u8>(words, 1)) << 5);
    const c = tables + 2 * TABLE_BYTES + (usize(load<u8>(words, 2)) << 5);
    const d = tables + 3 * TABLE_BYTES + (usize(load<u8>(words, 3)) << 5);
    const left = f64x2.add(f64x2.add(v128.load(a), v128.load(b)), f64x2.add(v128.load(c), v128.load(d)));
    const right = f64x2.add(f64x2.add(v128.load(a, 16), v128.load(b, 16)), f64x2.add(v128.load(c, 16), v128.load(d, 16)));
    v128.store(totals, f64x2.add(v128.load(totals), left));
    v128.store(totals, f64x2.add(v128.load(totals, 16), right), 16);
  }
}
