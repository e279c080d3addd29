import { withKernels } from './kernels/runtime';

/** What one pass over a column tells. NaN is passed over in all but `finite`. */
export interface Survey {
  readonly least: number;
  readonly greatest: number;
  readonly finite: boolean;
  /** No value has a fraction. */
  readonly whole: boolean;
}

const BLOCK = 4096;

export function survey(values: Float64Array): Survey {
  return withKernels((kernels, heap) => {
    const found = heap.put([Infinity, -Infinity, 0, 0]);
    const block = heap.reserve(BLOCK);
    for (let first = 0; first < values.length; first += BLOCK) {
      const part = values.subarray(first, first + BLOCK);
      heap.write(block, part);
      if (part.length % 2) heap.write(block + 8 * part.length, [part[0]]);
      kernels.surveyValues(found, block, part.length + (part.length % 2));
    }
    const [least, greatest, unbounded, fractional] = heap.view(found, 4);
    return { least, greatest, finite: !unbounded, whole: !fractional };
  });
}
