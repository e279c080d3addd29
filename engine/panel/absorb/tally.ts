import type { Matrix } from '../../numerics/matrix';

/** A long vector with few entries in use, which clears in the time those take. */
export class Tally {
  readonly values: Float64Array;
  /** The first `size` of these are in use. */
  readonly places: Int32Array;
  size = 0;
  private readonly used: Uint8Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.places = new Int32Array(length);
    this.used = new Uint8Array(length);
  }

  add(place: number, value: number): void {
    if (!this.used[place]) {
      this.used[place] = 1;
      this.places[this.size++] = place;
    }
    this.values[place] += value;
  }

  /** Adds each row's weight at the place of its level. */
  addRows(placeOf: Int32Array, codes: Int32Array, rows: Int32Array, weights?: Float64Array): void {
    for (let i = 0; i < rows.length; i++) this.add(placeOf[codes[rows[i]]], weights ? weights[rows[i]] : 1);
  }

  clear(): void {
    for (let i = 0; i < this.size; i++) this.values[this.places[i]] = this.used[this.places[i]] = 0;
    this.size = 0;
  }

  equals(other: Tally): boolean {
    if (other.size !== this.size) return false;
    for (let i = 0; i < this.size; i++) {
      const place = this.places[i];
      if (!other.used[place] || other.values[place] !== this.values[place]) return false;
    }
    return true;
  }

  /** target += diag(v) */
  addDiagonalTo({ cols, data }: Matrix): void {
    for (let i = 0; i < this.size; i++) data[this.places[i] * (cols + 1)] += this.values[this.places[i]];
  }

  /** target += scale v v' */
  addOuterTo({ cols, data }: Matrix, scale = 1): void {
    const { places, values, size } = this;
    for (let i = 0; i < size; i++) {
      const start = places[i] * cols;
      const value = scale * values[places[i]];
      for (let j = 0; j < size; j++) data[start + places[j]] += value * values[places[j]];
    }
  }
}
