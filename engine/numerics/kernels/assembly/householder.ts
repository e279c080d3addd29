// Matrices here are stored by column. A reflector v has v'v = 2, so that it acts as I - v v'.
import { at, clear, copy, get, set, setInteger } from './heap';
import { addScaled, dot, scaleInto } from './vector';

/** Turns x, of the given `length`, into the reflector that maps it onto axis `axis`. Returns its image there. */
export function makeReflector(x: usize, n: i32, axis: i32, length: f64): f64 {
  const head = get(x, axis);
  const image = head > 0 ? -length : length;
  set(x, axis, head - image);
  scaleInto(x, 1 / sqrt(length * (length + abs(head))), x, n);
  return image;
}

/**
 * Overwrites A with R, passing over each column of which earlier ones leave at most `tolerance` of its length.
 * Reflector k starts at entry k of column k of `reflectors`. Lists the columns `kept`, and returns their number.
 */
export function triangularize(a: usize, rows: i32, cols: i32, tolerance: f64, reflectors: usize, kept: usize): i32 {
  let rank = 0;
  for (let j = 0; j < cols; j++) {
    const column = at(a, j * rows), tail = at(column, rank), height = rows - rank;
    const left = dot(tail, tail, height);
    if (left <= tolerance * tolerance * (left + dot(column, column, rank)) || height === 0) {
      clear(tail, height);
      continue;
    }
    const v = at(reflectors, rank * rows + rank);
    copy(v, tail, height);
    clear(tail, height);
    set(tail, 0, makeReflector(v, height, 0, sqrt(left)));
    for (let later = j + 1; later < cols; later++) {
      const x = at(a, later * rows + rank);
      addScaled(x, -dot(v, x, height), v, height);
    }
    setInteger(kept, rank++, j);
  }
  return rank;
}

/** x becomes H_0 ... H_(count - 1) x. */
export function reflectBack(x: usize, rows: i32, reflectors: usize, count: i32): void {
  for (let k = count - 1; k >= 0; k--) {
    const v = at(reflectors, k * rows + k);
    addScaled(at(x, k), -dot(v, at(x, k), rows - k), v, rows - k);
  }
}
