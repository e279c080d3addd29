import { determinant, inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, range, sum } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { keys, shortDesign } from '../../../support/factor-designs';
import { filtered, recordsOf, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const [N, T] = [80, 4];
const table = shortDesign(Random.seeded(4), N, T);
const run = (options: object, data = table, covariates = ['x']) =>
  runSpec({ method: 'short-dynamic', columns: { ...keys, covariates }, options: { factors: 1, ...options } }, data);

const records = recordsOf(table);
const changes = (name: string) =>
  range(N).map((i) => range(T).map((t) => records[i * (T + 1) + t + 1][name] - records[i * (T + 1) + t][name]));
const [dy, dx] = [changes('y'), changes('x')];

/** Each unit's term of eq. 20, with one factor and the first change projected on the time mean. */
function logLikelihoods([gamma, beta, omega, sigma2, pi, ...rest]: number[]) {
  const [d, q] = [rest.slice(0, T), rest.slice(T)];
  const band = (s: number, t: number) => (s + t === 0 ? omega : ([2, -1][Math.abs(s - t)] ?? 0));
  const variance = new Matrix(range(T).map((s) => range(T).map((t) => sigma2 * (band(s, t) + q[s] * q[t]))));
  const [precision, constant] = [
    inverse(variance).to2DArray(),
    T * Math.log(2 * Math.PI) + Math.log(determinant(variance)),
  ];
  return dy.map((y, i) => {
    const errors = y.map((value, t) => value - d[t] - (t ? gamma * y[t - 1] + beta * dx[i][t] : pi * mean(dx[i])));
    return (
      -(
        constant +
        dot(
          errors,
          precision.map((row) => dot(row, errors)),
        )
      ) / 2
    );
  });
}

test('the peak and both covariances match numerical derivatives of the full likelihood', async () => {
  const [robust, normal] = await Promise.all(['sandwich', 'hessian'].map((vcov) => run({ initial: 'mean', vcov })));
  const rows = [
    'coefficients/L1.y',
    'coefficients/x',
    'variance/omega',
    'variance/sigma2',
    'projection/x',
    ...range(T).map((t) => `timeEffects/${t + 1}`),
  ];
  const theta = rows.map((row) => valueAt(robust, `${row}/estimate`));
  theta.push(...range(T).map((t) => valueAt(robust, `factorPaths/${t + 1}:1/estimate`) / Math.sqrt(theta[3])));
  expectClose(sum(logLikelihoods(theta)), valueAt(robust, 'scalars/logLik'));

  const widths = theta.map((value) => 1e-4 * Math.max(Math.abs(value), 0.02));
  const derivative = (f: (at: number[]) => number[], at: number[], j: number) => {
    const [up, down] = [1, -1].map((sign) => f(at.map((value, k) => value + (k === j ? sign * widths[j] : 0))));
    return up.map((value, i) => (value - down[i]) / (2 * widths[j]));
  };
  const gradient = (at: number[]) => at.map((_, j) => sum(derivative(logLikelihoods, at, j)));
  const bread = inverse(new Matrix(theta.map((_, j) => derivative(gradient, theta, j))).neg());
  const influence = bread.mmul(new Matrix(theta.map((_, j) => derivative(logLikelihoods, theta, j))));
  expectClose(
    influence.sum('row'),
    theta.map(() => 0),
    1e-5,
  );
  rows.forEach((row, j) => {
    expectClose(valueAt(normal, `${row}/se`) / Math.sqrt(bread.get(j, j)), 1, 1e-3);
    expectClose(valueAt(robust, `${row}/se`) / influence.getRowVector(j).norm(), 1, 1e-3);
  });
});

test('the likelihood never falls with more factors, and the first test that passes decides', async () => {
  const { tables, scalars } = await run({ factors: 'mtlr', starts: 2 });
  const heights = tables.factorTests!.map(({ logLik }) => logLik as number);
  expect(heights).toEqual([...heights].sort((a, b) => a - b));
  expectClose(scalars.alpha as number, (50 * 0.05) / (2 * N));
  expect(scalars.factors).toBe(
    tables.factorTests!.findIndex(({ statistic = 0, critical = 1 }) => statistic <= critical),
  );
});

test('a stationary start ties ω to γ, and the half-life follows the spacing of the waves', async () => {
  const result = await run(
    { stationary: true, factors: 0 },
    withValues(
      withValues(table, 'y', ({ x }) => x),
      'time',
      ({ time }) => 5 * time,
    ),
    [],
  );
  const gamma = valueAt(result, 'coefficients/L1.y/estimate');
  expectClose(valueAt(result, 'variance/omega/estimate'), 2 / (1 + gamma));
  expectClose(gamma ** (valueAt(result, 'convergence/halfLife/estimate') / 5), 0.5);
});

test('drops units that miss a wave, and passes over collinear columns of the projection', async () => {
  const policy = withValues(table, 'policy', ({ unit, time }) => Number(unit % 2 && time >= 3));
  const { scalars, tables } = await run(
    {},
    filtered(policy, ({ unit, time }) => unit > 2 || time !== 1),
    ['x', 'policy'],
  );
  expect([scalars.units, scalars.droppedUnits]).toEqual([N - 3, 3]);
  expect(tables.projection!.map(({ term }) => term).filter((term) => term.startsWith('policy'))).toEqual(['policy:3']);
});

test.each([
  [{ factors: 3 }, table, ['x'], /order condition/],
  [{ stationary: true }, table, ['x'], /without covariates/],
  [{ factors: 'mtlr', mtlrDelta: 0 }, table, ['x'], /below 1/],
  [{}, table, ['x', 'time'], /"time" is absorbed/],
  [{}, filtered(table, ({ time }) => time < 3), ['x'], /at least 4 periods/],
  [{}, filtered(table, ({ unit }) => unit < 10), ['x'], /time means/],
  [{}, filtered(table, ({ unit, time }) => unit < 30 || time > 0), ['x'], /shorter window/],
])('refusal %#', (options, data, covariates, message) =>
  expect(run(options, data, covariates)).rejects.toThrow(message),
);
