import { Matrix, pseudoInverse, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { type Result, runSpec, type Spec, type Table } from '../../../../engine';
import { Random } from '../../../../engine/numerics/random';
import { mean, range, sum, variance } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { filtered, withValues } from '../../../support/tables';
import { build, field, soften, truncate } from '../factors/plain';

const [N, T] = [14, 12];
const random = Random.seeded(8);
const [f, xi] = [random.normals(T), random.normals(T)];
const whole = range(N).flatMap((i) => {
  const [level, loading, start] = [random.normal(), 2 * random.normal(), i < 5 ? 9 + (i % 2) : T];
  return range(T).map((t) => {
    const x = random.normal() + 0.3 * loading * f[t];
    const d = Number(t >= start);
    return {
      i,
      t,
      start,
      d,
      x,
      w: 1 + ((i + t) % 3),
      g: i >> 1,
      y: level + xi[t] + loading * f[t] + x + 2 * d + 0.3 * random.normal(),
    };
  });
});
const cells = whole.filter(({ i, t }) => (7 * i + t) % 23 !== 5 || t > 7);
const table = tableOfRecords(cells);
type Cell = (typeof cells)[number];

const run = (options: Spec['options'], columns = {}, data: Table = table) =>
  runSpec(
    {
      method: 'generalized-synth',
      columns: { outcome: 'y', unit: 'i', time: 't', treatment: 'd', covariates: ['x'], ...columns },
      options: { factors: 1, inference: 'none', ...options },
    },
    data,
  );
const att = (result: Result) => field(result, 'effect', 'estimate')[0];

/** Alternates a regression on dummies with a decomposition of the filled residuals, until nothing moves. */
function plainFit(fitting: Cell[], effects: string, shrink: (z: Matrix) => Matrix) {
  const dummies = (count: number, code: number, used: boolean) => range(count).map((k) => Number(used && k === code));
  const row = ({ i, t, x }: Cell) => [x, ...dummies(N, i, effects !== 'time'), ...dummies(T, t, effects !== 'unit')];
  const design = new Matrix(fitting.map(row));
  const hat = pseudoInverse(design, 1e-12);
  for (let low = Matrix.zeros(N, T); ;) {
    const beta = hat.mmul(Matrix.columnVector(fitting.map(({ i, t, y }) => y - low.get(i, t))));
    const additive = design.mmul(beta);
    const filled = low.clone();
    fitting.forEach(({ i, t, y }, k) => filled.set(i, t, y - additive.get(k, 0)));
    const next = shrink(filled);
    if (Matrix.sub(next, low).norm() < 1e-8)
      return { low, left: (cell: Cell) => cell.y - beta.dot(Matrix.columnVector(row(cell))) };
    low = next;
  }
}

const [treated, untreated] = [cells.filter(({ d }) => d), cells.filter(({ d }) => !d)];

describe.each(['twoway', 'unit', 'time'])('with %s effects', (effects) => {
  it.each([
    [{ estimator: 'ife', factors: 0 }, (z: Matrix) => truncate(z, 0)],
    [{ estimator: 'ife' }, (z: Matrix) => truncate(z, 1)],
    [{ estimator: 'mc', penalty: 0.02 }, (z: Matrix) => soften(z, 0.02 * N * T)],
  ])('%j equals the plain iteration, weighted only in the mean', async (options, shrink) => {
    const { low, left } = plainFit(untreated, effects, shrink);
    const weighted =
      sum(treated.map((cell) => cell.w * (left(cell) - low.get(cell.i, cell.t)))) / sum(treated.map(({ w }) => w));
    expectClose(att(await run({ ...options, effects }, { weights: 'w' })), weighted, 1e-6);
  });
});

it('projects treated units on the factors of the controls, and cross-validates as refitting does', async () => {
  const { low, left } = plainFit(
    cells.filter(({ start }) => start === T),
    'twoway',
    (z) => truncate(z, 1),
  );
  const factor = new SingularValueDecomposition(low).rightSingularVectors.getColumn(0);
  const gapOf = (cell: Cell) => {
    const own = untreated.filter((other) => other.i === cell.i && other !== cell);
    const fit = solve(
      build(own.length, 2, (k, j) => (j ? factor[own[k].t] : 1)),
      Matrix.columnVector(own.map(left)),
    );
    return left(cell) - fit.get(0, 0) - fit.get(1, 0) * factor[cell.t];
  };
  const result = await run({ factors: 'cv', maxFactors: 1 });
  expectClose(att(result), mean(treated.map(gapOf)), 1e-6);
  expectClose(
    field(result, 'crossValidation', 'mspe')[1],
    mean(untreated.filter(({ start }) => start < T).map((cell) => gapOf(cell) ** 2)),
    1e-6,
  );
});

it.each([{}, { estimator: 'mc', penalty: 0.02 }])(
  'jackknifes clusters as separate runs do, for %j',
  async (options) => {
    const without = await Promise.all(
      range(7).map((g) =>
        run(
          options,
          {},
          filtered(table, (row) => row.g !== g),
        ),
      ),
    );
    const result = await run({ ...options, inference: 'jackknife' }, { cluster: 'g' });
    expectClose(field(result, 'effect', 'se')[0], Math.sqrt(6 * variance(without.map(att), 0)), 1e-6);
    expect(result.tables.byUnit![0].se).toBeUndefined();
  },
);

it('takes the placebo effect from a fit that sees neither the hidden nor the treated cells', async () => {
  const early = withValues(
    filtered(table, ({ d }) => !d),
    'd',
    ({ t, start }) => Number(start < T && t >= start - 2),
  );
  const result = await run({ estimator: 'ife', placeboPeriods: 2 });
  expectClose(field(result, 'tests', 'estimate'), [att(await run({ estimator: 'ife' }, {}, early))]);
});

it.each([
  ['parametric', table],
  ['parametric', tableOfRecords(whole)],
  ['bootstrap', table],
  ['fermanPinto', table],
])('gives a narrow %s interval round the estimate', async (inference, data) => {
  const [{ estimate, se, lower, upper }] = (
    await run({ inference, replications: 99, interval: 'percentile' }, {}, data)
  ).tables.effect!;
  expect(Number(lower)).toBeLessThan(Number(estimate));
  expect(Number(upper)).toBeGreaterThan(Number(estimate));
  expect(Number(upper) - Number(lower)).toBeLessThan(1);
  expect(se).toBeGreaterThan(0.03);
});

it("takes Ferman-Pinto errors from each control's own placebo run, blended to the treated unit's loadings", async () => {
  const records = whole.filter(({ i }) => i > 3);
  const result = await run({ inference: 'fermanPinto' }, {}, tableOfRecords(records));
  const errors = [att(result)];
  for (let placebo = 5; placebo < N; placebo++) {
    const controls = records.filter(({ i }) => i > 4).map((c) => ({ ...c, d: Number(c.i === placebo && c.t >= 9) }));
    errors.push(att(await run({}, {}, tableOfRecords(controls))));
  }
  const z = new Matrix(field(result, 'loadings', 'estimate').map((loading) => [loading, 1]));
  const others = z.subMatrix(1, z.rows - 1, 0, 1);
  const hat = z.mmul(solve(others.transpose().mmul(others), z.transpose()));
  const squares = errors.map((error, j) => error ** 2 * (j ? 1 - hat.get(j, j) : 1 / (1 + hat.get(0, 0))));
  expectClose(field(result, 'effect', 'se'), [Math.sqrt(mean(squares) * (1 + hat.get(0, 0)))], 1e-6);
});

it('finds the factor by rolling cross-validation, and starts the penalties where nothing is left', async () => {
  expect(
    (await run({ estimator: 'ife', factors: 'cv', maxFactors: 2, folds: 10, minPrePeriods: 7 })).scalars.factors,
  ).toBe(1);
  const penalty = Number((await run({ estimator: 'mc', penalty: 1 })).scalars.penaltyMax);
  expect((await run({ estimator: 'mc', penalty })).scalars.factors).toBe(0);
  expect((await run({ estimator: 'mc', penalty: 0.99 * penalty })).scalars.factors).toBe(1);
});

it('names the units and periods that it drops', async () => {
  const result = await run(
    {},
    {},
    filtered(table, ({ i, t }) => (i !== 8 || t < 3) && (t !== 11 || i < 5)),
  );
  expect(result.scalars).toMatchObject({ droppedUnits: 1, units: N - 1, periods: T - 1 });
  expect(result.warnings.join()).toMatch(/"minPrePeriods"\): "8".*in t 11/);
});

it.each<[Spec['options'], object, Table, RegExp]>([
  [{ minPrePeriods: 11 }, {}, table, /No treated unit is left.*"minPrePeriods"/],
  [{ factors: 8 }, {}, table, /at least 10 never-treated/],
  [{ factors: 9, estimator: 'ife' }, {}, table, /needs 10 untreated periods/],
  [{}, { covariates: ['x', 'g', 'start'] }, table, /"g" and "start" are absorbed/],
  [{ estimator: 'ife', inference: 'parametric' }, {}, table, /needs the estimator "gsynth"/],
  [{ estimator: 'mc', factors: undefined, inference: 'fermanPinto' }, {}, table, /cannot allow for the bias/],
  [{ inference: 'jackknife' }, {}, filtered(table, ({ i }) => i > 3), /one treated unit/],
  [
    { estimator: 'ife' },
    { covariates: [] },
    withValues(table, 'y', ({ i, t, y }) => y / 1e3 + Number((i === 0) !== (t === 11)) * f[(i + t) % T]),
    /runs away/,
  ],
])('refuses %j with %j', (options, columns, data, message) =>
  expect(run(options, columns, data)).rejects.toThrow(message),
);

it.each(['twoway', 'unit', 'time'])(
  'refits balanced controls as a fresh fit does, with %s effects',
  async (effects) => {
    const balanced = tableOfRecords(whole);
    const without = (unit: number) => tableOfRecords(whole.filter(({ i }) => i !== unit));
    const estimates = await Promise.all(range(N).map(async (unit) => att(await run({ effects }, {}, without(unit)))));
    const result = await run({ effects, inference: 'jackknife' }, {}, balanced);
    expectClose(field(result, 'effect', 'se')[0], Math.sqrt((N - 1) * variance(estimates, 0)), 1e-6);
  },
);
