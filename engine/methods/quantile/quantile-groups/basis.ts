import { type Matrix, matrix } from '../../../numerics/matrix';

/** The B-splines of one covariate, which `least` and `most` map to [0, 1]. */
export interface Spline {
  readonly least: number;
  readonly most: number;
  readonly order: number;
  /** Interior, ascending, on [0, 1]. */
  readonly knots: readonly number[];
}

export const basisSize = (splines: readonly Spline[]): number =>
  splines.reduce((size, { knots, order }) => size * (knots.length + order), 1);

/** All the B-splines at `value`, by de Boor's recurrence. They sum to 1, at the upper end too. */
function splineValues({ least, most, order, knots }: Spline, value: number): number[] {
  const x = (value - least) / (most - least);
  const knotAt = (place: number): number => (place < 0 ? 0 : (knots[place] ?? 1));
  let span = 0;
  while (span < knots.length && knots[span] <= x) span++;
  const values = new Array<number>(knots.length + order).fill(0);
  values[span] = 1;
  for (let degree = 1; degree < order; degree++) {
    let carried = 0;
    for (let b = 0; b < degree; b++) {
      const [left, right] = [knotAt(span + b - degree), knotAt(span + b)];
      const share = values[span + b] / (right - left);
      values[span + b] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    values[span + degree] = carried;
  }
  return values;
}

/** Π of equation (1) at each point, given one column a covariate: √H times the tensor product, the last covariate fastest. */
export function basisAt(splines: readonly Spline[], columns: readonly ArrayLike<number>[]): Matrix {
  const size = basisSize(splines);
  const design = matrix(columns[0].length, size);
  const { data } = design;
  for (let row = 0, start = 0; row < design.rows; row++, start += size) {
    data[start] = Math.sqrt(size);
    for (let l = 0, filled = 1; l < splines.length; l++) {
      const values = splineValues(splines[l], columns[l][row]);
      filled *= values.length;
      for (let b = filled - 1; b >= 0; b--)
        data[start + b] = data[start + Math.floor(b / values.length)] * values[b % values.length];
    }
  }
  return design;
}
