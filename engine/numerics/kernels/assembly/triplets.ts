import { solveSymmetric } from './eigen';
import { at, clear, get, mark, release, reserve, reserveZeros, set } from './heap';
import { addProduct } from './product';
import { multiplyEach } from './vector';

/**
 * At most `most` singular triplets of A (long x short, by strides) whose squares exceed `floor`, from the Gram matrix
 * of its short side. The vectors are in the columns of `ofLong` and `ofShort`. Returns their count, or -1.
 */
export function gramTriplets(
  a: usize, aRow: i32, aCol: i32, long: i32, short: i32, most: i32, floor: f64, ofLong: usize, values: usize, ofShort: usize,
): i32 {
  const marked = mark();
  const gram = reserveZeros(short * short), inverses = reserve(short);
  addProduct(gram, short, short, short, long, 1, a, aCol, aRow, a, aRow, aCol, true);
  const count = solveSymmetric(gram, short, most, floor, values, ofShort);
  if (count > 0) {
    for (let k = 0; k < count; k++) {
      set(values, k, sqrt(get(values, k)));
      set(inverses, k, 1 / get(values, k));
    }
    for (let i = 0; i < short; i++) multiplyEach(at(gram, i * count), at(ofShort, i * count), inverses, count);
    clear(ofLong, long * count);
    addProduct(ofLong, count, long, count, short, 1, a, aRow, aCol, gram, count, 1, false);
  }
  release(marked);
  return count;
}
