import { inverse, Matrix, SVD } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { type Result, runSpec, type Spec } from '../../../../engine';
import { checkLoss } from '../../../../engine/numerics/quantile-regression';
import { Random } from '../../../../engine/numerics/random';
import { dot, norm, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { plainQuantile } from '../../../support/plain-quantile';

type Rows = { i: number; t: number; y: number; x: number[] }[];

function simulate(units: number, periods: number, covariates: number): Rows {
  const random = Random.seeded(5);
  const factor = random.normals(periods);
  return range(units * periods).map((cell) => {
    const [i, t, x] = [Math.floor(cell / periods), cell % periods, Array.from(random.normals(covariates))];
    return { i, t, x, y: 2 * x[0] + (2 + i / 2) * factor[t] + random.normal() };
  });
}

const run = (rows: Rows, options: Spec['options'], roles = {}) =>
  runSpec(
    {
      method: 'latent-quantile',
      columns: { outcome: 'y', unit: 'i', time: 't', covariates: rows[0].x.map((_, j) => `x${j}`), ...roles },
      options,
    },
    tableOfRecords(
      rows.map(({ x, ...row }) => ({ ...row, name: 'a', ...Object.fromEntries(x.map((v, j) => [`x${j}`, v])) })),
    ),
  );
const field = ({ tables }: Result, table: string, name = 'estimate') =>
  tables[table]!.map((row) => row[name] as number);
const soft = (value: number, by: number) => Math.sign(value) * Math.max(0, Math.abs(value) - by);

/** The paper's ADMM, equations (8) to (11), with the negative half of its first step corrected. */
function plainAdmm(rows: Rows, [units, periods]: number[], tau: number, nu1: number, nu2: number) {
  const [n, p, eta] = [rows.length, rows[0].x.length, 1 / rows.length];
  const at = range(units * periods).map((cell) => rows.find(({ i, t }) => i * periods + t === cell));
  const x = at.map((row) => row?.x ?? range(p).map(() => 0));
  const y = at.map((row) => row?.y ?? 0);
  const columns = new Matrix(x).transpose();
  const bread = inverse(columns.mmul(new Matrix(x)).add(Matrix.eye(p))).to2DArray();
  const weights = columns.to2DArray().map((column) => norm(column) / Math.sqrt(n));
  const [w, zPi, uV, uW, uPi] = range(5).map(() => y.map(() => 0));
  const [zTheta, uTheta] = range(2).map(() => weights.map(() => 0));
  let [pi, values] = [y, [0]];
  for (let iteration = 0; iteration < 1500; iteration++) {
    const v = w.map((value, c) => value - uV[c]).map((a, c) => (at[c] ? a - Math.min(Math.max(a, tau - 1), tau) : a));
    const target = y.map((value, c) => value - w[c] - zPi[c] - uW[c]);
    const right = range(p).map((j) => dot(columns.getRow(j), target) + zTheta[j] + uTheta[j]);
    const theta = bread.map((row) => dot(row, right));
    const svd = new SVD(
      Matrix.from1DArray(
        units,
        periods,
        zPi.map((value, c) => value + uPi[c]),
      ),
    );
    values = svd.diagonal.map((value) => soft(value, nu2 / eta));
    pi = svd.leftSingularVectors.mmul(Matrix.diag(values)).mmul(svd.rightSingularVectors.transpose()).to1DArray();
    theta.forEach((value, j) => {
      zTheta[j] = soft(value - uTheta[j], (nu1 * weights[j]) / eta);
      uTheta[j] += zTheta[j] - value;
    });
    for (const c of y.keys()) {
      const [a, b, d] = [dot(x[c], theta) - y[c] + uW[c], -v[c] - uV[c], uPi[c] - pi[c]];
      zPi[c] = (b - a - 2 * d) / 3;
      w[c] = -a - d - 2 * zPi[c];
      uV[c] += v[c] - w[c];
      uW[c] = a + w[c] + zPi[c];
      uPi[c] += zPi[c] - pi[c];
    }
  }
  const loss = sum(y.map((value, c) => (at[c] ? checkLoss(value - dot(x[c], zTheta) - pi[c], tau) : 0))) / n;
  const objective = loss + nu1 * dot(weights, zTheta.map(Math.abs)) + nu2 * sum(values);
  return { theta: zTheta, imputed: pi.filter((_, c) => !at[c]), objective };
}

const panel = simulate(16, 14, 3);

describe('latent-quantile', () => {
  it.each([
    ['an unbalanced panel', [8, 6], 3, 0.02],
    ['more covariates than rows', [5, 4], 22, 0.12],
  ])("reaches the minimum of the paper's algorithm with %s", async (_, shape, covariates, nu1) => {
    const rows = simulate(shape[0], shape[1], covariates).filter((_, cell) => cell % 11 !== 3);
    const nu2 = 1.2 / rows.length;
    const plain = plainAdmm(rows, shape, 0.3, nu1, nu2);
    const result = await run(rows, { tau: 0.3, nu1, nu2, tol: 1e-9 });
    expect(result.scalars.rank).toBeGreaterThan(0);
    expect(result.scalars.gap).toBeLessThan(1e-9);
    expect(result.scalars.objective).toBeLessThan(plain.objective + 1e-8);
    expectClose(result.scalars.objective as number, plain.objective, 1e-4);
    expectClose(field(result, 'coefficients'), plain.theta, 5e-3);
    expectClose(field(result, 'imputed', 'latent'), plain.imputed, 5e-3);
  });

  it('solves the lasso exactly, with listed weights and more covariates than rows', async () => {
    const rows = simulate(6, 5, 40);
    const penaltyWeights = range(40).map((j) => (j === 5 ? 0 : 1 + j / 40));
    const result = await run(rows, { tau: 0.7, nu1: 0.05, lowRank: false, intercept: true, penaltyWeights });
    const charges = [0, ...penaltyWeights.map((weight) => 30 * 0.05 * weight)];
    const plain = plainQuantile(
      rows.map(({ x }) => [1, ...x]),
      rows.map(({ y }) => y),
      0.7,
      charges,
    );
    expectClose(field(result, 'coefficients'), plain.coefficients, 1e-7);
    expect(result.scalars.nonzero).toBe(plain.coefficients.filter((value, j) => value !== 0 && charges[j] > 0).length);
  });

  it('gives the mean lasso its optimality conditions under the squared loss', async () => {
    const result = await run(panel, { loss: 'squared', lowRank: false, nu1: 1.5, penaltyWeights: 'equal', tol: 1e-12 });
    const theta = field(result, 'coefficients');
    const pulls = range(3).map((j) => (2 * sum(panel.map(({ x, y }) => x[j] * (y - dot(x, theta))))) / panel.length);
    expect(theta[0]).toBeGreaterThan(0);
    expectClose(
      range(3).map((j) => soft(theta[j] + pulls[j], 1.5)),
      theta,
      1e-5,
    );
  });

  it('scales with the outcome at fixed penalties, and a multiple is the same as a scaled penalty', async () => {
    const result = await run(panel, { tau: 0.8, nu1: 0.02, nu2: 0.016 });
    const small = panel.map((row) => ({ ...row, y: row.y / 1024 }));
    const scaled = await run(small, { tau: 0.8, nu1: 0.01, nu2: 0.008, nu1Multiple: 2, nu2Multiple: 2 });
    expectClose(
      field(scaled, 'fitted').map((value) => 1024 * value),
      field(result, 'fitted'),
    );
    const loss = sum(field(result, 'fitted').map((value, cell) => checkLoss(panel[cell].y - value, 0.8)));
    const { nonzero, rank, bic } = result.scalars as Record<string, number>;
    expectClose(bic, loss + (Math.log(224) / 2) * (Math.log(224) ** 2 * nonzero + 31 * rank));
  });

  it('chooses the point that separate exact fits would, in a grid given in any order', async () => {
    const [nu1, nu2] = [
      [0.01, 0.2, 0.05],
      [0.012, 0.04, 0.02],
    ];
    const tuned = await run(panel, { nu1, nu2, bicC1: 1 });
    const each = await Promise.all(nu2.flatMap((b) => nu1.map((a) => run(panel, { nu1: a, nu2: b, bicC1: 1 }))));
    expectClose(
      field(tuned, 'tuning', 'objective'),
      each.map(({ scalars }) => scalars.objective as number),
      1e-4,
    );
    const [best] = each.sort((a, b) => Number(a.scalars.bic) - Number(b.scalars.bic));
    expect([tuned.scalars.nu1, tuned.scalars.nu2]).toEqual([best.scalars.nu1, best.scalars.nu2]);
  });

  it('breaks ties towards the larger penalties, and says that it is on the edge', async () => {
    const result = await run(panel, { nu1: [2, 3], nu2: [0.02, 0.021], bicC1: 1 });
    expect(result.scalars.nu1).toBe(3);
    expect(result.warnings.join()).toMatch(/largest "nu1", on the edge/);
    expect((await run(panel, { nu1: 0.01, nu2: [1, 2] })).scalars).toMatchObject({ nu2: 2, rank: 0, iterations: 0 });
  });

  it("stops early on the paper's grid, and warns of the full rank", async () => {
    const result = await run(panel, { nu1: 'paper', nu2: 'paper' });
    expect(result.tables.tuning!.length).toBeLessThan(63);
    expect(result.scalars.gap).toBeLessThan(1e-6);
    expect(result.warnings.join()).toMatch(/over half of what is possible/);
  });

  it('says when it stops short', async () => {
    expect((await run(panel, { nu1: 0.01, nu2: 0.02, maxIter: 3 })).warnings.join()).toMatch(/did not converge/);
  });

  const withColumn = (value: (x: number[]) => number) => panel.map((row) => ({ ...row, x: [...row.x, value(row.x)] }));
  it.each<[RegExp, Rows, Spec['options'], object?]>([
    [/appears twice/, [...panel, panel[0]], {}],
    [/"nu1"/, panel, { nu1: -1 }],
    [/"nu2" must be above 0/, panel, { nu2: 0 }],
    [/"name" must hold numbers/, panel, {}, { covariates: ['name'] }],
    [/"x3" is zero/, withColumn(() => 0), {}],
    [/"x3" is constant/, withColumn(() => 2), { standardize: true }],
    [/collinear.*"x3"/, withColumn((x) => 2 * x[0]), { nu1: 0 }],
    [/nothing to fit/, panel, { lowRank: false }, { covariates: [] }],
    [/weight/, panel, {}, { weights: 'x0' }],
    [/2 weights for 3/, panel, { penaltyWeights: [1, 1] }],
    [/single numbers/, panel, { loss: 'squared' }],
  ])('refuses with %s', (message, rows, options, roles) => expect(run(rows, options, roles)).rejects.toThrow(message));
});
