import { PointSet } from '../../../numerics/nearest';
import type { Columns } from '../../../numerics/products';
import { gather, groupSums, product, sum } from '../../../numerics/vector';

/** One group's observations in a cell, placed in some space. */
export interface Located {
  readonly members: Int32Array;
  readonly points: PointSet;
}

export const locate = (space: Columns, members: Int32Array): Located => ({
  members,
  points: new PointSet(space.map((column) => gather(column, members))),
});

/** The nearest members of one group to each member of another, or of the same. Results follow `from`'s members. */
export class Neighbourhoods {
  readonly sizes: Float64Array;
  private readonly lists: number[][];

  constructor(
    private readonly from: Located,
    private readonly to: Located,
    wanted: number,
  ) {
    this.lists = from.points.counts.map((_, point) => to.points.nearest(from.points.at(point), wanted));
    this.sizes = this.totals(to.points.counts);
  }

  private totals(byPoint: ArrayLike<number>): Float64Array {
    return gather(
      this.lists.map((list) => sum(gather(byPoint, list))),
      this.from.points.pointOf,
    );
  }

  /** `values` has one entry for each observation of the cell. */
  means(values: Float64Array): Float64Array {
    const { members, points } = this.to;
    return this.totals(groupSums(gather(values, members), points.pointOf, points.counts.length)).map(
      (total, i) => total / this.sizes[i],
    );
  }

  /** Sample covariances; NaN for a neighbourhood of one. */
  covariances(a: Float64Array, b: Float64Array): Float64Array {
    const [meansA, meansB] = [this.means(a), this.means(b)];
    return this.means(product(a, b)).map((mean, i) =>
      this.sizes[i] > 1 ? ((mean - meansA[i] * meansB[i]) * this.sizes[i]) / (this.sizes[i] - 1) : NaN,
    );
  }

  /** For each member of `to`, the sum of size^-power over the neighbourhoods that hold it. */
  uses(power: number): Float64Array {
    const { pointOf, counts } = this.from.points;
    const shares = groupSums(
      this.sizes.map((size) => size ** -power),
      pointOf,
      counts.length,
    );
    const byPoint = new Float64Array(this.to.points.counts.length);
    this.lists.forEach((list, point) => list.forEach((neighbour) => (byPoint[neighbour] += shares[point])));
    return gather(byPoint, this.to.points.pointOf);
  }
}
