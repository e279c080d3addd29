import fc from 'fast-check';
import { expect, test } from 'vitest';
import { factorOf, rankValues } from '../../../engine/panel/factor';
import { textColumn } from '../../../engine/panel/table';

test('ranking equals sorting the distinct values', () => {
  const value = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constantFrom(NaN, 0.5, 1e-20, 1e17, 1e17 + 16, Infinity));
  fc.assert(
    fc.property(fc.array(value), (values) => {
      const sorted = [...new Set(values.filter((one) => !Number.isNaN(one)))].sort((a, b) => a - b);
      const { codes, distinct } = rankValues(Float64Array.from(values));
      expect([[...distinct], [...codes]]).toEqual([sorted, values.map((one) => sorted.indexOf(one))]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('text ids sort as the numbers in them do, and missing ones have no level', () => {
  const { labels, codes } = factorOf(textColumn('id', ['u10', null, 'U9', 'a']));
  expect([labels, [...codes]]).toEqual([
    ['a', 'U9', 'u10'],
    [2, -1, 1, 0],
  ]);
});
