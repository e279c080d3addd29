import { describe, expect, test } from 'vitest';
import { fromColumns, scaleRows } from '../../../engine/numerics/matrix';
import { leastSquares } from '../../../engine/numerics/qr';
import { Random } from '../../../engine/numerics/random';
import { range, tabulate } from '../../../engine/numerics/vector';
import { createAbsorber, findSingletons, levelSums } from '../../../engine/panel/absorb';
import { expectClose } from '../../support/expect-close';

const grouping = (rows, count, levelOf) => ({ codes: Int32Array.from(range(rows), levelOf), count });

function withDummies(factors, values, weights) {
  const roots = tabulate(values.length, (row) => Math.sqrt(weights?.[row] ?? 1));
  const dummies = factors.flatMap(({ codes, count }) =>
    range(count).map((level) => tabulate(codes.length, (row) => Number(codes[row] === level))),
  );
  const fit = leastSquares(
    scaleRows(fromColumns(dummies), roots),
    values.map((value, row) => value * roots[row]),
  );
  return { rank: fit.kept.length, residuals: fit.residuals.map((value, row) => value / roots[row]) };
}

describe('absorption', () => {
  const random = Random.seeded(1);
  const rows = 120;
  const unit = grouping(rows, 20, (row) => Math.floor(row / 6));
  const period = grouping(rows, 6, (row) => row % 6);
  const designs = {
    'one factor': [unit],
    'a complete grid': [period, unit],
    'two separate markets': [unit, grouping(rows, 8, (row) => random.below(4) + (row < 60 ? 0 : 4))],
    'redundant factors': [period, unit, grouping(rows, 12, (row) => (row % 6) + (row < 30 ? 0 : 6)), unit],
  };
  for (const [name, factors] of Object.entries(designs)) {
    test.each([false, true])(`equals least squares on dummies for ${name} (weighted: %s)`, (weighted) => {
      const weights = weighted ? random.normals(rows).map((draw) => Math.exp(3 * draw)) : undefined;
      const values = random.normals(rows);
      const absorber = createAbsorber({ rows, factors, weights });
      const plain = withDummies(factors, values, weights);
      const { residuals, effects } = absorber.split(values);
      const fitted = values.map((value, row) => value - residuals[row]);
      expect(absorber.rank).toBe(plain.rank);
      expectClose(residuals, plain.residuals);
      expectClose(absorber.predict(effects), fitted);
      expectClose(
        absorber.predict(absorber.solve(factors.map((factor) => levelSums(factor, values, weights)))),
        fitted,
      );
    });
  }

  test('solves a large, loosely linked design', () => {
    const size = 20_000;
    const worker = grouping(size, 5000, (row) => row >> 2);
    const firm = grouping(
      size,
      2500,
      (row) => (((row >> 3) + (row % 4 === 0 ? random.below(4) : 0)) % 1250) + (row < 10_000 ? 0 : 1250),
    );
    const absorber = createAbsorber({ rows: size, factors: [worker, firm] });
    const residuals = absorber.residualize(random.normals(size));
    for (const factor of [worker, firm])
      expectClose(levelSums(factor, residuals), new Float64Array(factor.count), 1e-9);
    expect(absorber.exactRank).toBe(true);
    expect(absorber.rank).toBeLessThanOrEqual(7498);
    const absorbed = absorber.predict([random.normals(5000), new Float64Array(2500)]);
    expectClose(absorber.residualize(absorbed), new Float64Array(size));
  });

  test('predicts rows of zero weight', () => {
    const weights = tabulate(rows, (row) => Number(row % 7 > 0));
    const values = tabulate(rows, (row) => unit.codes[row] ** 2 - period.codes[row] + 5 * (1 - weights[row]));
    const residuals = createAbsorber({ rows, factors: [unit, period], weights }).residualize(values);
    expectClose(
      residuals,
      weights.map((weight) => 5 * (1 - weight)),
    );
  });

  test('follows a chain of singletons', () => {
    const first = { codes: Int32Array.of(0, 1, 1, 2, 2, 3, 3), count: 4 };
    const second = { codes: Int32Array.of(0, 0, 1, 1, 2, 1, 2), count: 3 };
    expect([...findSingletons([first, second])]).toEqual([1, 1, 1, 0, 0, 0, 0]);
    expect(findSingletons([unit, period])).toBeUndefined();
  });
});
