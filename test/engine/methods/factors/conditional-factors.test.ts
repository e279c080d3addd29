import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { runSpec, type Spec, type Table } from '../../../../engine';
import { Random } from '../../../../engine/numerics/random';
import { mean, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { filtered, withValues } from '../../../support/tables';
import { field, soften } from './plain';

const [N, T] = [6, 9];
const random = Random.seeded(5);
const [factor, state] = [random.normals(T), random.normals(T)];
const cells = range(T)
  .flatMap((t) =>
    range(N).map((i) => {
      const x = 0.7 * random.normal();
      return {
        i,
        t,
        x,
        s: state[t] / 2,
        fold: (i * t + i + 2 * t + (t >> 1)) % 3,
        y: x + (1 + x + i / 3) * (1 + 2 * factor[t]) + random.normal(),
      };
    }),
  )
  .filter(({ i, t }) => (i * 5 + t) % 11 !== 3);
const table = tableOfRecords(cells);
type Cell = (typeof cells)[number];

/** The places in a column of G that a cell meets, and its multipliers there. */
const models = {
  homogeneous: {
    rows: 2,
    p: 2,
    columns: { covariates: ['x'] },
    meets: ({ x }: Cell) => [
      [0, 1],
      [1, x],
    ],
  },
  semiparametric: {
    rows: N + 1,
    p: 2,
    columns: { covariates: ['x'] },
    meets: ({ i, x }: Cell) => [
      [i, 1],
      [N, x / Math.sqrt(N)],
    ],
  },
  unconstrained: {
    rows: 2 * N,
    p: 2,
    columns: { covariates: ['x'] },
    meets: ({ i, x }: Cell) => [
      [2 * i, 1],
      [2 * i + 1, x],
    ],
  },
  stateVarying: {
    rows: 2 * N,
    p: 2,
    columns: { states: ['s'] },
    meets: ({ i, s }: Cell) => [
      [2 * i, 1],
      [2 * i + 1, s],
    ],
  },
  classical: { rows: N, p: 1, columns: {}, meets: ({ i }: Cell) => [[i, 1]] },
};
type Model = keyof typeof models;

const run = (model: Model, options: Spec['options'], columns = {}, data: Table = table) =>
  runSpec(
    {
      method: 'conditional-factors',
      columns: { outcome: 'y', unit: 'i', time: 't', ...models[model].columns, ...columns },
      options: { model, penalty: 0.3, tolerance: 1e-10, ...options },
    },
    data,
  );

const fitOf = (model: Model, column: number[], cell: Cell) =>
  sum(models[model].meets(cell).map(([j, x]) => x * column[j]));

/** Proximal gradient with a fixed step and no momentum. */
function plainSolve(model: Model, penalty: number, used: Cell[], periods = T) {
  const { rows, p, meets } = models[model];
  const lambda = penalty * Math.sqrt((model === 'homogeneous' ? N * (p + periods) : N * p + periods) * Math.log(N));
  const step = model === 'homogeneous' ? 0.15 : 0.4;
  let g = Matrix.zeros(rows, periods);
  for (let change = 1; change > 1e-9;) {
    const z = g.clone();
    for (const cell of used) {
      const residual = cell.y - fitOf(model, g.getColumn(cell.t), cell);
      for (const [j, x] of meets(cell)) z.set(j, cell.t, z.get(j, cell.t) + step * residual * x);
    }
    const next = soften(z, step * lambda);
    change = Matrix.sub(next, g).norm();
    g = next;
  }
  return g;
}

const errorOf = (model: Model, g: Matrix, some: Cell[]) =>
  mean(some.map((cell) => (cell.y - fitOf(model, g.getColumn(cell.t), cell)) ** 2));

describe.each(Object.keys(models) as Model[])('the %s model', (model) => {
  it.each([0.3, 0])('reaches the plain optimum at penalty %d', async (penalty) => {
    const g = plainSolve(model, penalty, cells);
    const result = await run(model, { penalty, alpha: true });
    const centred = new SingularValueDecomposition(g.clone().subColumnVector(g.mean('row')), { autoTranspose: true });
    expectClose(Number(result.scalars.mse), errorOf(model, g, cells), 1e-6);
    expectClose(
      field(result, 'eigenvalues', 'value').slice(0, 2),
      centred.diagonal.slice(0, 2).map((value) => value ** 2),
      1e-6,
    );
  });
});

it('scores given folds as separate fits do', async () => {
  const penaltyGrid = [0.6, 1.2, 0.9];
  const result = await run('classical', { penalty: 'cv', penaltyGrid }, { fold: 'fold' });
  const scoreOf = (penalty: number, fold: number) =>
    errorOf(
      'classical',
      plainSolve(
        'classical',
        penalty,
        cells.filter((cell) => cell.fold !== fold),
      ),
      cells.filter((cell) => cell.fold === fold),
    );
  expectClose(
    field(result, 'crossValidation', 'mse'),
    penaltyGrid.map((penalty) => mean(range(3).map((fold) => scoreOf(penalty, fold)))),
    1e-6,
  );
});

it.each([true, false])('predicts from earlier periods alone, with alpha %s', async (alpha) => {
  const later = cells.filter(({ t }) => t >= 7);
  const errors = later.map((cell) => {
    const g = plainSolve(
      'semiparametric',
      0.3,
      cells.filter(({ t }) => t < cell.t),
      cell.t,
    );
    const u = new SingularValueDecomposition(g, { autoTranspose: true }).leftSingularVectors.getColumnVector(0);
    const centre = Matrix.columnVector(g.mean('row'));
    return (cell.y - fitOf('semiparametric', (alpha ? centre : u.mul(u.dot(centre))).to1DArray(), cell)) ** 2;
  });
  const result = await run('semiparametric', { alpha, factors: 1, forecastFrom: 7 });
  expectClose(field(result, 'outOfSample', 'r2')[0], 1 - sum(errors) / sum(later.map(({ y }) => y * y)), 1e-6);
});

it('saves fitted values that the coefficients and factors reproduce', async () => {
  const result = await run('semiparametric', { factors: 1 });
  const [[slope, ...intercepts], [exposure, ...loadings]] = ['alpha', 'beta1'].map((name) =>
    field(result, 'coefficients', name),
  );
  const f = field(result, 'factors', 'estimate');
  expectClose(
    cells.map(({ i, t }) => result.savedColumns![0].values[i * T + t]!),
    cells.map(({ i, t, x }) => intercepts[i] + slope * x + (loadings[i] + exposure * x) * f[t]),
  );
});

it('ranks within periods, sharing ties, and runs on collinear characteristics', async () => {
  const coarse = withValues(table, 'x', ({ x }) => Math.round(2 * x));
  const ranked = withValues(table, 'x', (cell) => {
    const signs = cells
      .filter(({ t }) => t === cell.t)
      .map(({ x }) => Math.sign(Math.round(2 * cell.x) - Math.round(2 * x)));
    return sum(signs) / 2 / (signs.length - 1);
  });
  const [got, want] = [
    await run('homogeneous', { transform: 'rank' }, {}, coarse),
    await run('homogeneous', {}, {}, ranked),
  ];
  expectClose(Number(got.scalars.objective), Number(want.scalars.objective));
  const twice = await run(
    'homogeneous',
    { penalty: 0 },
    { covariates: ['x', 'z'] },
    withValues(table, 'z', ({ x }) => x),
  );
  expectClose(Number(twice.scalars.mse), Number((await run('homogeneous', { penalty: 0 })).scalars.mse));
});

it('says when nothing is left, and when it did not converge', async () => {
  const empty = await run('homogeneous', { penalty: 1e4, factors: 1 });
  expect(empty.scalars).toMatchObject({ factors: 0, nuclearNorm: 0 });
  expect(empty.warnings.join()).toMatch(/leaves 0 factors/);
  expect((await run('unconstrained', { maxIterations: 2 })).warnings.join()).toMatch(/did not converge/);
});

it.each<[Model, Spec['options'], object, Table, RegExp]>([
  ['classical', {}, { covariates: ['x'] }, table, /no covariates/],
  ['stateVarying', {}, { states: [] }, table, /needs states/],
  ['homogeneous', {}, { states: ['s'] }, table, /no states/],
  ['stateVarying', {}, { states: ['x'] }, table, /differs across units/],
  ['homogeneous', { factors: 3 }, {}, table, /at most 2/],
  ['homogeneous', { forecastFrom: 2 }, {}, table, /fewer than 3 periods/],
  ['homogeneous', { transform: 'rank' }, {}, filtered(table, ({ i, t }) => t !== 4 || i === 0), /in t 4.*one unit/],
])('refuses %s with %j and %j', (model, options, columns, data, message) =>
  expect(run(model, options, columns, data)).rejects.toThrow(message),
);
