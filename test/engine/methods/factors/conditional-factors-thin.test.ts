import { expect, it } from 'vitest';
import { type Cells } from '../../../../engine/methods/factors/conditional-factors/cells';
import { lossesOf } from '../../../../engine/methods/factors/conditional-factors/loss';
import {
  followPath,
  isTooRich,
  largestPenalty,
  solveAt,
  squaredError,
} from '../../../../engine/methods/factors/conditional-factors/tuning';
import { fromRows } from '../../../../engine/numerics/matrix';
import { vanishingPenalty } from '../../../../engine/numerics/nuclear-norm';
import { Random } from '../../../../engine/numerics/random';
import { recompose } from '../../../../engine/numerics/svd';
import { range, tabulate } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';

const [units, periods] = [20, 24];
const random = Random.seeded(3);
const records = range(periods).flatMap((t) => {
  const [f, g] = random.normals(2);
  return range(units)
    .filter((i) => (i === 0 ? t === periods - 1 : (3 * i + t) % 7 !== 0))
    .map((i) => {
      const x = [1, random.normal(), 0.5 * random.normal()];
      return { i, t, x, y: x[1] + (1 + i / 10) * f + 2 * x[2] * g + random.normal() };
    });
});
const whole: Cells = {
  model: 'unconstrained',
  units,
  periods,
  own: 3,
  starts: Int32Array.from(range(periods + 1), (end) => records.filter(({ t }) => t < end).length),
  unitOf: Int32Array.from(records, ({ i }) => i),
  y: Float64Array.from(records, ({ y }) => y),
  x: fromRows(records.map(({ x }) => x)),
};
const thin = { ...whole, thin: true };
const stopping = { tolerance: 1e-8, maxIterations: 20_000 };

it('finds the same penalty that leaves nothing', () => {
  expectClose(largestPenalty(thin, lossesOf(thin)()), largestPenalty(whole, lossesOf(whole)()), 1e-9);
});

it.each([
  ['all cells', undefined, periods],
  ['a fold held out of an early window', tabulate(records.length, (cell) => Number(cell % 5 > 0)), 15],
])('reaches the optimum of the whole matrix along a path, on %s', (_, weights, window) => {
  const [plainLoss, thinLoss] = [whole, thin].map((cells) => lossesOf(cells, weights)(window));
  const lambdas = [1.1, 1, 0.6, 0.15].map((share) => share * vanishingPenalty(plainLoss));
  const path = [...followPath(thinLoss, lambdas, stopping)];
  lambdas.forEach((lambda, j) => {
    const plain = solveAt(plainLoss, lambda, stopping);
    for (const fit of [path[j], solveAt(thinLoss, lambda, stopping)]) {
      expect(fit.converged).toBe(true);
      expectClose(recompose(fit.components).data, plain.g!.data, 1e-5);
      if (!weights) expectClose(squaredError(thin, fit), squaredError(whole, plain), 1e-6);
    }
  });
});

it('gives up once the rank outgrows memory', () => {
  const full = lossesOf(thin)();
  const loss = { ...full, byUnit: { ...full.byUnit!, mostRank: 2 } };
  const fit = solveAt(loss, 0.5, stopping);
  expect([fit.converged, isTooRich(loss, fit)]).toEqual([false, true]);
});
