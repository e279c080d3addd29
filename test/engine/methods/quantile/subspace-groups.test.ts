import { EigenvalueDecomposition, Matrix as Dense, solve, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { relabel, unitOrder } from '../../../../engine/methods/quantile/membership';
import { unitRows } from '../../../../engine/methods/quantile/subspace-groups/components';
import { regionalGrowth } from '../../../../engine/methods/quantile/subspace-groups/example-data';
import { laplacianOf } from '../../../../engine/methods/quantile/subspace-groups/spectral';
import { votingPartition } from '../../../../engine/methods/quantile/subspace-groups/voting';
import { fromRows, matrix, toRows } from '../../../../engine/numerics/matrix';
import { multiplyVector } from '../../../../engine/numerics/products';
import { Random } from '../../../../engine/numerics/random';
import { range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { subspacePanel } from '../../../support/grouped-panels';
import { valueAt } from '../../../support/value-at';

const T = 14;
const records = subspacePanel([1, 2, 1], 12, T, Random.seeded(3));
const fit = (options = {}, columns = {}, rows: Parameters<typeof tableOfRecords>[0] = records) =>
  runSpec(
    {
      method: 'subspace-groups',
      columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x1', 'x2'], ...columns },
      options: { factors: 3, dimensions: [1, 2, 1], starts: 12, ...options },
    },
    tableOfRecords(rows),
  );

/** Alternating least squares with dense residual makers, for a fixed partition. */
function plainFit(groups: number[], ranks: number[], first: number[]) {
  const block = (name: 'y' | 'x1' | 'x2', j: number) =>
    new Dense(
      range(groups.length).flatMap((i) => (groups[i] === j + 1 ? [range(T).map((t) => records[i * T + t][name])] : [])),
    );
  let [slopes, ssr] = [first, 0];
  for (let round = 0; round < 15; round++) {
    const parts = ranks.map((d, j) => {
      const s = block('y', j).sub(block('x1', j).mul(slopes[0])).sub(block('x2', j).mul(slopes[1]));
      const f = new SingularValueDecomposition(s, { autoTranspose: true }).rightSingularVectors.subMatrix(
        0,
        T - 1,
        0,
        d - 1,
      );
      const maker = Dense.eye(T).sub(f.mmul(f.transpose()));
      return [s, block('y', j), block('x1', j), block('x2', j)].map((a) => a.mmul(maker).to1DArray());
    });
    const [e, y, x1, x2] = range(4).map((k) => parts.flatMap((part) => part[k]));
    slopes = solve(new Dense([x1, x2]).transpose(), Dense.columnVector(y)).to1DArray();
    ssr = sum(e.map((value) => value ** 2));
  }
  return [...slopes, ssr];
}

describe('subspace-groups', () => {
  test.each([
    ['the search', {}, {}],
    ['known groups', {}, { group: 'truth' }],
    ['all factors in each group', { groupFactors: 'ambient', assign: 'loadings' }, {}],
  ])('%s ends at a point that alternating least squares cannot improve', async (_, options, columns) => {
    const result = await fit(options, columns);
    const groups = result.tables.membership!.map(({ group }) => group as number);
    const ranks = result.tables.groups!.map(({ dimension }) => ('groupFactors' in options ? 3 : (dimension as number)));
    const got = ['coefficients/x1/estimate', 'coefficients/x2/estimate', 'scalars/ssr'].map((key) =>
      valueAt(result, key),
    );
    expectClose(got, plainFit(groups, ranks, got.slice(0, 2)), 1e-8);
    expect(got[2]).toBeLessThan(plainFit(groups, ranks, [1, 2])[2]);
  });

  test('finds the factors, groups and dimensions of the example, and saves the groups', async () => {
    const columns = { outcome: 'growth', unit: 'region', time: 'year', covariates: ['investment'] };
    const result = await runSpec({ method: 'subspace-groups', columns, options: { starts: 6 } }, regionalGrowth());
    expect(result.scalars).toMatchObject({ factors: 4, groups: 3 });
    expect(result.tables.groups!.map(({ dimension }) => dimension)).toEqual([2, 1, 1]);
    expect(result.savedColumns![0].values).toEqual(range(48).map((i) => (i % 3) + 1));
  });

  test('tries every order of dimensions on known groups', async () => {
    const result = await fit({ dimensions: 'auto' }, { group: 'truth' });
    expect(result.tables.groups!.map(({ dimension }) => dimension)).toEqual([1, 2, 1]);
    expect(result.tables.dimensionChoice!.map(({ term }) => term)).toEqual(['1-1-1', '2-1-1', '2-2-1', '2-2-2']);
  });

  test('clusters the outcome alone, and reports factors and loadings that rebuild the fit', async () => {
    const net = records.map((row) => ({ ...row, y: row.y - row.x1 - 2 * row.x2 }));
    const result = await fit({}, { covariates: [] }, net);
    const errors = net.map(({ unit, time, y }) => {
      const group = valueAt(result, `membership/${unit}/group`);
      const terms = range(valueAt(result, `groups/${group}/dimension`)).map(
        (l) =>
          valueAt(result, `factors/${group}:${time}:${l + 1}/estimate`) *
          valueAt(result, `loadings/${unit}:${l + 1}/estimate`),
      );
      return (y - sum(terms)) ** 2;
    });
    expectClose(sum(errors), valueAt(result, 'scalars/ssr'));
  });

  test('the vote alone separates a plane and two lines', () => {
    const random = Random.seeded(2);
    const bases = [2, 1, 1].map((d) => matrix(3, d, random.normals(3 * d)));
    const truth = range(100).map((i) => [0, 1, 2, 0, 0][i % 5]);
    const points = truth.map((j) => multiplyVector(bases[j], random.normals(bases[j].cols)));
    const { labels } = relabel(votingPartition(fromRows(points), [2, 1, 1], random)!);
    expect(Array.from(labels)).toEqual(truth);
  });

  test.each([3, 8])('the Laplacian of %i coordinates has the eigenvalues of its dense form', (width) => {
    const coordinates = unitRows(matrix(20, width, Random.seeded(4).normals(20 * width)));
    const u = new Dense(toRows(coordinates));
    const affinity = u.mmul(u.transpose()).pow(2);
    const weights = Dense.diag(affinity.sum('row').map((degree) => degree ** -0.5));
    const laplacian = Dense.eye(20).sub(weights.mmul(affinity).mmul(weights));
    expectClose(
      laplacianOf(coordinates)!.values,
      new EigenvalueDecomposition(laplacian, { assumeSymmetric: true }).realEigenvalues,
    );
  });

  test('orders ids as numbers only when all are numbers', () => {
    expect(unitOrder({ labels: ['9', '10'] })).toEqual([0, 1]);
    expect(unitOrder({ labels: ['a9', 'a10', 'B'] })).toEqual([2, 1, 0]);
  });

  test.each([
    [/fewer factors than/, { factors: T }, {}],
    [/from 1 to 2/, { dimensions: [3, 1] }, {}],
    [/3 numbers for 2 groups/, { groups: 2 }, {}],
    [/at least 39 units/, { dimensions: Array(13).fill(2) }, {}],
    [/needs known groups/, { groupFactors: 'ambient' }, {}],
    [/changes within/, {}, { group: 'time' }],
    [/too few for a dimension/, { dimensions: 'auto' }, { group: 'unit' }],
    [/the least reached is/, { dimensions: 'auto', groups: 2, errorTolerance: 1e-4 }, {}],
  ])('refuses with %s', (message, options, columns) => expect(fit(options, columns)).rejects.toThrow(message));

  test('names a missing value, and offers to drop its unit', async () => {
    const holed = records.map((row) => (row.unit === 2 && row.time === 5 ? { ...row, x1: null } : row));
    await expect(fit({}, {}, holed)).rejects.toMatchObject({
      message: expect.stringContaining('"2" in 5'),
      remedies: [{ patch: { sample: { excludeUnits: ['2'] } } }],
    });
  });
});
