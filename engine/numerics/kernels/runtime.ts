import { InputError } from '../../contract/errors';
import { base64, type Kernels } from './module.generated';

// Every JavaScript runtime has these, but TypeScript declares them only with the DOM.
declare const atob: (encoded: string) => string;
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

export type { Kernels };

/** A byte offset into the kernels' memory. */
export type Address = number;

/** WebAssembly memory never shrinks, so an instance that grew past this is let go. */
const MOST_KEPT_BYTES = 2 ** 27;

let compiled: object | undefined;

function instantiate(): Kernels {
  if (!compiled) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    compiled = new WebAssembly.Module(bytes);
  }
  return new WebAssembly.Instance(compiled).exports as Kernels;
}

/** The kernels' memory, handed out as a stack. */
export class Heap {
  readonly kernels = instantiate();
  private doubles = new Float64Array(0);

  /** Growing the memory empties every view of it. */
  private get all(): Float64Array {
    if (this.doubles.length === 0) this.doubles = new Float64Array(this.kernels.memory.buffer);
    return this.doubles;
  }

  get bytes(): number {
    return this.all.byteLength;
  }

  /** Room for `count` doubles, not cleared. */
  reserve(count: number): Address {
    const address = count < 2 ** 29 ? this.kernels.tryReserve(count) >>> 0 : 0;
    if (address === 0) {
      throw new InputError('This problem needs over 4 GB of working memory. Use fewer units, periods or variables.');
    }
    return address;
  }

  zeros(count: number): Address {
    const address = this.reserve(count);
    this.all.fill(0, address / 8, address / 8 + count);
    return address;
  }

  /** Copies `values` in, as doubles. */
  put(values: ArrayLike<number>): Address {
    const address = this.reserve(values.length);
    this.write(address, values);
    return address;
  }

  /** Copies `values` in, as 32-bit integers. */
  putIntegers(values: ArrayLike<number>): Address {
    const address = this.reserve(Math.ceil(values.length / 2));
    this.integers(address, values.length).set(values);
    return address;
  }

  write(address: Address, values: ArrayLike<number>): void {
    this.all.set(values, address / 8);
  }

  /** Copies doubles out. */
  read(address: Address, count: number): Float64Array {
    return this.all.slice(address / 8, address / 8 + count);
  }

  /** A view, good only until something more is reserved, here or by a kernel. */
  view(address: Address, count: number): Float64Array {
    return this.all.subarray(address / 8, address / 8 + count);
  }

  /** A view, with the same short life. */
  integers(address: Address, count: number): Int32Array {
    return new Int32Array(this.all.buffer, address, count);
  }
}

let current: Heap | undefined;
let depth = 0;

/** Runs synchronous `work` on the kernels, and frees all that it reserved. Calls may nest. */
export function withKernels<T>(work: (kernels: Kernels, heap: Heap) => T): T {
  const heap = (current ??= new Heap());
  const mark = heap.kernels.mark();
  depth++;
  try {
    return work(heap.kernels, heap);
  } finally {
    heap.kernels.release(mark);
    if (--depth === 0 && heap.bytes > MOST_KEPT_BYTES) current = undefined;
  }
}
