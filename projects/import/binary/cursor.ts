import { damaged } from '../limits';

/** Reads a binary file from front to back, and refuses to run past its end. */
export class Cursor {
  readonly view: DataView;
  at = 0;

  constructor(
    readonly bytes: Buffer,
    public littleEndian = true,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    if (!(length >= 0 && length <= this.left)) throw damaged('it ends sooner than it says');
    this.at += length;
    return this.at - length;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** A field of fixed width, up to its first zero byte. */
  field(width: number): Buffer {
    return beforeZero(this.take(width));
  }

  unsigned(size: number): number {
    const at = this.skip(size);
    if (size === 8) return Number(this.view.getBigUint64(at, this.littleEndian));
    return this.littleEndian ? this.bytes.readUIntLE(at, size) : this.bytes.readUIntBE(at, size);
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }

  /** `count` items, each of at least `leastBytes`, so a false count is refused before anything is allocated. */
  list<T>(count: number, leastBytes: number, read: (place: number) => T): T[] {
    if (!(count >= 0 && count * leastBytes <= this.left)) throw damaged('it ends sooner than it says');
    return Array.from({ length: count }, (_, place) => read(place));
  }

  accept(text: string): boolean {
    const found = this.bytes.toString('latin1', this.at, this.at + text.length) === text;
    if (found) this.at += text.length;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw damaged(`the mark ${text} is not where it belongs`);
  }
}

export function beforeZero(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}
