import { describe, expect, it } from 'vitest';
import { fromRows, tabulateMatrix } from '../../../engine/numerics/matrix';
import { crossVector } from '../../../engine/numerics/products';
import { checkLoss, quantileRegression, quantileRegressions } from '../../../engine/numerics/quantile-regression';
import { Random } from '../../../engine/numerics/random';
import { dot, range, sum } from '../../../engine/numerics/vector';
import { plainQuantile } from '../../support/plain-quantile';

const random = Random.seeded(7);
const die = (sides: number) => Math.floor(sides * random.uniform());
const normal = () => random.normal();

const designs: Record<string, [rows: number, row: () => number[], outcome: (row: number[]) => number]> = {
  'heavy tails': [60, () => [1, normal(), normal(), normal()], (x) => x[1] + normal() / normal()],
  'tied outcomes and repeated rows': [80, () => [1, die(2), die(3), die(2)], () => die(3)],
  'an exact fit': [30, () => [1, die(5), die(4)], (x) => 0.1 + 0.3 * x[1] - x[2]],
  'an exact fit but for a few rows': [50, () => [1, die(5), normal()], (x) => x[1] / 3 + (die(6) ? 0 : normal())],
  'collinear and empty columns': [40, () => [die(4)].flatMap((a) => [1, a, 0, 2 * a - 1, normal()]), () => die(4)],
  'more columns than rows': [4, () => range(7).map(normal), normal],
  'empty rows and a zero outcome': [20, () => [die(2), die(2)], () => 0],
  'columns of very different sizes': [40, () => [1, 1e5 * normal(), 1e-4 * normal()], () => 1e4 + normal()],
};

describe('quantile regression', () => {
  it.each(Object.keys(designs))('reaches the minimum of the linear programme with %s', (name) => {
    const [count, row, outcome] = designs[name];
    for (const tau of [0.02, 0.25, 0.5, 0.5, 0.9]) {
      const rows = range(count).map(row);
      const y = rows.map(outcome);
      const cold = quantileRegression(fromRows(rows), y, tau);
      const { basis, coefficients } = quantileRegression(fromRows(rows), y.map(normal), 0.6);
      const { loss } = plainQuantile(rows, y, tau);
      const warm = [{ basis }, { coefficients }].map((start) => quantileRegression(fromRows(rows), y, tau, start));
      for (const fit of [cold, ...warm]) {
        expect(fit.converged).toBe(true);
        expect(fit.loss).toBeCloseTo(loss, 7);
        expect(sum(rows.map((x, i) => checkLoss(y[i] - dot(x, fit.coefficients), tau)))).toBeCloseTo(loss, 7);
      }
    }
  });

  it('proves its minimum by the dual on a large, heavily tied problem', () => {
    const x = tabulateMatrix(20_000, 8, (_, j) => (j ? die(3) : 1));
    const y = range(x.rows).map(() => die(5));
    const { scores, loss, converged } = quantileRegression(x, y, 0.3);
    expect(converged).toBe(true);
    expect(scores.every((score) => score > -0.7 - 1e-8 && score < 0.3 + 1e-8)).toBe(true);
    expect(Math.max(...crossVector(x, scores).map(Math.abs))).toBeLessThan(1e-7);
    expect(dot(scores, y) / loss).toBeCloseTo(1, 8);
  });

  it('takes the lowest of tied fits from any start', () => {
    const ones = tabulateMatrix(4, 1, () => 1);
    for (const row of range(4)) {
      expect(quantileRegression(ones, [4, 1, 3, 2], 0.5, { basis: Int32Array.of(row) }).coefficients[0]).toBe(2);
    }
  });

  it('leaves a later collinear column at zero', () => {
    const x = fromRows(range(9).map((i) => [1, i, 3 * i]));
    const { rank, coefficients } = quantileRegression(x, range(9).map(normal), 0.5);
    expect([rank, coefficients[2]]).toEqual([2, 0]);
  });

  it('fits many outcomes on one design, passing over holes', () => {
    const rows = range(30).map(() => [normal(), normal()]);
    const outcomes = range(5).map(() => rows.map(() => (die(4) ? normal() : NaN)));
    const { bases } = quantileRegressions(fromRows(rows), fromRows([...outcomes].reverse()), 0.2);
    const { coefficients } = quantileRegressions(fromRows(rows), fromRows(outcomes), 0.7, bases);
    outcomes.forEach((y, k) => {
      const seen = (_: unknown, i: number) => !Number.isNaN(y[i]);
      const plain = plainQuantile(rows.filter(seen), y.filter(seen), 0.7);
      plain.coefficients.forEach((value, j) => expect(coefficients.data[2 * k + j]).toBeCloseTo(value, 7));
    });
  });
});
