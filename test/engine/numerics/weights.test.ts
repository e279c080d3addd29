import loadHighs from 'highs';
import { beforeAll, describe, expect, test } from 'vitest';
import { matrix, rowOf, submatrix } from '../../../engine/numerics/matrix';
import { Random } from '../../../engine/numerics/random';
import { dot, gather, range, sum, tabulate } from '../../../engine/numerics/vector';
import { solveWeights, type WeightProblem } from '../../../engine/numerics/weights';
import { expectClose } from '../../support/expect-close';

let highs: Awaited<ReturnType<typeof loadHighs>>;
beforeAll(async () => {
  highs = await loadHighs();
});

const signed = (value: number) => `${value < 0 ? '-' : '+'} ${Math.abs(value)}`;

/** The same problem for HiGHS, with each residual a variable; `exactly` holds the residuals at zero. */
function byHighs({ candidates, target, sumToOne, ridge = 0 }: WeightProblem, exactly = false) {
  const [columns, rows] = [range(candidates.rows), range(candidates.cols)];
  const squares = [...rows.map((i) => `2 r${i}^2`), ...(ridge ? columns.map((j) => `${2 * ridge} w${j}^2`) : [])];
  const fit = (i: number) => columns.map((j) => `${signed(rowOf(candidates, j)[i])} w${j}`).join(' ');
  const solution = highs.solve(
    [
      `Minimize\n obj: [ ${squares.join(' + ')} ] / 2\nSubject To`,
      ...rows.map((i) => ` c${i}: ${fit(i)} + r${i} = ${target[i]}`),
      sumToOne ? ` one: ${columns.map((j) => `w${j}`).join(' + ')} = 1` : '',
      'Bounds',
      ...rows.map((i) => (exactly ? ` r${i} = 0` : ` r${i} free`)),
      'End',
    ].join('\n'),
  );
  expect(solution.Status).toBe('Optimal');
  return columns.map((j) => (solution.Columns[`w${j}`] as { Primal: number }).Primal);
}

function drawProblem(random: Random, count: number, rows: number, noise: number) {
  const factor = random.normals(rows);
  const loadings = random.normals(count);
  const data = tabulate(
    count * rows,
    (at) => 2 * loadings[Math.floor(at / rows)] * factor[at % rows] + random.normal(),
  );
  const candidates = matrix(count, rows, data);
  const mix = tabulate(count, () => random.uniform() ** 4);
  const target = combine(candidates, mix).map((value) => value / sum(mix) + noise * random.normal());
  return { candidates, target };
}

const combine = ({ rows, cols, data }: WeightProblem['candidates'], weights: Float64Array) =>
  tabulate(cols, (i) => sum(tabulate(rows, (j) => weights[j] * data[j * cols + i])));

/** The largest breach of the Karush-Kuhn-Tucker conditions. */
function breach({ candidates, target, sumToOne, ridge = 0 }: WeightProblem, weights: Float64Array) {
  const residual = combine(candidates, weights).map((value, i) => value - target[i]);
  const gradient = weights.map((weight, j) => dot(rowOf(candidates, j), residual) + ridge * weight);
  const level = sumToOne ? dot(gradient, weights) : 0;
  return Math.max(...gradient.map((slope, j) => (weights[j] > 0 ? Math.abs(slope - level) : level - slope)));
}

describe.each([true, false])('weights that add to one: %s', (sumToOne) => {
  test.each([
    [6, 15, 0],
    [12, 14, 0],
    [12, 14, 3],
    [25, 6, 0.01],
    [25, 6, 40],
  ])('%i candidates, %i rows and ridge %d agree with HiGHS', (count, rows, ridge) => {
    const problem = { ...drawProblem(Random.seeded(count + rows), count, rows, 1), sumToOne, ridge };
    expectClose(solveWeights(problem).weights, byHighs(problem), 2e-5);
  });

  test('among perfect fits it takes the shortest, as HiGHS does', () => {
    const problem = { ...drawProblem(Random.seeded(3), 20, 5, 0), sumToOne };
    const { weights, unique } = solveWeights(problem);
    expect(unique).toBe(false);
    expectClose(weights, byHighs({ ...problem, ridge: 1 }, true), 2e-5);
    expectClose(combine(problem.candidates, weights), problem.target, 1e-10);
    expectClose(solveWeights({ ...problem, ridge: 1e-7 }).weights, weights, 1e-6);
  });

  test('every shape meets the optimality conditions, from any start and at any scale', () => {
    const random = Random.seeded(4);
    for (let draw = 0; draw < 400; draw++) {
      const [count, rows] = [1 + random.below(40), 1 + random.below(20)];
      const ridge = [0, 0, 1e-13, 1e-5, 0.1, 100][random.below(6)];
      const problem = { ...drawProblem(random, count, rows, random.below(2)), sumToOne, ridge };
      const { weights, converged } = solveWeights(problem);
      expect(converged).toBe(true);
      expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
      expect(breach(problem, weights)).toBeLessThan(1e-7);
      const start = tabulate(count, () => Math.max(0, random.normal()));
      expectClose(solveWeights(problem, start).weights, weights, 1e-6);
      const candidates = { ...problem.candidates, data: problem.candidates.data.map((value) => value * 1e9) };
      const scaled = { candidates, target: problem.target.map((value) => value * 1e9), sumToOne, ridge: ridge * 1e18 };
      expectClose(solveWeights(scaled).weights, weights, 1e-6);
    }
  });

  test('copies of a candidate share its weight equally', () => {
    const { candidates, target } = drawProblem(Random.seeded(5), 6, 12, 1);
    const once = solveWeights({ candidates, target, sumToOne }).weights;
    const doubled = matrix(12, 12, Float64Array.of(...candidates.data, ...candidates.data));
    const halves = [...once, ...once].map((weight) => weight / 2);
    expectClose(solveWeights({ candidates: doubled, target, sumToOne }).weights, halves);
  });

  test('with enough candidates for a shortlist, it finds the optimum that the few in use give', () => {
    const random = Random.seeded(8);
    for (let draw = 0; draw < 20; draw++) {
      const problem = { ...drawProblem(random, 256 + random.below(300), 20 + random.below(30), 6), sumToOne };
      const { weights, converged, unique } = solveWeights(problem);
      expect(converged).toBe(true);
      expect(breach(problem, weights)).toBeLessThan(1e-8);
      if (!unique) continue;
      const used = range(weights.length).filter((j) => weights[j] > 0);
      const few = solveWeights({ ...problem, candidates: submatrix(problem.candidates, used) });
      expectClose(few.weights, gather(weights, used), 1e-8);
    }
  });

  test.each([0, 50])('3,000 candidates with ridge %d spread their weight widely', (ridge) => {
    const problem = { ...drawProblem(Random.seeded(6), 3000, 20, 0.1), sumToOne, ridge };
    const { weights, converged } = solveWeights(problem);
    expect(converged).toBe(true);
    expect(weights.filter((weight) => weight > 0).length).toBeGreaterThan(300);
    expect(breach(problem, weights)).toBeLessThan(1e-8);
  });
});

test('a target that is one extreme candidate gets exactly that candidate', () => {
  const { candidates } = drawProblem(Random.seeded(7), 30, 12, 0);
  const { weights } = solveWeights({ candidates, target: rowOf(candidates, 4).slice(), sumToOne: true });
  expect([...weights]).toEqual(range(30).map((j) => Number(j === 4)));
});

test('identical candidates and an unreachable target are handled', () => {
  const candidates = matrix(4, 2, new Float64Array(8).fill(1));
  expectClose(solveWeights({ candidates, target: [1, 1], sumToOne: true }).weights, [0.25, 0.25, 0.25, 0.25]);
  expectClose(solveWeights({ candidates, target: [-1, -1], sumToOne: false }).weights, [0, 0, 0, 0]);
  expectClose(solveWeights({ candidates, target: [0, 0], sumToOne: false }).weights, [0, 0, 0, 0]);
});
