import { expect, test } from 'vitest';
import { createWorkspace } from '../../../engine/contract/task';
import { multiplierDraws } from '../../../engine/inference/multiplier-bootstrap';
import { twoPointSums } from '../../../engine/inference/two-point-sums';
import { Random } from '../../../engine/numerics/random';
import { mean, range } from '../../../engine/numerics/vector';
import { expectClose } from '../../support/expect-close';

test.each([1, 33, 1100])('tabled sums equal one multiplication a row, with %i rows', (rows) => {
  const random = Random.seeded(rows);
  const columns = range(6).map((place) => random.normals(rows).fill(0, 0, place > 3 ? 64 : 0));
  const words: Int32Array[] = [];
  const found = twoPointSums(columns, 7, -0.6, 1.6, (fresh) => {
    fresh.forEach((_, draw) => (fresh[draw] = random.bits()));
    words.push(fresh.slice());
  });
  columns.forEach((column, place) => {
    const plain = range(7).map((draw) =>
      column.reduce(
        (total, value, row) => total + value * ((words[row >> 5][draw] >>> (row & 31)) & 1 ? 1.6 : -0.6),
        0,
      ),
    );
    expectClose(found[place], plain, 1e-12);
  });
});

test.each([
  ['rademacher', 0],
  ['mammen', 1],
] as const)('%s multipliers have mean 0, variance 1 and third moment %i', async (multiplier, skew) => {
  const [draws] = await multiplierDraws([Float64Array.of(0, 0, 1)], 200_000, multiplier, createWorkspace(1));
  expectClose(
    [1, 2, 3].map((power) => mean(draws.map((value) => value ** power))),
    [0, 1, skew],
    0.02,
  );
  expect(new Set(draws.map(Math.fround)).size).toBe(2);
});
