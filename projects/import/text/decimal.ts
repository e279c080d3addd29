/** Every power of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `product`, the computed a * b (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * (head x 10^tailDigits + tail) / 10^scale, correctly rounded, for a head of 15 digits and a tail of at most 7.
 * It works in twice the precision of a double, and gives NaN in the rare case too near a tie for that to settle.
 */
export function longDecimal(head: number, tail: number, tailDigits: number, scale: number): number {
  const shifted = head * POWERS_OF_TEN[tailDigits];
  const high = shifted + tail;
  const low = tail - (high - shifted) + productError(head, POWERS_OF_TEN[tailDigits], shifted);
  const divisor = POWERS_OF_TEN[scale];
  const quotient = high / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const value = quotient + correction * (1 + 1e-9);
  return value === quotient + correction * (1 - 1e-9) ? value : NaN;
}
