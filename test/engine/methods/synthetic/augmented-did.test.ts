import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { normalCdf } from '../../../../engine/numerics/distributions';
import { mean, range } from '../../../../engine/numerics/vector';
import { effectOf, factorSeries, fieldOf, longTable, runner } from '../../../support/donor-panel';
import { expectClose } from '../../../support/expect-close';
import { plainPrediction } from '../../../support/plain-prediction';
import { blend, minus, ones } from '../../../support/plain-weights';
import { valueAt } from '../../../support/value-at';

const run = runner('augmented-did');
const [T, T0] = [45, 30];
const y = factorSeries(6, T, 9);
const table = longTable(y, [T0]);
const controlMean = blend(y.slice(1), ones(5).fill(0.2));
const trend = range(T).map((t) => t + 1);
const models = {
  full: [y[0], [controlMean, trend]],
  scale: [y[0], [controlMean]],
  trend: [minus(y[0], controlMean), [trend]],
  did: [minus(y[0], controlMean), []],
} as Record<string, [number[], number[][]]>;

describe.each(Object.keys(models))('the %s model', (model) => {
  test.each([
    {},
    { variance: 'iid' },
    { variance: 'robust', postVariance: 'residuals' },
    { kernel: 'truncated', lags: 1 },
    { postVariance: 'residuals' },
  ])('with %j matches the matrix formulas', async (options) => {
    const plain = plainPrediction(...models[model], T0, options);
    const result = await run(table, { model, ...options });
    expectClose([effectOf(result).estimate, effectOf(result).se], [plain.estimate, plain.se], 1e-8);
    expectClose(fieldOf(result, 'coefficients'), plain.coefficients, 1e-8);
    expectClose(fieldOf(result, 'coefficients', 'se'), plain.covariance.diag().map(Math.sqrt), 1e-8);
  });
});

test('the test of parallel trends is the Wald statistic', async () => {
  const { coefficients, covariance } = plainPrediction(...models.full, T0);
  const distance = Matrix.rowVector([coefficients[1] - 1, coefficients[2]]);
  const statistic = distance
    .mmul(inverse(covariance.subMatrix(1, 2, 1, 2)))
    .mmul(distance.transpose())
    .get(0, 0);
  expectClose(valueAt(await run(table, { model: 'did' }), 'tests/parallel/statistic'), statistic, 1e-8);
});

test('one-sided tests are of the chosen null', async () => {
  const { estimate, se } = plainPrediction(...models.full, T0);
  expectClose(effectOf(await run(table, { null: 0.3, alternative: 'less' })).p, normalCdf((estimate - 0.3) / se));
  expectClose(effectOf(await run(table, { null: 0.3, alternative: 'greater' })).p, normalCdf((0.3 - estimate) / se));
});

test('a placebo is the same fit on the true pre-period', async () => {
  const plain = plainPrediction(y[0].slice(0, T0), [controlMean, trend], 20);
  expectClose(fieldOf(await run(table, { placeboStarts: [21] }), 'placebo', 'se'), [plain.se], 1e-8);
});

test('one later period needs its noise measured before', async () => {
  await expect(run(table, { lastPeriod: 31 })).rejects.toThrow('"residuals"');
  expectClose(
    effectOf(await run(table, { lastPeriod: 31, postVariance: 'residuals' })).estimate,
    mean(plainPrediction(...models.full, T0).gaps.slice(T0, 31)),
  );
});

test('degenerate controls and a negative variance are refused', async () => {
  await expect(run(longTable([y[0], trend], [T0]))).rejects.toThrow('exactly linear');
  await expect(run(longTable([y[0], ones(T)], [T0]))).rejects.toThrow('constant before');
  const zigzag = y[0].map((value, t) => value + 20 * (-1) ** t);
  await expect(run(longTable([zigzag, ...y.slice(1)], [T0]), { kernel: 'truncated', lags: 1 })).rejects.toThrow(
    '"bartlett"',
  );
});
