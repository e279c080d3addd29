import loadHighs from 'highs';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { Notes } from '../../../../engine/contract/notes';
import { readEstimates } from '../../../../engine/methods/did/honest-did/input';
import { numberAt } from '../../../../engine/contract/result';
import { truncatedTail } from '../../../../engine/methods/did/honest-did/conditional';
import { foldedQuantile, lassoKnots } from '../../../../engine/methods/did/honest-did/fixed-length';
import {
  leastFavourableCutoff,
  owenT,
  sphereDirections,
} from '../../../../engine/methods/did/honest-did/least-favourable';
import { TrendModel } from '../../../../engine/methods/did/honest-did/model';
import { polyhedra } from '../../../../engine/methods/did/honest-did/restriction';
import { statistic } from '../../../../engine/methods/did/honest-did/vertices';
import { normalCdf } from '../../../../engine/numerics/distributions';
import { fromRows } from '../../../../engine/numerics/matrix';
import { Random } from '../../../../engine/numerics/random';
import { dot, range } from '../../../../engine/numerics/vector';
import { expectClose } from '../../../support/expect-close';
import { plainAccepts, plainPolyhedra, plainVertices, type Problem, randomProblem } from './honest-did-plain';

const highs = await loadHighs();

const inputOf = ({ pre, estimates, covariance }: Problem) => ({
  periods: estimates.map((_, i) => (i < pre ? i - pre - 1 : i - pre)),
  estimates,
  covariance,
});
const run = (problem: Problem, options, input = {}) =>
  runSpec({
    method: 'honest-did',
    input: { ...inputOf(problem), ...input },
    options: { breakdown: false, target: { weights: problem.weights }, ...options },
  });
const endsOf = (result, fields = ['lower', 'upper']) =>
  fields.map((field) => numberAt(result.tables.sensitivity[0], field)!);
const modelOf = ({ pre, estimates, covariance, weights }: Problem) =>
  new TrendModel(
    { pre, values: Float64Array.from(estimates), covariance: fromRows(covariance), singular: false },
    weights,
  );
const linear = (weights: readonly number[], name = 'x') =>
  weights.map((w, i) => `${w < 0 ? '-' : '+'} ${Math.abs(w).toFixed(15)} ${name}${i}`).join(' ');
const free = (count: number) =>
  range(count)
    .map((i) => `x${i} free`)
    .join('\n');

const classes = ['smoothness', 'bounded', 'relative', 'relative-smoothness', 'chained'].flatMap((restriction) =>
  [{}, { sign: 'positive' }, ...(restriction === 'chained' ? [] : [{ monotone: 'decreasing' }])].map((shape) => ({
    restriction,
    ...shape,
  })),
);

describe.each(classes.map((options, seed) => [JSON.stringify(options), options, seed] as const))(
  '%s',
  (_, options, seed) => {
    test('the statistic and the identified set agree with HiGHS', async () => {
      const problem = randomProblem(Random.seeded(seed), 3, options.restriction === 'chained' ? 3 : 7);
      const { pre, estimates, covariance, weights } = problem;
      const model = modelOf(problem);
      const theta = model.estimate + 2 * model.se;
      const [etas, effects]: number[][] = [[], []];
      for (const { A, d } of plainPolyhedra(problem, options, 1.3)) {
        const rows = (extra: (row: number[]) => string) =>
          A.map((row, i) => `${linear(row.slice(pre))} ${extra(row)} >= ${dot(row, estimates) - d[i]}`).join('\n');
        const sd = (row: number[]) =>
          `+ ${Math.sqrt(
            dot(
              row,
              covariance.map((other) => dot(other, row)),
            ),
          )} eta`;
        const bounds = `Bounds\n${free(weights.length)}`;
        etas.push(
          highs.solve(
            `Minimize\n eta\nSubject To\n${rows(sd)}\n${linear(weights)} = ${theta}\n${bounds}\n eta free\nEnd`,
          ).ObjectiveValue,
        );
        for (const goal of ['Minimize', 'Maximize']) {
          const solved = highs.solve(`${goal}\n ${linear(weights)}\nSubject To\n${rows(() => '')}\n${bounds}\nEnd`);
          if (solved.Status === 'Optimal') effects.push(solved.ObjectiveValue);
        }
      }
      const ours = polyhedra(model, options).map((polyhedron) => statistic(polyhedron.vertices(1.3, false).best(2), 2));
      expectClose(Float64Array.from(ours).sort(), Float64Array.from(etas).sort(), 1e-7);
      const set = endsOf(await run(problem, { ...options, m: 1.3, inference: 'conditional' }), ['idLower', 'idUpper']);
      if (effects.length) expectClose(set, [Math.min(...effects), Math.max(...effects)], 1e-7);
      else expect(set).toEqual([undefined, undefined]);
    });

    test.each(['post', 'all'])('with %s moments, the ends are those of a grid over the plain test', async (moments) => {
      const problem = randomProblem(Random.seeded(100 + seed), 2, 2);
      const [lower, upper] = endsOf(await run(problem, { ...options, moments, m: 0.8, inference: 'conditional' }));
      const systems = plainPolyhedra(problem, { ...options, moments }, 0.8).map((rows) => plainVertices(problem, rows));
      const accepted = (theta: number) => systems.some((vertices) => plainAccepts(problem, vertices, theta, 0.05));
      const grid = range(400).map((step) => 1e-6 + (step / 80) ** 2);
      if (lower === undefined) return expect(grid.flatMap((x) => [x, -x]).filter(accepted)).toEqual([]);
      expect([...grid.map((x) => upper + x), ...grid.map((x) => lower - x)].filter(accepted)).toEqual([]);
      expect([accepted(lower + 1e-6), accepted(upper - 1e-6)]).toEqual([true, true]);
    });

    test.each([false, true])('the least favourable critical value has its size (all moments: %s)', (all) => {
      const random = Random.seeded(200 + seed);
      const problem = randomProblem(random, 3, 2);
      const model = modelOf(problem);
      const directions = sphereDirections(() => Random.seeded(1));
      const cutoffs = polyhedra(model, options).map((one) =>
        leastFavourableCutoff(one.vertices(0.7, all), 0.2, directions),
      );
      const [rows] = plainPolyhedra(problem, { ...options, moments: all ? 'all' : 'post' }, 0.7);
      const root = new CholeskyDecomposition(new Matrix(problem.covariance)).lowerTriangularMatrix;
      const noises = plainVertices(problem, rows).map(({ a }) => Matrix.rowVector(a).mmul(root).getRow(0));
      const draws = Float64Array.from({ length: 20_000 }, () => {
        const error = random.normals(5);
        return noises.reduce((most, noise) => Math.max(most, dot(noise, error)), -Infinity);
      });
      const plain = draws.sort()[16_000];
      expect(Math.min(...cutoffs.map((cutoff) => Math.abs(cutoff - plain)))).toBeLessThan(0.025);
    });
  },
);

test('the closed form agrees with the same rows given as a polyhedron', async () => {
  const problem = randomProblem(Random.seeded(7), 4, 9);
  const [{ A, d }] = plainPolyhedra(problem, { restriction: 'smoothness' }, 1);
  for (const inference of ['conditional', 'hybrid-lf']) {
    const general = await run(problem, { restriction: 'polyhedron', A, d, m: 0.3, inference });
    expectClose(endsOf(general), endsOf(await run(problem, { m: 0.3, inference })), 1e-7);
  }
});

test('the lasso path agrees with HiGHS', () => {
  const { covariance: q, estimates: p } = randomProblem(Random.seeded(3), 6, 1);
  const knots = lassoKnots(fromRows(q), Float64Array.from(p));
  // Within the orthant of a knot's signs the penalty is linear; a zero weight is tried on both sides.
  const squares = q.flatMap((row, i) =>
    row.slice(i).map((value, k) => `${value < 0 ? '-' : '+'} ${Math.abs(value) * (k ? 2 : 1)} x${i} * x${i + k}`),
  );
  for (const { penalty, weights } of knots) {
    for (const atZero of [1, -1]) {
      const signs = Array.from(weights, (weight) => Math.sign(weight) || atZero);
      const limits = signs.map((sign, i) => (sign > 0 ? `0 <= x${i} <= 1000` : `-1000 <= x${i} <= 0`)).join('\n');
      const costs = linear(p.map((value, i) => value + penalty * signs[i]));
      const solved = highs.solve(
        `Minimize\n ${costs} + [ ${squares.join(' ')} ] / 2\nSubject To\nBounds\n${limits}\nEnd`,
      );
      expectClose(
        weights,
        p.map((_, i) => solved.Columns[`x${i}`].Primal),
        1e-5,
      );
    }
  }
  expect(knots.at(-1)!.penalty).toBe(0);
});

test('no other weights give a shorter fixed-length interval', async () => {
  const problem = { ...randomProblem(Random.seeded(5), 2, 2), weights: [0, 1] };
  const m = 0.2;
  // delta_2 + 2 delta_-1 is 2 s_1 + s_2, and s_0 is delta_-2 - 2 delta_-1.
  const halfLengths = range(4001).map((step) => {
    const g = (step - 2000) / 500;
    const form = [g, 2 - 2 * g, 0, 1];
    const sd = Math.sqrt(
      dot(
        form,
        problem.covariance.map((row) => dot(row, form)),
      ),
    );
    return sd * foldedQuantile((m * (3 + Math.abs(g))) / sd, 0.95);
  });
  const [lower, upper] = endsOf(await run(problem, { m }));
  expectClose((upper - lower) / 2, Math.min(...halfLengths), 1e-6);
});

test('special functions', () => {
  expectClose(owenT(0, 3), Math.atan(3) / (2 * Math.PI), 1e-12);
  expectClose(owenT(1.7, 1), (normalCdf(1.7) * normalCdf(-1.7)) / 2, 1e-12);
  expectClose(foldedQuantile(0, 0.95), 1.959963984540054, 1e-12);
  expectClose(truncatedTail(100.01, 100, Infinity), Math.exp(-1.00005) / 1.0001, 1e-7);
});

describe('the method', () => {
  const problem = randomProblem(Random.seeded(11), 3, 3);

  test('relative bounds give the original interval at zero, and the breakdown value brings an end to the null', async () => {
    const result = await run(problem, { restriction: 'relative', target: 'first', breakdown: true, null: 0.1 });
    expectClose(endsOf(result), [result.tables.effect![0].lower, result.tables.effect![0].upper] as number[], 1e-6);
    expect(result.tables.sensitivity!.map(({ term }) => term).join()).toBe('0,0.25,0.5,0.75,1,1.25,1.5,1.75,2');
    const at = await run(problem, { restriction: 'relative', target: 'first', m: result.scalars.breakdown });
    expectClose(endsOf(at)[0], 0.1, 1e-5);
  });

  test('a sign alone leaves one end open, and no bound reaches a value on the other side', async () => {
    const options = { restriction: 'none', sign: 'negative', target: 'average', breakdown: true, null: -50 };
    const result = await run(problem, options);
    expect([result.tables.sensitivity![0].upper, result.scalars.breakdown]).toEqual(['Inf', 'none']);
  });

  test('periods may come in any order, with the reference listed', async () => {
    const order = [5, 0, -1, 3, 1, 4, 2];
    const { periods, estimates, covariance } = inputOf(problem);
    const shuffled = {
      periods: order.map((i) => 2000 + 2 * (periods[i] ?? -1)),
      estimates: order.map((i) => estimates[i] ?? 0),
      covariance: order.map((i) => order.map((j) => covariance[i]?.[j] ?? 0)),
      reference: 1998,
    };
    expect((await run(problem, {}, shuffled)).tables.sensitivity).toEqual((await run(problem, {})).tables.sensitivity);
  });

  test('a singular covariance warns and still gives every interval', async () => {
    const [x, y] = [problem.covariance[0], problem.covariance[4]];
    const singular = { ...problem, covariance: x.map((_, i) => x.map((_, j) => x[i] * x[j] + y[i] * y[j])) };
    for (const options of [{}, { sign: 'positive' }, { restriction: 'relative', monotone: 'increasing' }]) {
      const result = await run(singular, { ...options, m: 3 });
      expect(result.warnings[0]).toMatch(/singular/);
      expect(endsOf(result).every(Number.isFinite)).toBe(true);
    }
  });

  const changed = (i: number, j: number, value: number) => ({
    covariance: problem.covariance.map((row, r) => row.map((old, c) => (r === i && c === j ? value : old))),
  });
  test.each([
    [{}, { estimates: [1, 2] }, /sizes disagree/],
    [{}, { estimates: [1, 2, 3, null, 5, 6] }, /input.estimates/],
    [{}, { periods: [-4, -3, -2, 0, 1, 1] }, /repeated/],
    [{}, { periods: [-4, -3, -2, 0, 1, 3] }, /equally spaced/],
    [{}, { reference: -2 }, /nonzero estimate/],
    [{}, { reference: [-1, -5] }, /several references/],
    [{}, { window: [0, 2] }, /no pre-treatment/],
    [{}, changed(0, 1, 9), /not symmetric/],
    [{}, changed(2, 2, 1e-4), /negative eigenvalue/],
    [{ restriction: 'relative-smoothness' }, { window: [-2, 2] }, /at least 2/],
    [{ target: { weights: [1] } }, {}, /length must be 3/],
    [{ target: { weights: [0, 0, 0] } }, {}, /all zero/],
    [{ target: { period: 7 } }, {}, /period 7/],
    [{ m: -1 }, {}, /at least 0/],
    [{ kappa: 0.05 }, {}, /kappa/],
    [{ restriction: 'relative', inference: 'flci' }, {}, /smoothness/],
    [{ restriction: 'polyhedron' }, {}, /6 columns/],
  ])('refuses %j with %j', (options, input, message) => expect(run(problem, options, input)).rejects.toThrow(message));
});

test('a window leaves out a period whose covariance is not finite', () => {
  const covariance = [
    [1, 0, NaN],
    [0, 1, NaN],
    [NaN, NaN, NaN],
  ];
  const study = { periods: [-2, 0, 1], estimates: [0.1, 1, 2], covariance, references: [-1] };
  expect(() => readEstimates(study, undefined, new Notes())).toThrow(/period 1 is not finite/);
  expect(readEstimates(study, [-2, 0], new Notes()).periods).toEqual([-2, 0]);
});

test('a level under one half, which would make the default bounds negative, is refused', async () => {
  const input = { periods: [-2, 0], estimates: [0, 1], covariance: Matrix.eye(2).to2DArray() };
  await expect(runSpec({ method: 'honest-did', input, options: { level: 0.1 } })).rejects.toThrow(
    /"level" is the coverage/,
  );
});
