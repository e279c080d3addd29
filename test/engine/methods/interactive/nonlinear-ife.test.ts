import { inverse, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import {
  CellValues,
  logitLoss,
  poissonLoss,
  probitLoss,
  quantileLoss,
} from '../../../../engine/methods/interactive/nonlinear-ife/losses';
import { normalDensity } from '../../../../engine/numerics/distributions';
import { Random } from '../../../../engine/numerics/random';
import { dot, range } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { countDesign, keys } from '../../../support/factor-designs';
import { recordsOf } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';
import { type Cell, ownColumns, residualsOn, solverOver, total, vectorAt } from './plain';

const [N, T] = [18, 16];
const counts = recordsOf(countDesign(Random.seeded(6), N, T, 0.05));
const binary = counts.map((cell): Cell => ({ ...cell, y: Number(cell.y > 2) }));
const run = (cells: Cell[], options: object, columns = {}) =>
  runSpec(
    { method: 'nonlinear-ife', columns: { ...keys, covariates: ['x1', 'x2'], ...columns }, options: { ...options } },
    tableOfRecords(cells),
  );
const logistic = (index: number) => 1 / (1 + Math.exp(-index));

test.each([
  ['logit', logitLoss, true],
  ['probit', probitLoss, true],
  ['Poisson', poissonLoss, true],
  ['convolved quantile', quantileLoss(0.3, 0.8, true), false],
  ["paper's quantile", quantileLoss(0.3, 0.8, false), false],
])('the derivatives of the %s loss are right, far into the tails', (_, loss, likelihood) => {
  const at = (y: number, index: number) => {
    const out = new CellValues();
    loss.evaluate(y, index, out);
    loss.inform(y, index, out, true);
    return out;
  };
  for (const [y, index] of [
    [1, -40],
    [1, -3],
    [0, -1],
    [1, 0.4],
    [0, 2],
  ]) {
    const slope = (field: keyof CellValues) => (at(y, index + 1e-4)[field] - at(y, index - 1e-4)[field]) / 2e-4;
    const { score, curvature, skew } = at(y, index);
    expectClose([score, curvature], [slope('loss'), slope('score')], 1e-6);
    if (likelihood) expectClose(skew, score * curvature - slope('curvature') / 2, 1e-6);
  }
});

test.each([{ intercept: true }, { effects: 'twoway' }])(
  'Poisson with no factor is the Poisson GLM, under %j',
  async (options) => {
    const extra = (cell: Cell) =>
      options.effects
        ? [...range(N).map((i) => +(cell.unit === i)), ...range(T - 1).map((t) => +(cell.time === t))]
        : [1];
    const x = new Matrix(counts.map((cell) => [cell.x1, cell.x2, ...extra(cell)]));
    let [slopes, bread] = [Matrix.zeros(x.columns, 1), Matrix.eye(1)];
    let means = counts.map(({ y }) => y + 0.5);
    for (let step = 0; step < 8; step++) {
      bread = inverse(x.transpose().mulRowVector(means).mmul(x));
      slopes = bread.mmul(
        x.transpose().mmul(Matrix.columnVector(means.map((mean, n) => mean * Math.log(mean) + counts[n].y - mean))),
      );
      means = x.mmul(slopes).exp().to1DArray();
    }
    const result = await run(counts, { family: 'poisson', factors: 0, biasCorrection: 'none', ...options });
    ['x1', 'x2'].forEach((term, k) => {
      expectClose(valueAt(result, `coefficients/${term}/estimate`), slopes.get(k, 0), 1e-8);
      expectClose(valueAt(result, `coefficients/${term}/se`), Math.sqrt(bread.get(k, k)), 1e-8);
    });
  },
);

test('Poisson with factors solves the likelihood equations, and its correction matches the full design', async () => {
  const result = await run(
    counts,
    { family: 'poisson', factors: 1, penalty: 0.03, lags: 1, information: 'observed' },
    { covariates: ['x1'] },
  );
  expect(result.scalars.ridge).toBe(0);
  const [f, l] = [
    (cell: Cell) => vectorAt(result, 'factors', cell.time),
    (cell: Cell) => vectorAt(result, 'loadings', cell.unit),
  ];
  const beta = valueAt(result, 'secondStep/x1/estimate');
  const means = counts.map((cell) => Math.exp(beta * cell.x1 + dot(f(cell), l(cell))));
  const project = residualsOn([ownColumns(counts, 'unit', f), ownColumns(counts, 'time', l)], means);
  const x = project(counts.map(({ x1 }) => x1));
  const cells = counts.map((cell, n): Cell => ({ ...cell, x: x[n], w: means[n], score: means[n] - cell.y }));
  const working = cells.map(({ score, w }) => score / w);
  expectClose(project(working), working, 1e-6);
  expectClose(
    total(cells, ({ score, x1 }) => score * x1),
    0,
    1e-6,
  );

  const information = total(cells, (cell) => cell.w * cell.x ** 2);
  const bias = (key: string, basis: typeof f, lags: number) =>
    total(range(N), (id) => {
      const own = cells.filter((cell) => cell[key] === id);
      const solve = own.length ? solverOver(own, basis, ({ w }) => w) : basis;
      return total(own, (cell) => {
        const next = lags ? own.find(({ time }) => time === cell.time + 1) : undefined;
        const feedback = next ? (T / (T - 1)) * dot(basis(cell), solve(next)) * cell.score * next.w * next.x : 0;
        return dot(basis(cell), solve(cell)) * cell.w * (cell.score - 0.5) * cell.x + feedback;
      });
    }) / information;
  expectClose(valueAt(result, 'secondStep/x1/se'), information ** -0.5, 1e-8);
  expectClose(
    [valueAt(result, 'bias/x1/unit'), valueAt(result, 'bias/x1/time')],
    [bias('unit', f, 1), bias('time', l, 0)],
    1e-8,
  );
});

test('the first step matches plain proximal gradient descent', async () => {
  const cells = binary.filter(({ unit, time }) => unit < 12 && time < 12);
  const penalty = 0.012;
  let [slope, pi, values] = [0, Matrix.zeros(12, 12), [0]];
  for (let step = 0; step < 150; step++) {
    const score = (cell: Cell) => logistic(slope * cell.x1 + pi.get(cell.unit, cell.time)) - cell.y;
    slope -= (4 * total(cells, (cell) => score(cell) * cell.x1)) / total(cells, ({ x1 }) => x1 * x1);
    for (const cell of cells) pi.set(cell.unit, cell.time, pi.get(cell.unit, cell.time) - 4 * score(cell));
    const svd = new SingularValueDecomposition(pi);
    values = svd.diagonal.map((value) => Math.max(0, value - 4 * 144 * penalty));
    pi = svd.leftSingularVectors.mulRowVector(values).mmul(svd.rightSingularVectors.transpose());
  }
  const result = await run(cells, { penalty, ridge: 1, factors: 1 }, { covariates: ['x1'] });
  expect(result.scalars.observations).toBe(cells.length);
  expectClose(
    [valueAt(result, 'firstStep/x1/estimate'), valueAt(result, 'singularValues/1/value')],
    [slope, values[0]],
    1e-5,
  );
});

test('the random-coefficient logit maximises the likelihood from a fine trapezoid rule', async () => {
  const random = Random.seeded(8);
  const cells = range(601).map((n) => {
    const [x1, x2] = random.normals(2);
    return {
      unit: n % 40,
      time: Math.floor(n / 40),
      x1,
      x2,
      y: Number(random.uniform() < logistic((2 + 1.5 * random.normal()) * x1 - x2)),
    };
  });
  const result = await run(cells, { family: 'mixedLogit', factors: 0 }, { random: ['x1'] });
  const loss = ([a, b, variance]: number[]) =>
    total(cells, ({ x1, x2, y }) => {
      const chance = total(
        range(81),
        (k) => 0.2 * normalDensity(0.2 * k - 8) * logistic((a + Math.sqrt(variance) * (0.2 * k - 8)) * x1 + b * x2),
      );
      return -Math.log(y ? chance : 1 - chance);
    });
  const found = ['x1', 'x2', 'var:x1'].map((term) => valueAt(result, `coefficients/${term}/estimate`));
  expectClose(valueAt(result, 'scalars/loss') * 40 * 16, loss(found), 1e-6);
  for (const j of range(3)) {
    for (const by of [-0.01, 0.01])
      expect(loss(found.map((value, k) => value + (k === j ? by : 0)))).toBeGreaterThan(loss(found));
  }
  expectClose(valueAt(result, 'randomSd/x1/estimate') ** 2, found[2]);
});

test('each half of the jackknife is the fit on that half', async () => {
  const options = { family: 'quantile', bandwidth: 1, factors: 0, effects: 'twoway' };
  const half = await run(
    counts.filter(({ time }) => time >= T / 2),
    { ...options, biasCorrection: 'none' },
  );
  expectClose(
    valueAt(await run(counts, options), 'jackknife/x1/periods2'),
    valueAt(half, 'coefficients/x1/estimate'),
    1e-7,
  );
});

test('a second step that runs away gets a ridge, or a warning where none is allowed', async () => {
  const options = { factors: 2, penalty: 0.005 };
  const result = await run(binary, options);
  expect(result.scalars.ridge).toBe(0.1);
  expect(result.warnings.join()).toMatch(/no finite minimum.*(unit|time) "\d+"/);
  expect((await run(binary, { ...options, ridge: 0 })).warnings.join()).toMatch(/did not converge/);
});

test.each([
  [counts, {}, {}, /must be 0 or 1/],
  [counts.map((cell) => ({ ...cell, y: cell.y - 1 })), { family: 'poisson' }, {}, /negative/],
  [binary.map((cell) => ({ ...cell, x2: Number(cell.y && cell.time < 3) })), { intercept: true }, {}, /"x2" separates/],
  [binary.map((cell) => ({ ...cell, x1: cell.y - 0.5 + 0.1 * cell.x1 })), { family: 'probit' }, {}, /"x1" separates/],
  [binary, { intercept: true, effects: 'unit' }, {}, /intercept/],
  [binary, { factors: 2, penalty: 1 }, {}, /Lower the penalty/],
  [binary, { family: 'mixedLogit' }, { covariates: ['x1'], random: ['x2'] }, /not among the covariates/],
  [counts, { family: 'quantile', vcov: 'model' }, {}, /need a likelihood/],
  [
    counts.filter(({ unit, time }) => unit > 0 || time === 1),
    { family: 'linear', effects: 'unit' },
    {},
    /"0" has too few/,
  ],
])('refusal %#', (cells, options, columns, message) => expect(run(cells, options, columns)).rejects.toThrow(message));
