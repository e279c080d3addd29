import { Matrix, pseudoInverse } from 'ml-matrix';
import { expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { storeOpenings } from '../../../../engine/methods/did/factor-did/example';
import { Random } from '../../../../engine/numerics/random';
import { range } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { filtered, recordsOf, withValues } from '../../../support/tables';
import { valueAt } from '../../../support/value-at';

const random = Random.seeded(3);
const stores = storeOpenings();
const withX = withValues(stores, 'x', (row) => random.normal() + (row.college - 20) * Math.cos(row.year) * 0.3);
const withBoom = withValues(withX, 'boom', (row) => [0, 0.3, 0.4, 0.9, 1.1, 1.7, 2.2, 2.4, 3.1][row.year - 1990]);
const table = withValues(withBoom, 'y', (row) => row.log_jobs + 0.1 * row.x);
const roles = {
  outcome: 'log_jobs',
  unit: 'county',
  time: 'year',
  cohort: 'opened',
  instruments: ['college', 'manufacturing'],
};
const run = (columns: object, options = {}, data = table) =>
  runSpec({ method: 'factor-did', columns: { ...roles, ...columns }, options }, data);

test('dropping the redundant moments gives what pseudo-inverses do', async () => {
  const never = recordsOf(stores).filter((row) => row.opened === 0);
  const n = never.length / 9;
  const e = Matrix.from1DArray(
    n,
    9,
    never.map((row) => row.log_jobs),
  ).center('column');
  e.subColumnVector(e.subMatrix(0, n - 1, 0, 4).mean('row'));
  const w = new Matrix(never.filter((row) => row.year === 1990).map((row) => [row.college, row.manufacturing])).center(
    'column',
  );
  const s = e.transpose().mmul(w).div(n);
  const last = s.getRowVector(8);
  const first = s.subMatrix(0, 7, 0, 1).mmul(last.transpose()).div(-last.dot(last));
  const momentsAt = (theta: Matrix) =>
    new Matrix(
      range(n).map((i) =>
        range(8).flatMap((t) => w.getRow(i).map((value) => (e.get(i, t) + theta.get(t, 0) * e.get(i, 8)) * value)),
      ),
    );
  const meanAt = (theta: Matrix) => Matrix.columnVector(momentsAt(theta).mean('column'));
  const weight = pseudoInverse(momentsAt(first).transpose().mmul(momentsAt(first)).div(n), 1e-12);
  const jacobian = Matrix.eye(8).kroneckerProduct(last.transpose());
  const weighted = jacobian.transpose().mmul(weight);
  const theta = Matrix.sub(first, pseudoInverse(weighted.mmul(jacobian), 1e-12).mmul(weighted).mmul(meanAt(first)));

  const result = await run({}, { factors: 1 });
  expectClose(
    result.tables.factors!.map((row) => row.factor1 as number),
    [...theta.to1DArray(), -1],
    1e-7,
  );
  expectClose(valueAt(result, 'factorTests/1/statistic'), n * meanAt(theta).dot(weight.mmul(meanAt(theta))), 1e-7);
});

test('it finds the one factor and the effect that two-way fixed effects miss', async () => {
  const [found, without] = [await run({}), await run({}, { factors: 0 })];
  expect(found.scalars.factors).toBe(1);
  expect(Math.abs(valueAt(found, 'effect/ATT/estimate') - 0.05)).toBeLessThan(2.5 * valueAt(found, 'effect/ATT/se'));
  expect(valueAt(without, 'effect/ATT/lower')).toBeGreaterThan(0.08);
  expect(valueAt(found, 'tests/loadings/p')).toBeLessThan(0.001);
});

test.each([
  ['instruments', { outcome: 'y', covariates: ['x'] }, { factors: 1 }],
  [
    'known factors',
    { outcome: 'y', covariates: ['x'], factors: ['boom'], trendCovariates: ['college'] },
    { factorEstimator: 'known' },
  ],
])('with %s and a covariate, analytic errors are near the bootstrap', async (_, columns, options) => {
  const [analytic, drawn] = [
    await run(columns, options),
    await run(columns, { ...options, se: 'bootstrap', draws: 150 }),
  ];
  expectClose(valueAt(analytic, 'coefficients/x/estimate'), 0.1, 0.01);
  for (const key of ['effect/ATT/se', 'coefficients/x/se'])
    expectClose(valueAt(drawn, key) / valueAt(analytic, key), 1, 0.25);
});

test('each cohort can have its own slopes', async () => {
  const noisy = withValues(table, 'x', () => random.normal());
  const data = withValues(noisy, 'y', (row) => row.log_jobs + (row.opened === 1997 ? 0.3 : 0.1) * row.x);
  const result = await run({ outcome: 'y', covariates: ['x'] }, { factors: 1, slopes: 'cohort', draws: 19 }, data);
  expectClose(
    ['x:1995', 'x:1997'].map((term) => valueAt(result, `coefficients/${term}/estimate`)),
    [0.1, 0.3],
    0.01,
  );
});

test('leads that are fitted exactly have a zero error and no test', async () => {
  const { tables } = await run(
    {},
    { factors: 1 },
    filtered(table, (row) => row.year >= 1993),
  );
  expect(tables.groupTime![0]).toEqual({ term: '1995:1993', estimate: 0, se: 0 });
});

test.each([
  [/3 factors need 3 instruments/, {}, { factors: 3 }, table],
  [/with covariates need 3 instruments/, { covariates: ['x'] }, { factors: 2 }, table],
  [/need 3 periods before/, {}, { factors: 2, anticipation: 3 }, table],
  [/treated from the first period/, {}, {}, filtered(table, (row) => row.year >= 1995)],
  [/no never-treated unit/, {}, {}, filtered(table, (row) => row.opened > 0)],
  [/more never-treated units/, {}, {}, filtered(table, (row) => row.opened > 0 || row.county < 15)],
  [/instrument "college" is constant, or collinear/, { trendCovariates: ['college'] }, {}, table],
  [/No variation is left in "boom"/, { covariates: ['boom'] }, {}, table],
  [/"x" differs across units/, { factors: ['x'] }, { factorEstimator: 'known' }, table],
  [/need a number of "factors"/, {}, { factorEstimator: 'pca' }, table],
  [/takes no "weights"/, { weights: 'college' }, {}, table],
])('refuses with %s', async (message, columns, options, data) => {
  await expect(run(columns, options, data)).rejects.toThrow(message);
});

test('cohort slopes keep the test of equal loadings', async () => {
  const testsUnder = async (slopes: string) =>
    (await run({ outcome: 'y', covariates: ['x'] }, { factors: 1, slopes, draws: 9 })).tables.tests;
  expect(await testsUnder('cohort')).toEqual([{ ...(await testsUnder('common'))![0], term: 'loadings' }]);
});
