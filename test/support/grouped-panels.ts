import { matrix, rowOf } from '../../engine/numerics/matrix';
import { multiplyVector } from '../../engine/numerics/products';
import { qr } from '../../engine/numerics/qr';
import type { Random } from '../../engine/numerics/random';
import { dot, range, sum } from '../../engine/numerics/vector';

/** Setting 1 of Duan, Gao, Qu and Ng: three groups in three dimensions, and slopes 1 and 2. */
export function subspacePanel(dimensions: number[], size: number, periods: number, random: Random) {
  const orthonormal = (rows: number, cols: number) => qr(matrix(rows, cols, random.normals(rows * cols))).q;
  return dimensions.flatMap((d, group) => {
    const [factors, basis] = [orthonormal(periods, 3), orthonormal(3, d)];
    return range(size).flatMap((i) => {
      const coordinates = random.normals(d).map((value) => 1 + value);
      const loadings = multiplyVector(basis, coordinates).map((value) => value + 0.1 * random.normal());
      return range(periods).map((time) => {
        const common = Math.sqrt(periods) * dot(rowOf(factors, time), loadings);
        const [x1, x2] = random.normals(2).map((noise) => 1 + 0.5 * common + sum(loadings) + noise);
        const y = x1 + 2 * x2 + common + 0.5 * random.normal();
        return { unit: group * size + i + 1, time, y, x1, x2, truth: group + 1 };
      });
    });
  });
}

export const sineCurve = (group: number, x: number) => [0.2, 1, 2][group] * Math.sin(2 * x);

/** Experiment I of Zhang, Wang, Lian and Li, at the median. */
export const sinePanel = (units: number, periods: number, random: Random) =>
  range(units).flatMap((i) =>
    range(periods).map((time) => {
      const x = random.uniform();
      return { unit: i + 1, time, x, y: sineCurve(i % 3, x) + 0.1 * random.normal(), truth: (i % 3) + 1 };
    }),
  );
