import { Matrix, pseudoInverse, SingularValueDecomposition } from 'ml-matrix';
import { normalCdf } from '../../../../engine/numerics/distributions';
import type { Random } from '../../../../engine/numerics/random';
import { dot, range } from '../../../../engine/numerics/vector';

// The conditional test as the paper writes it: every vertex of the dual is listed by brute force.

export interface Problem {
  pre: number;
  estimates: number[];
  covariance: number[][];
  weights: number[];
}
export interface Rows {
  A: number[][];
  d: number[];
}

export function randomProblem(random: Random, pre: number, post: number): Problem {
  const size = pre + post;
  const root = Matrix.from1DArray(size, size + 3, [...random.normals(size * (size + 3))]).add(0.4);
  return {
    pre,
    estimates: range(size).map((i) => random.normal() + (i < pre ? 0 : 3)),
    covariance: root
      .mmul(root.transpose())
      .div(size + 3)
      .to2DArray(),
    weights: range(post).map((t) => (t === 0 ? 1 : random.normal())),
  };
}

export function plainPolyhedra({ pre, weights }: Problem, options, m: number): Rows[] {
  const post = weights.length;
  const mix = (a: number, x: number[], b = 0, y = x) => x.map((value, i) => a * value + b * y[i]);
  const level = (t: number) => range(pre + post).map((i) => Number((i < pre ? i - pre : i - pre + 1) === t));
  const change = (t: number) => mix(1, level(t), -1, level(t - 1));
  const bend = (t: number) => mix(1, change(t), -1, change(t - 1));
  const from = (first: number, last: number) => range(last - first + 1).map((i) => first + i);
  const box = (x: number[], ratio = 0, bound = x) => [mix(1, x, -ratio, bound), mix(-1, x, -ratio, bound)];
  const relative = (z: typeof change, first: number) =>
    from(first, 0).flatMap((j) =>
      [1, -1].map((sign) => from(first, post).flatMap((t) => box(z(t), sign * (t > 0 ? m : 1), z(j)))),
    );
  const union: number[][][] = {
    smoothness: () => [from(2 - pre, post).flatMap((t) => box(bend(t)))],
    bounded: () => [from(1, post).flatMap((t) => box(level(t)))],
    relative: () => relative(change, 1 - pre),
    'relative-smoothness': () => relative(bend, 2 - pre),
    chained: () =>
      range(2 ** post).map((signs) =>
        from(1, post).flatMap((t) => box(change(t), signs & (1 << (t - 1)) ? m : -m, change(t - 1))),
      ),
  }[options.restriction]();
  const shapes = [
    ...(options.sign ? from(1, post).map((t) => mix(options.sign === 'positive' ? -1 : 1, level(t))) : []),
    ...(options.monotone
      ? from(1 - pre, post).map((t) => mix(options.monotone === 'increasing' ? -1 : 1, change(t)))
      : []),
  ];
  const limit = ['smoothness', 'bounded'].includes(options.restriction) ? m : 0;
  return union.map((rows) => {
    const all = [...rows.map((row) => [row, limit] as const), ...shapes.map((row) => [row, 0] as const)];
    const kept = all.filter(([row]) => row.slice(options.moments === 'all' ? 0 : pre).some(Boolean));
    return { A: kept.map(([row]) => row), d: kept.map(([, bound]) => bound) };
  });
}

const subsets = (count: number, most: number): number[][] =>
  count === 0
    ? [[]]
    : subsets(count - 1, most).flatMap((some) => (some.length < most ? [some, [...some, count - 1]] : [some]));

/** Each vertex gamma as a = A'gamma, its offset gamma'd and its loading on the target. */
export function plainVertices({ pre, covariance, weights }: Problem, { A, d }: Rows) {
  const l = Matrix.columnVector(weights);
  const orthogonal = Matrix.eye(weights.length).sub(l.mmul(l.transpose()).div(dot(weights, weights)));
  const rows = new Matrix(A);
  const sigma = rows.mmul(new Matrix(covariance)).mmul(rows.transpose()).diag().map(Math.sqrt);
  const columns = A.map((row, i) => [...Matrix.rowVector(row.slice(pre)).mmul(orthogonal).getRow(0), sigma[i]]);
  const wanted = Matrix.columnVector([...weights.map(() => 0), 1]);
  return subsets(A.length, weights.length).flatMap((support) => {
    if (support.length === 0) return [];
    const system = new Matrix(support.map((i) => columns[i])).transpose();
    if (Math.min(...new SingularValueDecomposition(system).diagonal) < 1e-9) return [];
    const gamma = pseudoInverse(system).mmul(wanted);
    if (gamma.min() < 1e-9 || system.mmul(gamma).sub(wanted).norm() > 1e-9) return [];
    const a = gamma
      .transpose()
      .mmul(new Matrix(support.map((i) => A[i])))
      .getRow(0);
    const offset = dot(
      gamma.getColumn(0),
      support.map((i) => d[i]),
    );
    const spread = covariance.map((row) => dot(row, a));
    return [{ a, offset, spread, slope: dot(a.slice(pre), weights) / dot(weights, weights) }];
  });
}

export function plainAccepts(
  { estimates }: Problem,
  vertices: ReturnType<typeof plainVertices>,
  theta: number,
  size: number,
) {
  const values = vertices.map(({ a, offset, slope }) => dot(a, estimates) - offset - slope * theta);
  const eta = Math.max(...values);
  if (eta <= 1e-10) return true;
  const best = vertices[values.indexOf(eta)];
  const variance = dot(best.a, best.spread);
  if (variance < 1e-12) return false;
  let [low, high] = [-Infinity, Infinity];
  vertices.forEach(({ a }, j) => {
    const r = dot(a, best.spread) / variance;
    if (r < 1 - 1e-9) low = Math.max(low, (values[j] - r * eta) / (1 - r));
    if (r > 1 + 1e-9) high = Math.min(high, (values[j] - r * eta) / (1 - r));
  });
  const tail = (x: number) => normalCdf(-x / Math.sqrt(variance));
  return (tail(eta) - tail(high)) / (tail(low) - tail(high)) >= size;
}
