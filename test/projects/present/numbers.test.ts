import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  columnFormatter,
  formatAt,
  formatFixed,
  formatNumber,
  formatP,
  sharedDecimals,
  starsFor,
  typeset,
} from '../../../projects/present/numbers';

test('a number is shown to within half its last place, and zero has no sign', () => {
  const property = fc.property(
    fc.double({ min: -1e9, max: 1e9, noNaN: true }),
    fc.integer({ min: 0, max: 7 }),
    (value, decimals) => {
      const text = formatFixed(value, decimals);
      expect(text).not.toMatch(/^-[0.]+$/);
      expect(Math.abs(Number(text.replaceAll(',', '')) - value)).toBeLessThanOrEqual(
        0.5 * 10 ** -decimals + 1e-15 * Math.abs(value),
      );
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  [-0, '0'],
  [2004, '2004'],
  [1234567, '1,234,567'],
  [0.099996, '0.1000'],
  [12.3456, '12.35'],
  [1.234e-9, '1.23e-9'],
  [3e15, '3.000e15'],
  [-Infinity, '-Inf'],
])('%d on its own is %s', (value, text) => expect(formatNumber(value)).toBe(text));

test('a small p is a bound, and stars need p strictly below a level', () => {
  expect([0, 0.00099, 0.001, 0.05].map((p) => formatP(p))).toEqual(['<0.001', '<0.001', '0.001', '0.050']);
  expect([0.05, 0.049, 0.001, undefined].map((p) => starsFor(p, [0.1, 0.05, 0.01]))).toEqual(['*', '**', '***', '']);
});

test('estimates share decimals, but one on another scale keeps its digits', () => {
  expect(sharedDecimals([0.012, 0.3, 0.05, 0.0000021, 4100, NaN], 3)).toEqual([4, 4, 4, 7, 0, 4]);
  expect(formatAt(2.1e-11, 13)).toBe('2.10e-11');
});

test('a column hides rounding error, and nothing else', () => {
  const values = [0.31, 0.00002, 1e-17];
  expect(values.map(columnFormatter(values))).toEqual(['0.3100', '0.000020', '0.0000']);
});

test('typesetting gives a minus sign, infinity and powers of ten', () => {
  expect(typeset('[-Inf, -1.2e-9]')).toBe('[−∞, −1.2×10⁻⁹]');
});
