const grown = (held: Float64Array, length: number): Float64Array =>
  held.length >= length ? held : new Float64Array(length);

/** A column this close to the span of the support, as a share of its squared length, cannot join it. */
const DEPENDENT = 1e-26;

/**
 * The thin QR factor of the columns in use, with the residual of the target, updated as columns come and go.
 * A ridge is one more row for each column in use, so no cross-product is ever formed. Its buffers are reused.
 */
export class SupportFactor {
  size = 0;
  /** The candidate at each place of the support. */
  members = new Int32Array(0);
  residual: Float64Array = new Float64Array(0);
  /** The least-squares coefficients of the support, after `solve`. */
  solution: Float64Array = new Float64Array(0);
  private q: Float64Array = new Float64Array(0);
  /** Column c of R starts at c x capacity. */
  private r: Float64Array = new Float64Array(0);
  private projected: Float64Array = new Float64Array(0);
  private rows = 0;
  private stride = 0;
  private capacity = 0;
  private ridgeRoot = 0;

  reset(target: Float64Array, rows: number, capacity: number, ridge: number): void {
    this.size = 0;
    this.rows = rows;
    this.capacity = capacity;
    this.ridgeRoot = Math.sqrt(ridge);
    this.stride = ridge > 0 ? rows + capacity : rows;
    if (this.members.length < capacity) this.members = new Int32Array(capacity);
    this.q = grown(this.q, this.stride * capacity);
    this.r = grown(this.r, capacity * capacity);
    this.projected = grown(this.projected, capacity);
    this.solution = grown(this.solution, capacity);
    this.residual = grown(this.residual, this.stride);
    for (let i = 0; i < this.stride; i++) this.residual[i] = i < rows ? target[i] : 0;
  }

  /** False, with nothing changed, when the column lies in the span of the support. */
  add(columns: Float64Array, candidate: number, squaredLength: number): boolean {
    const { q, r, rows, stride, size, residual } = this;
    const at = size * stride;
    for (let i = 0, from = candidate * rows; i < rows; i++) q[at + i] = columns[from + i];
    for (let i = rows; i < stride; i++) q[at + i] = i === rows + size ? this.ridgeRoot : 0;
    for (let c = 0; c < size; c++) r[size * this.capacity + c] = 0;
    const used = stride > rows ? rows + size + 1 : rows;
    let left = this.orthogonalise(used);
    // Gram-Schmidt twice is enough (Kahan), and once when little cancelled.
    if (left < 0.01 * squaredLength) left = this.orthogonalise(used);
    if (!(left > DEPENDENT * squaredLength)) return false;
    const length = Math.sqrt(left);
    const inverse = 1 / length;
    let share = 0;
    for (let i = 0; i < used; i++) share += (q[at + i] *= inverse) * residual[i];
    for (let i = 0; i < used; i++) residual[i] -= share * q[at + i];
    r[size * this.capacity + size] = length;
    this.projected[size] = share;
    this.members[this.size++] = candidate;
    return true;
  }

  /** Takes the support out of the newest column, and returns the squared length that is left. */
  private orthogonalise(used: number): number {
    const { q, r, stride, size, capacity } = this;
    const at = size * stride;
    for (let c = 0, from = 0; c < size; c++, from += stride) {
      let share = 0;
      for (let i = 0; i < used; i++) share += q[from + i] * q[at + i];
      for (let i = 0; i < used; i++) q[at + i] -= share * q[from + i];
      r[size * capacity + c] += share;
    }
    let left = 0;
    for (let i = 0; i < used; i++) left += q[at + i] * q[at + i];
    return left;
  }

  /** Drops the column at `place`, restoring the triangle with Givens rotations. */
  remove(place: number): void {
    const { q, r, rows, stride, capacity, projected, residual, members } = this;
    const last = --this.size;
    for (let c = place; c < last; c++) {
      members[c] = members[c + 1];
      for (let i = 0; i <= c + 1; i++) r[c * capacity + i] = r[(c + 1) * capacity + i];
    }
    for (let c = place; c < last; c++) {
      const upper = r[c * capacity + c];
      const lower = r[c * capacity + c + 1];
      const length = Math.sqrt(upper * upper + lower * lower);
      const cos = upper / length;
      const sin = lower / length;
      rotate(r, c * capacity + c, 1, capacity, last - c, cos, sin);
      rotate(q, c * stride, stride, 1, stride, cos, sin);
      rotate(projected, c, 1, 1, 1, cos, sin);
    }
    for (let i = 0; i < stride; i++) residual[i] += projected[last] * q[last * stride + i];
    if (stride === rows) return;
    for (let c = 0; c < last; c++) closeGap(q, c * stride + rows + place, last - place);
    closeGap(residual, rows + place, last - place);
  }

  solve(): void {
    const { r, capacity, solution, size } = this;
    for (let c = 0; c < size; c++) solution[c] = this.projected[c];
    for (let c = size - 1; c >= 0; c--) {
      const value = (solution[c] /= r[c * capacity + c]);
      for (let i = 0; i < c; i++) solution[i] -= value * r[c * capacity + i];
    }
  }
}

/** Rotates `count` pairs of entries; a pair's entries are `apart` from each other, and pairs `step` apart. */
function rotate(
  values: Float64Array,
  first: number,
  apart: number,
  step: number,
  count: number,
  cos: number,
  sin: number,
): void {
  for (let i = 0, at = first; i < count; i++, at += step) {
    const a = values[at];
    const b = values[at + apart];
    values[at] = cos * a + sin * b;
    values[at + apart] = cos * b - sin * a;
  }
}

/** Moves the `count` entries after `at` down by one. */
function closeGap(values: Float64Array, at: number, count: number): void {
  for (let i = 0; i < count; i++) values[at + i] = values[at + i + 1];
  values[at + count] = 0;
}
