import type { Columns } from './products';
import { extent, gather } from './vector';

/** Distances this close count as a tie. */
const TIE = 1e-12;
const LEAF_SIZE = 8;

/** Observations merged into distinct points, so that heavy ties cost no more than one point, in a k-d tree. */
export class PointSet {
  /** The point of each observation, and how many observations each point stands for. */
  readonly pointOf: Int32Array;
  readonly counts: readonly number[];
  private readonly coordinates: Columns;
  private readonly order: Int32Array;
  private readonly splitAxis: Int32Array;

  constructor(columns: Columns) {
    const compare = (a: number, b: number): number => {
      for (const column of columns) if (column[a] !== column[b]) return column[a] - column[b];
      return 0;
    };
    const firsts: number[] = [];
    const counts: number[] = [];
    this.pointOf = new Int32Array(columns[0].length);
    for (const row of Int32Array.from(columns[0].keys()).sort(compare)) {
      if (firsts.length === 0 || compare(firsts[firsts.length - 1], row) !== 0) counts[firsts.push(row) - 1] = 0;
      counts[(this.pointOf[row] = firsts.length - 1)]++;
    }
    this.counts = counts;
    this.coordinates = columns.map((column) => gather(column, firsts));
    this.order = Int32Array.from(firsts.keys());
    this.splitAxis = new Int32Array(firsts.length);
    // In one dimension the sorted points are already a tree.
    if (columns.length > 1) this.build(0, firsts.length);
  }

  private build(from: number, to: number): void {
    if (to - from <= LEAF_SIZE) return;
    const points = this.order.subarray(from, to);
    const widths = this.coordinates
      .map((column) => extent(gather(column, points)))
      .map(([least, most]) => most - least);
    const middle = (from + to) >>> 1;
    const along = this.coordinates[(this.splitAxis[middle] = widths.indexOf(Math.max(...widths)))];
    points.sort((a, b) => along[a] - along[b]);
    this.build(from, middle);
    this.build(middle + 1, to);
  }

  at(point: number): number[] {
    return this.coordinates.map((column) => column[point]);
  }

  /** The points that hold the `wanted` nearest observations, with every tie of the last. */
  nearest(target: readonly number[], wanted: number): number[] {
    const { coordinates, order, counts, splitAxis } = this;
    const found: number[] = [];
    const distances: number[] = [];
    let reach = Infinity;

    function offer(point: number): void {
      let squares = 0;
      for (let axis = 0; axis < target.length; axis++) squares += (coordinates[axis][point] - target[axis]) ** 2;
      const distance = Math.sqrt(squares);
      if (distance > reach) return;
      let place = found.length;
      for (; place > 0 && distances[place - 1] > distance; place--) {
        found[place] = found[place - 1];
        distances[place] = distances[place - 1];
      }
      found[place] = point;
      distances[place] = distance;
      let last = 0;
      for (let held = counts[found[0]]; held < wanted && ++last < found.length;) held += counts[found[last]];
      if (last < found.length) reach = distances[last] + TIE;
      while (distances[found.length - 1] > reach) found.pop();
    }

    function search(from: number, to: number): void {
      if (to - from <= LEAF_SIZE) {
        for (let place = from; place < to; place++) offer(order[place]);
        return;
      }
      const middle = (from + to) >>> 1;
      const gap = target[splitAxis[middle]] - coordinates[splitAxis[middle]][order[middle]];
      if (gap < 0) search(from, middle);
      else search(middle + 1, to);
      if (Math.abs(gap) > reach) return;
      offer(order[middle]);
      if (gap < 0) search(middle + 1, to);
      else search(from, middle);
    }

    search(0, order.length);
    return found;
  }
}
