import { InputError } from '../../../contract/errors';
import { type Matrix, rowOf } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { dot, extent, tabulate } from '../../../numerics/vector';

const GRID_POINTS = 100;

/** The cross-products of centred donors and outcome, of all periods or of all but one. */
interface Moments {
  readonly withOutcome: Float64Array;
  column(donor: number): Float64Array;
}

/** The donors in use, with the Cholesky factor of their Gram matrix. */
class ActiveDonors {
  readonly members: number[] = [];
  readonly signs: number[] = [];
  readonly columns: Float64Array[] = [];
  private readonly lower: number[][] = [];

  private forward(right: number[]): number[] {
    for (let i = 0; i < right.length; i++) {
      const row = this.lower[i];
      for (let k = 0; k < i; k++) right[i] -= row[k] * right[k];
      right[i] /= row[i];
    }
    return right;
  }

  /** False when the donor is collinear with those in use. */
  add(donor: number, sign: number, column: Float64Array): boolean {
    const row = this.forward(this.members.map((member) => column[member]));
    const pivot = column[donor] - dot(row, row);
    if (!(pivot > 1e-12 * column[donor])) return false;
    row.push(Math.sqrt(pivot));
    this.lower.push(row);
    this.members.push(donor);
    this.signs.push(sign);
    this.columns.push(column);
    return true;
  }

  remove(place: number): void {
    this.lower.length = place;
    const [members, signs, columns] = [
      this.members.splice(place),
      this.signs.splice(place),
      this.columns.splice(place),
    ];
    for (let k = 1; k < members.length; k++) this.add(members[k], signs[k], columns[k]);
  }

  /** Overwrites `right`. */
  solve(right: number[]): number[] {
    this.forward(right);
    for (let i = right.length - 1; i >= 0; i--) {
      const row = this.lower[i];
      right[i] /= row[i];
      for (let k = 0; k < i; k++) right[k] -= row[k] * right[i];
    }
    return right;
  }
}

type Visit = (point: number, members: readonly number[], coefficients: readonly number[]) => void;

/**
 * The exact lasso at each of the descending `penalties`, by homotopy. Between events the coefficients are
 * `level - h x drift`, where h is half the penalty; an event is a donor's correlation reaching h or a coefficient zero.
 */
function followPath({ withOutcome, column }: Moments, penalties: ArrayLike<number>, visit: Visit): void {
  const count = withOutcome.length;
  const active = new ActiveDonors();
  const [base, slope] = [new Float64Array(count), new Float64Array(count)];
  const closed = new Uint8Array(count);
  const negligible = 1e-12 * extent(withOutcome.map(Math.abs))[1];
  for (let point = 0, events = 0; events < 1000 + 100 * count; events++) {
    const { members, signs, columns } = active;
    const level = active.solve(members.map((member) => withOutcome[member]));
    const drift = active.solve(signs.slice());
    base.set(withOutcome);
    slope.fill(0);
    let [next, entering, leaving] = [0, -1, -1];
    for (let k = 0; k < members.length; k++) {
      const products = columns[k];
      for (let j = 0; j < count; j++) {
        base[j] -= level[k] * products[j];
        slope[j] += drift[k] * products[j];
      }
      if (signs[k] * level[k] < 0 && level[k] / drift[k] > next) [next, leaving] = [level[k] / drift[k], k];
    }
    for (let j = 0; j < count; j++) {
      if (closed[j] || Math.abs(base[j]) <= negligible) continue;
      const reach = Math.abs(base[j]) / (1 - Math.sign(base[j]) * slope[j]);
      if (reach > next) [next, entering] = [reach, j];
    }
    for (; point < penalties.length && penalties[point] / 2 >= next; point++) {
      const half = penalties[point] / 2;
      visit(
        point,
        members,
        level.map((value, k) => value - half * drift[k]),
      );
    }
    if (point === penalties.length) return;
    if (entering >= 0) {
      active.add(entering, Math.sign(base[entering]), column(entering));
      closed[entering] = 1;
    } else {
      active.remove(leaving);
      closed.fill(0);
      for (const member of members) closed[member] = 1;
    }
  }
  throw new InputError(
    'The lasso path did not converge: the donors are nearly collinear. Exclude donors that repeat others.',
  );
}

export interface LassoFit {
  /** The coefficient of every donor at each penalty. */
  readonly path: readonly Float64Array[];
  readonly penalties: Float64Array;
  /** Leave-one-out mean squared errors. */
  readonly errors: Float64Array;
  readonly chosen: number;
}

/** (2.5.1) to (2.5.3), on centred donors (donors by periods) and a centred outcome. */
export function fitLasso(donors: Matrix, outcome: Float64Array, penalty?: number): LassoFit {
  const { rows: count, cols: periods } = donors;
  const withOutcome = multiplyVector(donors, outcome);
  const cached: Float64Array[] = [];
  const column = (donor: number): Float64Array => (cached[donor] ??= multiplyVector(donors, rowOf(donors, donor)));
  const largest = 2 * extent(withOutcome.map(Math.abs))[1];
  const ratio = count >= periods - 1 ? 1e-2 : 1e-3;
  const penalties =
    penalty === undefined
      ? tabulate(GRID_POINTS, (k) => largest * ratio ** (k / (GRID_POINTS - 1)))
      : Float64Array.of(penalty);
  const errors = new Float64Array(penalties.length);
  // Leaving a period out, and centring again, is a rank-one change of this size.
  const stretch = periods / (periods - 1);
  for (let t = 0; t < periods; t++) {
    const own = tabulate(count, (j) => donors.data[j * periods + t]);
    const without = (products: Float64Array, value: number): Float64Array =>
      tabulate(count, (j) => products[j] - stretch * value * own[j]);
    const moments = {
      withOutcome: without(withOutcome, outcome[t]),
      column: (donor: number) => without(column(donor), own[donor]),
    };
    followPath(moments, penalties, (point, members, coefficients) => {
      let miss = outcome[t];
      for (let k = 0; k < members.length; k++) miss -= coefficients[k] * own[members[k]];
      errors[point] += (stretch * miss) ** 2 / periods;
    });
  }
  const path = Array.from(penalties, () => new Float64Array(count));
  followPath({ withOutcome, column }, penalties, (point, members, coefficients) =>
    members.forEach((member, k) => (path[point][member] = coefficients[k])),
  );
  return { path, penalties, errors, chosen: errors.indexOf(extent(errors)[0]) };
}
