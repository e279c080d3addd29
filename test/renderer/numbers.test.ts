import { expect, it } from 'vitest';
import { parseNumber, parseNumbers, stepped } from '../../renderer/controls/numbers';

it('reads a plain number, and guesses at nothing else', () => {
  expect([' 1.5 ', '−2', '.5', '1e-3'].map(parseNumber)).toEqual([1.5, -2, 0.5, 0.001]);
  for (const text of ['', '1,5', '1,000', '0x10', 'Infinity', '1 2']) expect(parseNumber(text)).toBeNaN();
});

it('reads lists and ranges', () => {
  expect(parseNumbers('[1, 2]\t-3; 5:7')).toEqual([1, 2, -3, 5, 6, 7]);
  expect(parseNumbers('0.1:0.1:0.3')).toEqual([0.1, 0.2, 0.3]);
  for (const text of ['a', '3:1', '0:0:1', '1:1e9', '0,5 0,7', '0,25; 0,5']) expect(parseNumbers(text)).toEqual([NaN]);
  expect(parseNumbers('1,2,3')).toEqual([1, 2, 3]);
});

it('steps by the last digit, within bounds', () => {
  expect([stepped(0.95, 1, {}), stepped(3, -1, {}), stepped(2e-8, 1, {})]).toEqual([0.96, 2, 3e-8]);
  expect([stepped(0.99, 1, { below: 1 }), stepped(0, -1, { min: 0 })]).toEqual([0.99, 0]);
});
