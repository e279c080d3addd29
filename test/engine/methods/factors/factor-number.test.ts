import { expect, it } from 'vitest';
import { chooseFactors } from '../../../../engine/methods/factors/factor-number';
import { tabulate } from '../../../../engine/numerics/vector';

const noise = tabulate(50, (j) => 0.04 - 0.003 * j ** (2 / 3) + 0.001);
const choose = (strong: number[], more = {}) =>
  chooseFactors({ units: 100, periods: 50, maxFactors: 6, eigenvalues: [...strong, ...noise], ...more }).choices;

it('finds three clear factors by every rule', () => {
  expect(new Set(Object.values(choose([3, 2, 1.5])))).toEqual(new Set([3]));
});

it('lets the ratios choose no factor only with the mock eigenvalue', () => {
  expect(choose([], { mockEigenvalue: true })).toMatchObject({ er: 0, gr: 0, ed: 0, ic2: 0 });
  expect(choose([]).er).toBeGreaterThan(0);
});

it('stops at an exact fit', () => {
  const { choices } = chooseFactors({ units: 20, periods: 20, maxFactors: 5, eigenvalues: [2, 1, 1e-17, 1e-18] });
  expect(new Set(Object.values(choices))).toEqual(new Set([2]));
});
