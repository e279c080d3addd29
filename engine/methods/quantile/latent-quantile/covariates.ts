import type { Address, Heap } from '../../../numerics/kernels/runtime';
import type { Matrix } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';

/** The covariates, a row for each, held in the kernels' memory for the whole of a fit. */
export class Covariates {
  readonly all: readonly number[];
  private readonly at: Record<'x' | 'chosen' | 'values', Address>;

  constructor(
    readonly heap: Heap,
    private readonly x: Matrix,
  ) {
    this.all = range(x.rows);
    this.at = { x: heap.put(x.data), chosen: heap.reserve(x.rows), values: heap.reserve(x.rows) };
  }

  /** The product of each chosen covariate with a vector. */
  times(vector: Address, chosen = this.all): Float64Array {
    const { heap, at } = this;
    heap.integers(at.chosen, chosen.length).set(chosen);
    heap.kernels.multiplyChosenRows(at.values, at.x, this.x.cols, at.chosen, chosen.length, vector);
    return heap.read(at.values, chosen.length);
  }

  /** Adds the chosen covariates, each times its weight, to a vector. */
  addTo(vector: Address, weights: ArrayLike<number>, chosen = this.all): void {
    const { heap, at } = this;
    heap.integers(at.chosen, chosen.length).set(chosen);
    heap.write(at.values, weights);
    heap.kernels.addChosenRows(vector, at.x, this.x.cols, at.chosen, chosen.length, at.values);
  }
}
