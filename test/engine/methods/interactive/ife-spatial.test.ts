import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { bestTrial } from '../../../../engine/methods/interactive/ife-spatial/search';
import { Random } from '../../../../engine/numerics/random';
import { dot, range } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { keys, latticeDesign } from '../../../support/factor-designs';
import { filtered, recordsOf } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';
import { leadingVectors, total } from './plain';

const [N, T] = [25, 16];
const table = latticeDesign(Random.seeded(2), 0.3, { side: 5, periods: T, factors: 2 });
const records = recordsOf(table);
const run = (options: object, data = table) =>
  runSpec(
    {
      method: 'ife-spatial',
      columns: { ...keys, covariates: ['x'], coordinates: ['north', 'east'] },
      options: { factors: 2, effects: 'none', ...options },
    },
    data,
  );

type Weight = (i: number, k: number, e: number[][]) => number;

/** Equations 3.3, 3.4 and 3.11 term by term. */
function plain(beta: number, biasWeight: Weight, varianceWeight: Weight) {
  const [y, x] = ['y', 'x'].map(
    (name) => new Matrix(range(N).map((i) => range(T).map((t) => records[t * N + i][name]))),
  );
  const gamma = Matrix.sub(y, Matrix.mul(x, beta));
  const f = leadingVectors(gamma, 2).mul(Math.sqrt(T));
  const l = gamma.mmul(f).div(T);
  const e = Matrix.sub(gamma, l.mmul(f.transpose())).to2DArray();
  const a = inverse(l.transpose().mmul(l).div(N));
  const offLoadings = Matrix.sub(x, l.mmul(a).mmul(l.transpose()).mmul(x).div(N));
  const z = Matrix.sub(offLoadings, offLoadings.mmul(f).mmul(f.transpose()).div(T)).to2DArray();
  const w = offLoadings.mmul(f).div(T).mmul(a);
  const d = total(z, (row) => dot(row, row)) / (N * T);
  const overPairs = (term: (i: number, k: number) => number) =>
    total(range(N), (i) => total(range(N), (k) => term(i, k)));
  const j = overPairs((i, k) => (biasWeight(i, k, e) * dot(w.getRow(i), l.getRow(k)) * dot(e[i], e[k])) / T) / N;
  const omega =
    overPairs((i, k) => varianceWeight(i, k, e) * total(range(T), (t) => z[i][t] * z[k][t] * e[i][t] * e[k][t])) /
    (N * T);
  return {
    score: total(z, (row, i) => dot(row, e[i])),
    estimate: beta + j / d / N,
    se: Math.sqrt(omega / (N * T)) / d,
  };
}

const apart: Weight = (i, k, e) =>
  i === k ? 0 : Math.min(Math.sqrt(dot(e[i], e[i]) * dot(e[k], e[k])) / Math.abs(dot(e[i], e[k])), 100) - 1;
const onGlobe = (i: number, k: number) => {
  const [a, b] = [i, k].map((unit) => {
    const [up, along] = [records[unit].north, records[unit].east].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(up) * Math.cos(along), Math.cos(up) * Math.sin(along), Math.sin(up)];
  });
  return i === k ? 0 : 6371 * Math.acos(dot(a, b));
};
const kernel =
  (distance: Weight, bandwidth: number, shape: (x: number) => number): Weight =>
  (...pair) =>
    distance(...pair) > bandwidth ? 0 : shape(distance(...pair) / bandwidth);
const parzen = (x: number) => (x < 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * (1 - x) ** 3);
const inRuns: Weight = (i, k) =>
  (total(range(N - 3), (first) => Number(Math.min(i, k) >= first && Math.max(i, k) < first + 4)) * N) / (4 * (N - 3));
const physical = { biasKernel: 'bartlett', varianceKernel: 'tukeyHanning', biasBandwidth: 300, varianceBandwidth: 200 };
const physicalWeights = [
  kernel(onGlobe, 300, (x) => 1 - x),
  kernel(onGlobe, 200, (x) => Math.cos((Math.PI * x) / 2) ** 2),
];

test.each([
  ['correlations', { biasBandwidth: 4, varianceBandwidth: 1 }, [kernel(apart, 4, parzen), kernel(apart, 1, () => 1)]],
  ['great circles', { ...physical, distance: 'greatCircle' }, physicalWeights],
  [
    'a supplied matrix',
    { ...physical, distance: range(N).map((i) => range(N).map((k) => onGlobe(i, k))) },
    physicalWeights,
  ],
  ['runs of units', { method: 'partial' }, [inRuns, inRuns]],
])('matches the double sums, with %s', async (_, options, [biasWeight, varianceWeight]) => {
  const result = await run(options);
  const { score, estimate, se } = plain(valueAt(result, 'uncorrected/x/estimate'), biasWeight, varianceWeight);
  expectClose(score, 0, 1e-6);
  expectClose([valueAt(result, 'coefficients/x/estimate'), valueAt(result, 'coefficients/x/se')], [estimate, se], 1e-8);
});

test('every pair of bandwidths sees the same draws, and the winner is reported', async () => {
  const searched = await run({ biasGrid: [2, 4], varianceGrid: [0.5, 1], draws: 30 });
  const single = await run({ biasBandwidth: 4, varianceGrid: [1], draws: 30 });
  expect(valueAt(single, 'bandwidthSearch/4:1/rejection')).toBe(valueAt(searched, 'bandwidthSearch/4:1/rejection'));
  const { biasBandwidth, varianceBandwidth } = searched.scalars;
  expectClose(
    valueAt(await run({ biasBandwidth, varianceBandwidth }), 'coefficients/x/se'),
    valueAt(searched, 'coefficients/x/se'),
  );
});

test('the highest rate within the level wins, or else the lowest; ties go to the first', () => {
  const winner = (rates: number[]) =>
    bestTrial(
      rates.map((rejection, bias) => ({ bias, variance: 1, rejection })),
      0.95,
    ).bias;
  expect([winner([0.02, 0.05, 0.05, 0.06]), winner([0.2, 0.1, 0.1])]).toEqual([1, 1]);
});

test('with every weight at 1 the correction vanishes, and the result warns', async () => {
  const result = await run({ biasKernel: 'rectangular', biasBandwidth: 100, varianceBandwidth: 1 });
  expectClose(valueAt(result, 'coefficients/x/estimate'), valueAt(result, 'uncorrected/x/estimate'));
  expect(result.warnings.join()).toMatch(/25 neighbours/);
});

test('refuses holes and a distance matrix of the wrong size', async () => {
  await expect(
    run(
      {},
      filtered(table, ({ unit, time }) => unit + time !== 0),
    ),
  ).rejects.toThrow(/balanced.*\(ife\)/);
  await expect(run({ distance: [[0]] })).rejects.toThrow(/25 by 25/);
});
