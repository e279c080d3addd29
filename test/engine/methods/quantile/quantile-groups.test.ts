import { inverse, Matrix as Dense } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { Admm } from '../../../../engine/methods/quantile/quantile-groups/admm';
import { basisAt } from '../../../../engine/methods/quantile/quantile-groups/basis';
import { mergeSearch } from '../../../../engine/methods/quantile/quantile-groups/merge';
import { fitUnits, refit, refitNear } from '../../../../engine/methods/quantile/quantile-groups/refit';
import { stackRows } from '../../../../engine/methods/quantile/quantile-groups/stack';
import { withKernels } from '../../../../engine/numerics/kernels/runtime';
import { toRows } from '../../../../engine/numerics/matrix';
import { Random } from '../../../../engine/numerics/random';
import { extent, norm, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { sinePanel } from '../../../support/grouped-panels';
import { plainQuantile } from '../../../support/plain-quantile';
import { valueAt } from '../../../support/value-at';

// Unbalanced, with odd and even numbers of rows.
const records = sinePanel(6, 46, Random.seeded(1)).filter(({ unit, time }) => time >= unit);
const truth = [1, 2, 3, 1, 2, 3];
const fit = (options = {}, columns = {}, rows: Parameters<typeof tableOfRecords>[0] = records) =>
  runSpec(
    {
      method: 'quantile-groups',
      columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x'], ...columns },
      options,
    },
    tableOfRecords(rows),
  );
const groupsOf = ({ tables }: Awaited<ReturnType<typeof fit>>) => tables.membership!.map(({ group }) => group);

function stackOf(rows: typeof records, order: number, knots: number[] = []) {
  const starts = [...rows.keys()].filter((row) => rows[row].unit !== rows[row - 1]?.unit);
  const design = basisAt([{ least: 0, most: 1, order, knots }], [rows.map(({ x }) => x)]);
  return stackRows(
    design,
    Float64Array.from(rows, ({ y }) => y),
    Int32Array.from([...starts, rows.length]),
  );
}

/** The recursive definition of a B-spline. */
function plainSpline(knots: number[], b: number, order: number, x: number): number {
  if (order === 1)
    return Number(knots[b] <= x && (x < knots[b + 1] || (x === 1 && knots[b] < 1 && knots[b + 1] === 1)));
  const ramp = (from: number, to: number) => (from === to ? 0 : (x - from) / (to - from));
  return (
    ramp(knots[b], knots[b + order - 1]) * plainSpline(knots, b, order - 1, x) +
    ramp(knots[b + order], knots[b + 1]) * plainSpline(knots, b + 1, order - 1, x)
  );
}

describe('quantile-groups', () => {
  test.each([2, 3, 4])('the basis of order %i is the recursive one', (order) => {
    const knots = [...Array(order).fill(0), 0.3, 0.5, ...Array(order).fill(1)];
    const points = [0, 0.1, 0.3, 0.45, 0.9, 1];
    const want = points.flatMap((x) =>
      range(order + 2).map((b) => Math.sqrt(order + 2) * plainSpline(knots, b, order, x)),
    );
    expectClose(basisAt([{ least: 0, most: 2, order, knots: [0.3, 0.5] }], [points.map((x) => 2 * x)]).data, want);
  });

  // The smaller penalty leaves most pairs out of reach, and 1,050 rounds pass a doubling of the steps.
  test.each([
    { a: 3.7, order: 3, knots: [], lambdas: [0.25], rounds: 300 },
    { a: 0, order: 3, knots: [], lambdas: [0.25], rounds: 300 },
    { a: 3.7, order: 2, knots: [0.2, 0.4, 0.5, 0.6, 0.8], lambdas: [0.05, 0.2], rounds: 1050 },
  ])('the iteration with a = $a at $lambdas follows the dense one', ({ a, order, knots, lambdas, rounds }) => {
    const [n, H, tau] = [6, order + knots.length, 0.3];
    const stack = stackOf(records, order, knots);
    const fits = fitUnits(stack, tau);
    const y = Dense.columnVector(Array.from(stack.y));
    const P = Dense.zeros(y.rows, n * H);
    toRows(stack.design).forEach((row, t) => P.setSubMatrix([row], t, (records[t].unit - 1) * H));
    const pairs = range(n).flatMap((j) => range(j).map((i) => range(n).map((l) => Number(l === i) - Number(l === j))));
    const A = new Dense(pairs).kroneckerProduct(Dense.eye(H));
    const [c, firstKappa] = [y.rows / pairs.length, (0.5 * y.rows) / sum(fits.map(({ loss }) => loss))];
    const firstGamma = Math.max((firstKappa * y.rows) / (4 * n * n), c);
    const [Pt, At] = [P.transpose(), A.transpose()];
    const system = inverse(Pt.mmul(P).mul(firstKappa).add(At.mmul(A).mul(firstGamma)));
    let theta = Dense.columnVector(fits.flatMap(({ coefficients }) => [...coefficients]));
    const h = Dense.columnVector(fits.flatMap(({ scores }) => [...scores])).neg();
    const u = Dense.zeros(A.rows, 1);
    let v = A.mmul(theta);
    for (let round = 0; round < rounds * lambdas.length; round++) {
      const [lambda, stiffness] = [lambdas[Math.floor(round / rounds)], round % rounds < 1000 ? 1 : 2];
      const [kappa, gamma] = [firstKappa * stiffness, firstGamma * stiffness];
      const e = Dense.sub(y, P.mmul(theta)).sub(Dense.div(h, kappa)).to1DArray();
      const r = Dense.columnVector(e.map((value) => value - Math.min(Math.max(value, (tau - 1) / kappa), tau / kappa)));
      const [z, before] = [A.mmul(theta).add(Dense.div(u, gamma)).to1DArray(), v.to1DArray()];
      const sizeAt = (all: number[], place: number) => norm(all.slice(place - (place % H), place - (place % H) + H));
      const slope = (size: number) => (a ? Math.min(lambda, Math.max(a * lambda - size, 0) / (a - 1)) : lambda);
      v = Dense.columnVector(
        z.map((value, k) => value * Math.max(0, 1 - (c * slope(sizeAt(before, k))) / (gamma * sizeAt(z, k)))),
      );
      const right = Pt.mmul(Dense.sub(y, r).mul(kappa).sub(h));
      theta = system.mmul(right.add(At.mmul(Dense.mul(v, gamma).sub(u)))).div(stiffness);
      h.add(P.mmul(theta).add(r).sub(y).mul(kappa));
      u.add(A.mmul(theta).sub(v).mul(gamma));
    }
    const got = withKernels((_, heap) => {
      const admm = new Admm(heap, stack, tau, a, fits);
      for (const lambda of lambdas) admm.solve(lambda, 0, rounds);
      return admm.theta.data;
    });
    expectClose(got, theta.to1DArray());
  });

  test('refits at quantile knots solve the linear programme', async () => {
    const result = await fit({ tau: 0.8, order: 2, knots: 1, knotPlacement: 'quantile' }, { group: 'truth' });
    const xs = records.map(({ x }) => x).sort((a, b) => a - b);
    const [least, most] = extent(xs);
    const unit = (x: number) => (x - least) / (most - least);
    const knots = [0, 0, unit(xs[(xs.length - 1) / 2]), 1, 1];
    const own = records.filter((row) => row.truth === 2);
    const rows = own.map(({ x }) => range(3).map((b) => Math.sqrt(3) * plainSpline(knots, b, 2, unit(x))));
    const plain = plainQuantile(
      rows,
      own.map(({ y }) => y),
      0.8,
    );
    expectClose(valueAt(result, 'groups/2/loss'), plain.loss, 1e-5);
    expectClose(
      range(3).map((b) => valueAt(result, `splineCoefficients/2:${b + 1}/estimate`)),
      plain.coefficients,
      1e-5,
    );
  });

  test.each([
    ['a good guess', [0, 3], [0]],
    ['the curve of another group', [0, 3], [2]],
    ['units that differ', [0, 1, 2], [1]],
  ])('a refit on condensed rows is the full one, from %s', (_, members, guide) => {
    const stack = stackOf(sinePanel(4, 1500, Random.seeded(3)), 4, [0.5]);
    const got = refitNear(stack, members, 0.7, refit(stack, guide, 0.7).coefficients, 0.035);
    const want = refit(stack, members, 0.7);
    expectClose([got.loss, ...got.coefficients], [want.loss, ...want.coefficients]);
  });

  test('each merge is the cheapest of all pairs', () => {
    const stack = stackOf(sinePanel(9, 30, Random.seeded(4)), 3);
    const lossOf = (members: number[]) => refit(stack, members, 0.4).loss;
    let groups = range(9).map((i) => [i]);
    for (const { kept, gone, loss } of mergeSearch(stack, 0.4, fitUnits(stack, 0.4)).merges) {
      const costs = groups.flatMap((a, j) =>
        groups.slice(0, j).map((b) => lossOf([...a, ...b]) - lossOf(a) - lossOf(b)),
      );
      expectClose(loss, sum(groups.map(lossOf)) + Math.min(...costs));
      const joins = (group: number[]) => group.includes(kept) || group.includes(gone);
      groups = [groups.filter(joins).flat(), ...groups.filter((group) => !joins(group))];
    }
  });

  test('the shortlist of merges leads to the groups of the full search', () => {
    const stack = stackOf(sinePanel(18, 30, Random.seeded(2)), 3);
    const [full, short] = [true, false].map((exact) => mergeSearch(stack, 0.5, fitUnits(stack, 0.5), exact));
    expect(Array.from(full.labels)).toEqual(range(18).map((i) => i % 3));
    expect(short.labels).toEqual(full.labels);
  });

  test('merging is free of the units of the outcome', async () => {
    const plain = await fit({ search: 'merge' });
    const scaled = await fit(
      { search: 'merge' },
      {},
      records.map((row) => ({ ...row, y: 1000 * row.y })),
    );
    expect([groupsOf(plain), groupsOf(scaled)]).toEqual([truth, truth]);
    for (const key of ['curves/2:40/estimate', 'curves/2:40/se'])
      expectClose(valueAt(scaled, key), 1000 * valueAt(plain, key));
  });

  test('the lasso reaches the same solution for an outcome in large units', async () => {
    const options = { penalty: 'lasso', lambda: 0.12 };
    const large = await fit(
      options,
      {},
      records.map((row) => ({ ...row, y: 1e6 * row.y })),
    );
    expectClose(valueAt(large, 'scalars/objective') / 1e6, valueAt(await fit(options), 'scalars/objective'), 1e-6);
  });

  test('a list of penalties is reported whole, and a tie goes to the smaller', async () => {
    const result = await fit({ lambda: [0, 0.21, 0.22, 9], knots: 0, order: 3 });
    expect(result.tables.tuning!.map(({ groups }) => groups)).toEqual([6, 3, 3, 1]);
    expect(result.scalars).toMatchObject({ lambda: 0.21, search: 'fusion' });
    expect(result.tables.merges).toBeUndefined();
  });

  test('several quantiles are each fitted as if alone, cross-tabulated and saved', async () => {
    const [both, alone] = [await fit({ tau: [0.5, 0.7], knots: 0 }), await fit({ tau: 0.7, knots: 0 })];
    expect(valueAt(both, 'curves/0.7:1:50/se')).toBe(valueAt(alone, 'curves/1:50/se'));
    expect(valueAt(both, 'quantiles/0.7/sic')).toBe(alone.scalars.sic);
    expect(both.tables.crossTabulation![1]).toMatchObject({ group1: 0, group2: 2, group3: 0 });
    expect(both.savedColumns).toMatchObject([
      { name: 'group_q50', values: truth },
      { name: 'group_q70', values: truth },
    ]);
  });

  test('a unit that covers part of the range is flagged, and still finds its group', async () => {
    const result = await fit(
      { order: 2, knots: 2 },
      {},
      records.filter(({ unit, x }) => unit !== 3 || x < 0.6),
    );
    expect(result.warnings.join()).toMatch(/singular for 1 unit \(3\)/);
    expect(groupsOf(result)).toEqual(truth);
  });

  test('says when the penalised fit stops short', async () => {
    expect((await fit({ lambda: 0.2, maxIter: 3 })).warnings.join()).toMatch(/did not converge for λ = 0.2/);
  });

  test.each([
    [/"1" has only 45 rows.*fewer knots/, { knots: 50 }, {}, records],
    [/outside the range of "x"/, { at: [0.5, 2] }, {}, records],
    [/one for each covariate/, { at: [0.5] }, { covariates: ['x', 'time'] }, records],
    [/increasing/, { lambda: [0.2, 0.1] }, {}, records],
    [/changes within/, {}, { group: 'time' }, records],
    [
      /quantile knots are repeated/,
      { knots: 3, knotPlacement: 'quantile' },
      {},
      records.map((row) => ({ ...row, x: Math.max(row.x, 0.6) })),
    ],
    [/group "1" .* singular/, { knots: 3 }, { group: 'truth' }, records.filter((row) => row.truth > 1 || row.x < 0.5)],
    [/fitted exactly/, {}, {}, records.map((row) => ({ ...row, y: row.unit * row.x }))],
  ])('refuses with %s', (message, options, columns, rows) =>
    expect(fit(options, columns, rows)).rejects.toThrow(message),
  );
});
